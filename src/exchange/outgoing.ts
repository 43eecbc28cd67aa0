import type { Hit } from '../query/answer.js';
import type { Instance } from '../records/parse-records.js';
import { instancesOf, type TextValues } from '../records/values.js';
import { type Attribute, isInside, type Schema } from '../schema/schema.js';

type Chosen = readonly Attribute[] | undefined;

export interface WriteOptions {
  /** Only these attributes; a group stands for all that is in it. */
  readonly attributes?: Chosen;
  /** In a flat format, begin each row with the record's number, as `_id`. */
  readonly ids?: boolean | undefined;
  /** The relation's name, for formats that name their table. */
  readonly name?: string | undefined;
}

export type Writer<Piece> = (schema: Schema, hits: AsyncIterable<Hit>, options?: WriteOptions) => AsyncIterable<Piece>;

export type TextWriter = Writer<string>;

/** Whether an attribute was chosen, lies in a chosen group, or is a group around something chosen. */
export function isWanted(attribute: Attribute, chosen: Chosen): boolean {
  return !chosen || chosen.some((one) => one === attribute || isInside(attribute, one) || isInside(one, attribute));
}

/** What is wanted of a record's values, in the order of the Schema. */
export function wantedInstances(attributes: readonly Attribute[], values: TextValues, chosen: Chosen): Instance[] {
  return attributes.flatMap((attribute) =>
    (isWanted(attribute, chosen) ? instancesOf(values, attribute) : []).map((held) =>
      typeof held === 'string'
        ? { attribute, text: held, fields: [] }
        : { attribute, text: '', fields: wantedInstances(attribute.children, held, chosen) },
    ),
  );
}

const PIECE_LENGTH = 1 << 16;

/** Each hit's text, joined into pieces that are worth a write. */
export async function* inPieces(
  hits: AsyncIterable<Hit>,
  textOf: (hit: Hit, position: number) => string,
): AsyncGenerator<string> {
  let piece = '';
  let position = 0;
  for await (const hit of hits) {
    piece += textOf(hit, position++);
    if (piece.length >= PIECE_LENGTH) {
      yield piece;
      piece = '';
    }
  }
  if (piece) yield piece;
}
