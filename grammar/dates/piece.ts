import type { Era, Limit, Part, Point, Unit } from './tree.js';

/** What the scanner finds in a date. The kinds up to `Word` are the parser's tokens. */
export type Meaning =
  /** `Figures` is a date that was read as one, such as `1839-05-07`, `189X` or `1890s`. */
  | { kind: 'Figures' | 'Year' | 'Short' | 'Month' | 'Season' | 'Time'; point: Point }
  | { kind: 'Era'; era: Era }
  | { kind: 'Unit'; unit: Unit }
  | { kind: 'Stage'; part: Part }
  | { kind: 'Fraction'; of: number }
  /** `Beyond` follows its date, as `or later` does. */
  | { kind: 'Limit' | 'Beyond'; limit: Limit }
  | { kind: 'Last' | 'Between' | 'Dash' | 'To' | 'And' | 'Or' | 'Comma' | 'Correction' | 'Break' }
  /** A `Label` says what happened, a `Period` names one, and a `Word` is not known. */
  | { kind: 'Label' | 'Period' | 'Word' }
  /** These are settled before parsing. `Other` says that a number is no date, and `Not` denies one. */
  | { kind: 'Doubt' | 'Bracket' | 'Filler' | 'Weekday' | 'Decades' | 'Not' | 'Other' };

export type Kind = Meaning['kind'];

export type Piece = Meaning & {
  text: string;
  /** A mark of doubt stands before it. */
  isEstimate: boolean;
  /** A word such as `in` or `of` stands before it. */
  followsFiller: boolean;
};

export function pieceOf(meaning: Meaning, text: string, isEstimate = false, followsFiller = false): Piece {
  // Spreading `meaning` first would make reading a date a third slower.
  return Object.assign({ text, isEstimate, followsFiller }, meaning);
}

export const isKind = (piece: Piece | undefined, ...kinds: Kind[]) => piece !== undefined && kinds.includes(piece.kind);

export const isNumber = (piece: Piece | undefined) =>
  piece !== undefined && (piece.kind === 'Year' || piece.kind === 'Short' || piece.kind === 'Figures');
