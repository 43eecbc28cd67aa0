import { wantedInstances } from '../../records/chosen-attributes.js';
import type { Instance } from '../../records/parse-records.js';
import { inPieces, type TextWriter } from '../outgoing.js';
import { fieldName, recName } from './rec-names.js';

/**
 * A rec file is flat, so an instance of a group is an empty field with the group's name, then its attributes under
 * names that start with the group's.
 */
export const writeRec: TextWriter = async function* (schema, hits, { name = 'Record', attributes: chosen } = {}) {
  const names = schema.all.map(fieldName);
  const linesOf = ({ attribute, text, fields }: Instance): string => {
    if (attribute.type === 'group') return `${names[attribute.index]}:\n${fields.map(linesOf).join('')}`;
    // recutils joins a line that ends in a backslash to the next; the space prevents that.
    return `${names[attribute.index]}: ${text.replace(/\\ *(?=\n|$)/g, '$& ').replaceAll('\n', '\n+ ')}\n`;
  };
  const typed = (type: string, as: string) => {
    const ofType = schema.all.filter((attribute) => attribute.type === type).map(fieldName);
    return ofType.length > 0 ? `%type: ${ofType} ${as}\n` : '';
  };
  yield `%rec: ${recName(name.replace(/[^\p{L}\p{N}]+/gu, '_'))}\n${typed('integer', 'int')}${typed('real', 'real')}`;
  yield* inPieces(
    hits,
    ({ values }) => `\n${wantedInstances(schema.attributes, values, chosen).map(linesOf).join('')}`,
  );
};
