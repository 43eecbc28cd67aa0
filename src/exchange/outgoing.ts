import { type Attribute, isInside, type Schema } from '../schema/schema.js';

/** A record, or one instance of a group in it, by attribute name. */
export type Tree = { readonly [name: string]: unknown };

/** What a writer needs of a hit. */
export interface Outgoing {
  readonly id: number;
  readonly distance?: number | undefined;
  /** With numbers for the numeric types. */
  readonly record: Tree;
  /** With every value as its stored text. */
  readonly values: Tree;
}

export interface WriteOptions {
  /** Only these attributes; a group stands for all that is in it. */
  readonly attributes?: readonly Attribute[] | undefined;
  /** In a flat format, begin each row with the record's number, as `_id`. */
  readonly ids?: boolean | undefined;
}

export type TextWriter = (
  schema: Schema,
  hits: AsyncIterable<Outgoing>,
  options?: WriteOptions,
) => AsyncIterable<string>;

/** The instances that an attribute has in a record or group: none, one or several. */
export function instancesOf(held: unknown): readonly unknown[] {
  return Array.isArray(held) ? held : held === undefined ? [] : [held];
}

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
