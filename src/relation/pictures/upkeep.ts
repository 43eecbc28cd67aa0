import { QdbError } from '../../base/errors.js';
import { imageAttributes } from '../../pictures/record-pictures.js';
import { samplePictures } from '../../pictures/sample.js';
import { type UpkeepOptions, updatePictures } from '../../pictures/upkeep.js';
import { Answer } from '../../query/answer.js';
import type { QueryInputs } from '../../query/context.js';
import { KeyList } from '../../query/key-list.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import type { Session } from '../session.js';

const MOST_NEIGHBORS = 1000;

export interface SampleOptions extends QueryInputs {
  /** How many records; 20 by default. */
  readonly limit?: number | undefined;
  /** A large collection is sampled at random first. The same whole number gives the same sample. */
  readonly seed?: number | undefined;
}

export function requireImages(schema: Schema, what: string): Attribute[] {
  const attributes = imageAttributes(schema);
  if (attributes.length > 0) return attributes;
  throw new QdbError('usage', `${what} needs pictures. Give an attribute "type image" in the Schema.`);
}

function checkWhole(name: string, number: number, most = Number.MAX_SAFE_INTEGER): void {
  if (Number.isInteger(number) && number >= 0 && number <= most) return;
  const range = most === Number.MAX_SAFE_INTEGER ? 'from 0 up' : `from 0 to ${most}`;
  throw new QdbError('usage', `The ${name} must be a whole number ${range}, but is ${number}.`);
}

export function indexPictures(session: Session, options: UpkeepOptions): Promise<void> {
  checkWhole('number of neighbours', options.neighbors ?? 0, MOST_NEIGHBORS);
  return session.readPictures((index, snapshot) => {
    requireImages(snapshot.schema, 'A table of neighbours');
    return updatePictures(index, snapshot, options);
  });
}

export function sample(
  session: Session,
  query: string,
  { limit = 20, seed = 0, ...inputs }: SampleOptions,
): Promise<KeyList> {
  checkWhole('limit', limit);
  checkWhole('seed', seed);
  return session.readPictures(async (index, snapshot) => {
    const attributes = requireImages(snapshot.schema, 'A sample');
    const { matches } = await Answer.to(query, session.surroundings(snapshot), inputs);
    const slots = await samplePictures(index, { snapshot, attributes, records: matches.set }, limit, seed);
    return new KeyList(Uint32Array.from(slots, (slot) => snapshot.idOf(slot)));
  });
}
