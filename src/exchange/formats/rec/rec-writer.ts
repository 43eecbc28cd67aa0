import { randomUUID } from 'node:crypto';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { wantedInstances } from '../../../records/chosen-attributes.js';
import type { Instance } from '../../../records/parse-records.js';
import { exactNumber } from '../../../schema/printf.js';
import { type Attribute, isNumeric } from '../../../schema/schema.js';
import { typeProblem } from '../../../schema/values.js';
import { discard } from '../../../store/file-system.js';
import { inPieces, type TextWriter } from '../../outgoing.js';
import { fieldNames, recName } from './rec-names.js';

/** recutils knows no plus sign and no exponent, and takes a leading zero for octal. */
const REC_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const GREATEST_INT = 2 ** 31 - 1;
/** No double is nearer to zero than ten to this power. */
const LEAST_EXPONENT = -324;

function recNumber(text: string): string | undefined {
  if (REC_NUMBER.test(text)) return text;
  const number = exactNumber(text);
  return number.e < LEAST_EXPONENT ? undefined : number.toFixed();
}

/** `body`, after a head that can be made only once all of it has gone by. Meanwhile it waits in a temporary file. */
async function* headed(body: AsyncIterable<string>, head: () => string): AsyncGenerator<string> {
  const path = join(tmpdir(), `qdb-export-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    // An open file outlives its name, so nothing stays behind however the program ends.
    discard(path);
    for await (const piece of body) await file.appendFile(piece);
    yield head();
    yield* file.createReadStream({ start: 0, encoding: 'utf8', autoClose: false });
  } finally {
    await file.close();
    discard(path);
  }
}

/**
 * A rec file is flat, so an instance of a group is an empty field with the group's name, then its attributes under
 * names that start with the group's. A field is declared a number only if all its values are, or `recfix` would fail.
 */
export const writeRec: TextWriter = async function* (schema, hits, { name = 'Record', attributes: chosen } = {}) {
  const names = fieldNames(schema);
  const types = new Map(schema.all.filter(isNumeric).map((one) => [one, one.type === 'integer' ? 'int' : 'real']));
  const numberText = (attribute: Attribute, text: string) => {
    const number = typeProblem(schema, attribute, text) ? undefined : recNumber(text);
    if (number === undefined) types.delete(attribute);
    else if (types.has(attribute) && Math.abs(Number(number)) > GREATEST_INT) types.set(attribute, 'real');
    return number ?? text;
  };
  const linesOf = ({ attribute, text, fields }: Instance): string => {
    if (attribute.type === 'group') return `${names[attribute.index]}:\n${fields.map(linesOf).join('')}`;
    const value = isNumeric(attribute) ? numberText(attribute, text) : text;
    // recutils joins a line that ends in a backslash to the next; the space prevents that.
    return `${names[attribute.index]}: ${value.replace(/\\ *(?=\n|$)/g, '$& ').replaceAll('\n', '\n+ ')}\n`;
  };
  const typed = (type: string) => {
    const ofType = [...types].flatMap(([{ index }, own]) => (own === type ? names[index]! : []));
    return ofType.length > 0 ? `%type: ${ofType} ${type}\n` : '';
  };
  const descriptor = () => `%rec: ${recName(name.replace(/[^\p{L}\p{N}]+/gu, '_'))}\n${typed('int')}${typed('real')}`;
  const records = inPieces(
    hits,
    ({ values }) => `\n${wantedInstances(schema.attributes, values, chosen).map(linesOf).join('')}`,
  );
  if (types.size > 0) return yield* headed(records, descriptor);
  yield descriptor();
  yield* records;
};
