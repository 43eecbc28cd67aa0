import type { Hit } from '../query/answer.js';
import type { Chosen } from '../records/chosen-attributes.js';
import type { Attribute, Schema } from '../schema/schema.js';

/** What makes a table a sheet for editing. */
export interface EditingLayout {
  readonly headings: ReadonlyMap<Attribute, string>;
  /** The cell that follows the record's number. */
  versionOf(hit: Hit): string;
}

export interface WriteOptions {
  /** Only these attributes; a group stands for all that is in it. */
  readonly attributes?: Chosen;
  /** In a flat format, begin each row with the record's number, as `_id`. */
  readonly ids?: boolean | undefined;
  readonly editing?: EditingLayout | undefined;
  /** The relation's name, for formats that name their table. */
  readonly name?: string | undefined;
}

export type Writer<Piece> = (schema: Schema, hits: AsyncIterable<Hit>, options?: WriteOptions) => AsyncIterable<Piece>;

export type TextWriter = Writer<string>;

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
