import { romanNumber } from './figures.js';
import { isKind, isNumber, type Meaning, type Piece, pieceOf } from './piece.js';

/*
 * Many words mean one thing beside a date and another elsewhere: `by 1893` and `by Boydell`, `late 1890s` and `late
 * proof`, `c. 1890` and `18th c.` This settles each by its neighbours, so that the parser needs no second try.
 */

const CENTURY: Meaning = { kind: 'Unit', unit: 'century' };
const WORD: Meaning = { kind: 'Word' };
const FILLER: Meaning = { kind: 'Filler' };

const isWord = (piece: Piece | undefined) => isKind(piece, 'Word', 'Label', 'Period');
const isOrdinal = (piece: Piece | undefined) => piece?.kind === 'Short' && piece.point.isOrdinal === true;

const isOfCentury = (piece: Piece) =>
  isOrdinal(piece) || piece.kind === 'Unit' || (piece.kind === 'Figures' && piece.point.unit === 'century');

export const beginsDate = (piece: Piece | undefined) =>
  isNumber(piece) || isKind(piece, 'Month', 'Season', 'Era', 'Unit', 'Stage', 'Fraction', 'Last', 'Limit');

function romanOrdinal(piece: Piece | undefined): number | undefined {
  const letters = piece && /^([ivx]+)(?:e|er|eme|ieme|o)?$/.exec(piece.text)?.[1];
  const number = letters && romanNumber(letters);
  return number && number <= 21 ? number : undefined;
}

type Rule = (piece: Piece, before: Piece | undefined, after: Piece | undefined, all: Piece[]) => Meaning | undefined;

/** Going from the right, so that each piece sees the settled meaning of the next. */
function apply(pieces: Piece[], rule: Rule): void {
  for (let at = pieces.length - 1; at >= 0; at--) {
    const piece = pieces[at]!;
    const meaning = rule(piece, at > 0 ? pieces[at - 1] : undefined, pieces[at + 1], pieces);
    if (meaning) pieces[at] = pieceOf(meaning, piece.text, piece.isEstimate, piece.followsFiller);
  }
}

/** `18th c.`, `C19`, `XIXe s.`, `s. XIX`; but the Italian `1885-95 c.` is an estimate. */
const shortCenturies: Rule = ({ text }, before, after, all) => {
  if (text === 's' && (romanOrdinal(before) || romanOrdinal(after) || isOrdinal(before))) return CENTURY;
  if (text !== 'c') return undefined;
  if (isOrdinal(before) || romanOrdinal(before)) return CENTURY;
  // `19th-c.`, but not `19th-c.1920`.
  const isHyphened = before?.text === '-' && isOrdinal(all[all.indexOf(before) - 1]);
  if (isHyphened && !isNumber(after)) return CENTURY;
  const hasNoYear = !all.some((piece) => isKind(piece, 'Year', 'Figures', 'Era', 'Month'));
  if (hasNoYear && before?.kind === 'Short') return CENTURY;
  const isCount = after?.kind === 'Short' && +after.point.short! >= 10 && +after.point.short! <= 21;
  return hasNoYear && isCount && !all.some((piece) => piece.kind === 'Unit') ? CENTURY : undefined;
};

const GERMAN_STAGES = new Map<string, Meaning>([
  ['a', { kind: 'Stage', part: { stage: 'early' } }],
  ['m', { kind: 'Stage', part: { stage: 'middle' } }],
  ['e', { kind: 'Stage', part: { stage: 'late' } }],
]);

/** German catalogs cut a century's part to a letter or two: `2. H. 19. Jh.`, `E. 19. Jh.` */
const germanParts: Rule = (piece, before, after, all) => {
  if (after?.kind !== 'Short' || !all[all.indexOf(after) + 1]?.text.startsWith('j')) return undefined;
  if (all[all.indexOf(after) + 1]!.kind !== 'Unit') return undefined;
  const of = ['h', 'dr', 'v'].indexOf(piece.text) + 2;
  if (of >= 2 && isKind(before, 'Short', 'Last')) return { kind: 'Fraction', of };
  return !before || isKind(before, 'Dash') ? GERMAN_STAGES.get(piece.text) : undefined;
};

const romanCenturies: Rule = (piece, before, after, all) => {
  const count = piece.kind !== 'Fraction' && romanOrdinal(piece);
  // In `Louis XV, 18th century` the numeral is part of a name.
  const isName = before?.kind === 'Word' && after?.kind !== 'Unit';
  return count && !isName && all.some((other) => other.kind === 'Unit')
    ? { kind: 'Short', point: { short: `${count}`, isOrdinal: true } }
    : undefined;
};

/** Hyphens inside words and phrases, and small words that only some neighbours give a meaning. */
const joints: Rule = (piece, before, after, all) => {
  if (piece.kind === 'Comma' && before?.kind === 'Weekday') return FILLER;
  // `mid- to late`
  if (piece.kind === 'Dash' && (after?.kind === 'To' || (before?.kind === 'To' && after?.kind === 'Stage')))
    return FILLER;
  if (piece.kind === 'Dash' && piece.text.length === 1) {
    const isPrefix = isKind(before, 'Limit', 'Weekday') || (before?.kind === 'Stage' && after?.kind !== 'Stage');
    if (isPrefix || (isKind(after, 'Unit', 'Fraction') && before?.kind === 'Short')) return FILLER;
    if (isWord(before) && (isWord(after) || isKind(after, 'Stage'))) return FILLER;
  }
  if (piece.text === 'to' && /^dat(?:ed|es|e?able)$|^attributed$/.test(before?.text ?? '')) return FILLER;
  if (piece.text === 'h' && before?.kind === 'Year') return { kind: 'Era', era: 'hijri' };
  // French, for `vers`.
  if (piece.text === 'v' && !before && after?.kind === 'Year') return { kind: 'Doubt' };
  // Dutch for "or".
  if (piece.text === 'of' && before?.kind === 'Year' && after?.kind === 'Year') return { kind: 'Or' };
  // A run that has not ended: `1990–present`.
  if (/^(?:present|ongoing|date|now|heute|heden)$/.test(piece.text)) {
    if (isKind(before?.kind === 'Bracket' ? all[all.indexOf(before) - 1] : before, 'Dash', 'To')) return FILLER;
  }
  if (/^(?:shortly|soon|just|sometime|very)$/.test(piece.text)) return FILLER;
  return undefined;
};

const inContext: Rule = (piece, before, after) => {
  switch (piece.kind) {
    case 'Year':
      // `années 1920`
      return before?.kind === 'Decades' && piece.point.year! % 10 === 0
        ? { kind: 'Figures', point: { ...piece.point, unit: 'decade' } }
        : undefined;
    case 'Decades':
      // `anni '60 del XX secolo` is that century's seventh tenth.
      if (after?.kind === 'Fraction' && /^\d0$/.test(after.text))
        return { kind: 'Short', point: { short: `${+after.text / 10 + 1}` } };
      if (isOrdinal(before) || before?.kind === 'Last') return { kind: 'Fraction', of: 10 };
      return isNumber(after) || before?.kind === 'Figures' ? FILLER : WORD;
    case 'Short':
      if (before?.kind === 'Decades' && /^\d0$/.test(piece.text) && after?.followsFiller && isOfCentury(after))
        return { kind: 'Fraction', of: 10 };
      // `15 March 44 BC`
      if (before?.kind === 'Month' && after?.kind === 'Era' && !isOrdinal(piece))
        return { kind: 'Year', point: { year: +piece.point.short! } };
      // `first published`, `2nd edition`
      if (isOrdinal(piece) && isWord(after) && !isKind(before, 'Unit', 'Month')) return WORD;
      // `first third`
      if (piece.point.short === '3' && /^[a-z]/.test(piece.text) && (isOrdinal(before) || before?.kind === 'Last'))
        return { kind: 'Fraction', of: 3 };
      return undefined;
    case 'Fraction':
      if (isKind(before, 'Short', 'Last')) return undefined;
      // The Italian `metà del XIX secolo`.
      return piece.of === 2 && beginsDate(after) ? { kind: 'Stage', part: { stage: 'middle' } } : WORD;
    case 'Last':
      return after?.kind === 'Fraction' ? undefined : WORD;
    case 'Stage':
    case 'Month':
    case 'Season':
      return isWord(after) && !isNumber(before) ? WORD : undefined;
    case 'Limit':
      if (beginsDate(after)) return undefined;
      return /^(?:by|b)$/.test(piece.text) ? FILLER : { kind: 'Not' };
    case 'Between':
      return beginsDate(after) ? undefined : FILLER;
    case 'To':
      return isWord(after) || (piece.text === 'a' && !before) ? FILLER : undefined;
    case 'And':
    case 'Or':
      if (isWord(after) && !isWord(before)) return { kind: 'Break' };
      return !before || isWord(before) || isWord(after) || before.kind === 'Break' ? FILLER : undefined;
    case 'Dash':
      // `Paris - 1900` has no open start.
      return isWord(before) || (isWord(after) && before) ? { kind: 'Break' } : undefined;
    case 'Weekday':
      return FILLER;
    default:
      return undefined;
  }
};

/** Leaves out doubts, brackets and small words, and notes them on the piece that follows. */
function withoutAsides(pieces: Piece[]): Piece[] {
  const kept: Piece[] = [];
  let [isEstimate, followsFiller, isApart] = [false, false, false];
  for (const piece of pieces) {
    if (piece.kind === 'Doubt') [isEstimate, isApart] = [true, true];
    else if (piece.kind === 'Bracket') isApart = true;
    else if (piece.kind === 'Filler') [isEstimate, followsFiller] = [isEstimate || piece.isEstimate, true];
    else {
      // `1923 [c1922]` has two dates.
      if (isApart && piece.kind === 'Year' && kept.at(-1)?.kind === 'Year') kept.push(pieceOf({ kind: 'Comma' }, ','));
      piece.isEstimate ||= isEstimate;
      piece.followsFiller ||= followsFiller;
      kept.push(piece);
      [isEstimate, followsFiller, isApart] = [false, false, false];
    }
  }
  return kept;
}

/** The pieces as the parser takes them. */
export function settle(scanned: Piece[]): Piece[] {
  const mayCountCenturies = scanned.some(({ kind, text }) => kind === 'Unit' || text === 'c' || text === 's');
  if (mayCountCenturies) for (const rule of [germanParts, shortCenturies, romanCenturies]) apply(scanned, rule);
  apply(scanned, joints);
  const pieces = withoutAsides(scanned);
  apply(pieces, inContext);
  return withoutAsides(pieces);
}
