import { isKind, isNumber, type Piece } from './piece.js';

/** More words than this, of which nothing is known, make a sentence that happens to have a year in it. */
const MOST_UNKNOWN_WORDS = 8;

function clausesOf(pieces: readonly Piece[]): Piece[][] {
  const clauses: Piece[][] = [[]];
  for (const piece of pieces) {
    if (isKind(piece, 'Comma', 'Break')) clauses.push([]);
    else clauses.at(-1)!.push(piece);
  }
  return clauses;
}

function isClear(clause: readonly Piece[]): boolean {
  const has = (...kinds: Piece['kind'][]) => clause.some((piece) => isKind(piece, ...kinds));
  // `1880, after Rubens` is a remark, but `1880 (before)` may be meant of the date.
  if (!clause.some(isNumber)) return !has('Not') || has('Word', 'Label', 'Period');
  if (has('Not')) return false;
  const hasUnit = clause.some(
    (piece, at) => piece.kind === 'Word' && !piece.followsFiller && isKind(clause[at - 1], 'Year', 'Short', 'Unit'),
  );
  return !hasUnit && (!has('Word') || has('Label', 'Period'));
}

/**
 * Whether the words leave no doubt that the numbers are dates, and mean what they say. An unknown word could be a
 * qualifier in another language, a unit, or the name of a box. So it may share a clause with a date only where a known
 * word says what happened: `lower panel remade 1985`, but not `Room 1901` or `przed 1900`.
 */
export function wordsAreClear(pieces: readonly Piece[]): boolean {
  if (pieces.some(({ kind }) => kind === 'Other')) return false;
  return pieces.filter(({ kind }) => kind === 'Word').length <= MOST_UNKNOWN_WORDS && clausesOf(pieces).every(isClear);
}
