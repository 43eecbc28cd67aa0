import type { StoredRecord } from '../records/stored-record.js';
import { type Attribute, isInside, type Schema } from '../schema/schema.js';

/** What a writer needs of a hit. */
export type Outgoing = Pick<StoredRecord, 'id' | 'record' | 'values'> & { readonly distance?: number | undefined };

export interface WriteOptions {
  /** Only these attributes; a group stands for all that is in it. */
  readonly attributes?: readonly Attribute[] | undefined;
  /** In a flat format, begin each row with the record's number, as `_id`. */
  readonly ids?: boolean | undefined;
  /** The relation's name, for formats that name their table. */
  readonly name?: string | undefined;
}

export type Writer<Piece> = (
  schema: Schema,
  hits: AsyncIterable<Outgoing>,
  options?: WriteOptions,
) => AsyncIterable<Piece>;

export type TextWriter = Writer<string>;

/** Whether an attribute was chosen, lies in a chosen group, or is a group around something chosen. */
export function isWanted(attribute: Attribute, chosen: readonly Attribute[] | undefined): boolean {
  return !chosen || chosen.some((one) => one === attribute || isInside(attribute, one) || isInside(one, attribute));
}

const PIECE_LENGTH = 1 << 16;

/** Each hit's text, joined into pieces that are worth a write. */
export async function* inPieces(
  hits: AsyncIterable<Outgoing>,
  textOf: (hit: Outgoing, position: number) => string,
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
