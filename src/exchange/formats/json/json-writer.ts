import type { Hit } from '../../../query/answer.js';
import { isWanted } from '../../../records/chosen-attributes.js';
import { boxNumbers } from '../../../records/hit-columns.js';
import type { TextValues, TypedValues } from '../../../records/values.js';
import type { Attribute, Schema } from '../../../schema/schema.js';
import { inPieces, type TextWriter } from '../../outgoing.js';

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;

function valueText(typed: unknown, stored: string): string {
  // In a column such as `Maker.Born`, for a link whose target has no value.
  if (stored === '') return 'null';
  if (typeof typed === 'string') return JSON.stringify(stored);
  // The stored spelling keeps digits that a double would lose, and the 0 of 12.50.
  if (JSON_NUMBER.test(stored)) return stored;
  return typeof typed === 'bigint' || Number.isFinite(typed) ? String(typed) : JSON.stringify(stored);
}

/** A function from a hit to its JSON object, on one line. */
export function jsonPrinter(schema: Schema, chosen?: readonly Attribute[]): (hit: Hit) => string {
  const wanted = schema.all.map((attribute) => isWanted(attribute, chosen));

  function members(attributes: readonly Attribute[], typed: TypedValues, stored: TextValues): string[] {
    return attributes
      .filter(({ index, name }) => wanted[index] && Object.hasOwn(stored, name))
      .map((attribute) => `"${attribute.name}":${held(attribute, typed[attribute.name], stored[attribute.name])}`);
  }

  function held(attribute: Attribute, typed: unknown, stored: unknown): string {
    if (Array.isArray(stored)) return `[${stored.map((one, at) => held(attribute, (typed as unknown[])[at], one))}]`;
    if (typeof stored === 'string') return valueText(typed, stored);
    return `{${members(attribute.children, typed as TypedValues, stored as TextValues)}}`;
  }

  return ({ id, distance, picture, page, region, box, record, values }) => {
    const match = { _picture: picture, _page: page, _region: region, _box: box && boxNumbers(box) };
    const place = JSON.stringify({ _id: id, _distance: distance, ...match }).slice(1, -1);
    return `{${[place, ...members(schema.attributes, record, values)]}}`;
  };
}

/** One object a line. */
export const writeJsonLines: TextWriter = (schema, hits, { attributes } = {}) => {
  const print = jsonPrinter(schema, attributes);
  return inPieces(hits, (hit) => `${print(hit)}\n`);
};

/** One array, with an object on each line. */
export const writeJson: TextWriter = async function* (schema, hits, { attributes } = {}) {
  const print = jsonPrinter(schema, attributes);
  let empty = true;
  for await (const piece of inPieces(hits, (hit, position) => `${position ? ',' : '['}\n${print(hit)}`)) {
    empty = false;
    yield piece;
  }
  yield empty ? '[]\n' : '\n]\n';
};
