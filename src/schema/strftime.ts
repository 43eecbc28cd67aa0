import { type DateFields, dayOf, MONTHS, SECONDS_A_DAY, startOf, WEEKDAYS } from './calendar.js';

const [YEAR, MONTH, DAY, HOUR, MINUTE, SECOND] = [0, 1, 2, 3, 4, 5];

interface Directive {
  /** The finest field that it needs. */
  readonly field: number;
  readonly print: (value: number, fields: DateFields) => string | number;
  readonly width?: number;
  readonly pad?: string;
}

const same = (value: number) => value;
const twelveHour = (hour: number) => hour % 12 || 12;
const weekday = (fields: DateFields) => new Date(startOf(fields) * 1000).getUTCDay();
const dayOfYear = (fields: DateFields) =>
  (startOf(fields.slice(0, 3)) - startOf(fields.slice(0, 1))) / SECONDS_A_DAY + 1;

/** The week of the year, where week 1 begins on the first Sunday (0) or Monday (1). */
const weekFrom = (first: number, fields: DateFields) =>
  Math.floor((dayOfYear(fields) + 6 - ((weekday(fields) + 7 - first) % 7)) / 7);

/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (fields: DateFields) => dayOf(startOf(fields) + (4 - (weekday(fields) || 7)) * SECONDS_A_DAY);

const DIRECTIVES: Record<string, Directive> = {
  Y: { field: YEAR, print: same, width: 4 },
  y: { field: YEAR, print: (year) => Math.abs(year) % 100, width: 2 },
  C: { field: YEAR, print: (year) => Math.floor(year / 100), width: 2 },
  q: { field: MONTH, print: (month) => Math.ceil(month / 3) },
  m: { field: MONTH, print: same, width: 2 },
  B: { field: MONTH, print: (month) => MONTHS[month - 1]! },
  b: { field: MONTH, print: (month) => MONTHS[month - 1]!.slice(0, 3) },
  h: { field: MONTH, print: (month) => MONTHS[month - 1]!.slice(0, 3) },
  d: { field: DAY, print: same, width: 2 },
  e: { field: DAY, print: same, width: 2, pad: ' ' },
  j: { field: DAY, print: (_, fields) => dayOfYear(fields), width: 3 },
  A: { field: DAY, print: (_, fields) => WEEKDAYS[weekday(fields)]! },
  a: { field: DAY, print: (_, fields) => WEEKDAYS[weekday(fields)]!.slice(0, 3) },
  u: { field: DAY, print: (_, fields) => weekday(fields) || 7 },
  w: { field: DAY, print: (_, fields) => weekday(fields) },
  U: { field: DAY, print: (_, fields) => weekFrom(0, fields), width: 2 },
  W: { field: DAY, print: (_, fields) => weekFrom(1, fields), width: 2 },
  V: { field: DAY, print: (_, fields) => Math.ceil(dayOfYear(thursdayOf(fields)) / 7), width: 2 },
  G: { field: DAY, print: (_, fields) => thursdayOf(fields)[0], width: 4 },
  g: { field: DAY, print: (_, fields) => Math.abs(thursdayOf(fields)[0]) % 100, width: 2 },
  s: { field: DAY, print: (_, fields) => startOf(fields) },
  H: { field: HOUR, print: same, width: 2 },
  k: { field: HOUR, print: same, width: 2, pad: ' ' },
  I: { field: HOUR, print: twelveHour, width: 2 },
  l: { field: HOUR, print: twelveHour, width: 2, pad: ' ' },
  p: { field: HOUR, print: (hour) => (hour < 12 ? 'AM' : 'PM') },
  P: { field: HOUR, print: (hour) => (hour < 12 ? 'am' : 'pm') },
  M: { field: MINUTE, print: same, width: 2 },
  S: { field: SECOND, print: same, width: 2 },
};

/** As in the C locale. */
const SHORTHANDS: Record<string, string> = {
  F: '%Y-%m-%d',
  D: '%m/%d/%y',
  x: '%m/%d/%y',
  T: '%H:%M:%S',
  X: '%H:%M:%S',
  R: '%H:%M',
  r: '%I:%M:%S %p',
  c: '%a %b %e %H:%M:%S %Y',
  '+': '%a %b %e %H:%M:%S %Y',
  v: '%e-%b-%Y',
  n: '\n',
  t: '\t',
};

/** A directive and the plain text that follows it. */
interface Piece {
  readonly directive: Directive;
  /** `-` for no padding, `_` for spaces, `0` for zeros, `^` or `#` for capitals. */
  readonly flags: string;
  readonly width: number | undefined;
  after: string;
}

/** The pieces of a format, or the first directive that is not known. */
function piecesOf(format: string): { lead: string; pieces: Piece[] } | string {
  // Dates have no zone, so `%z` and `%Z` print nothing, as they do in C when the zone is not known.
  const expanded = format
    .replace(/%%| ?(?:\(%[zZ]\)|%[-_0^#]?:*[zZ])/g, (whole) => (whole === '%%' ? whole : ''))
    .replace(/%[EO]?(.)/gs, (whole, letter: string) => SHORTHANDS[letter] ?? whole);
  const pieces: Piece[] = [];
  let lead = '';
  for (const [whole, flags = '', width, letter] of expanded.matchAll(/%([-_0^#]*)(\d{0,2})[EO]?(.?)|[^%]+/gs)) {
    if (letter === undefined || letter === '%') {
      if (pieces.length === 0) lead += letter ?? whole;
      else pieces.at(-1)!.after += letter ?? whole;
    } else if (DIRECTIVES[letter])
      pieces.push({ directive: DIRECTIVES[letter], flags, width: Number(width) || undefined, after: '' });
    else return whole;
  }
  return { lead, pieces };
}

export function dateFormatProblem(format: string): string | undefined {
  const parsed = piecesOf(format);
  if (typeof parsed !== 'string' && parsed.pieces.length > 0) return undefined;
  const fault = typeof parsed === 'string' ? `cannot use ${JSON.stringify(parsed)}` : 'shows no part of the date';
  return `This date format ${fault}. Write it as in "%d %B %Y" or "%Y-%m-%d %H:%M".`;
}

/** A date by a strftime format, less the parts that the date does not have. Undefined when that cannot be done well. */
export function formatDate(format: string, fields: DateFields): string | undefined {
  const parsed = piecesOf(format);
  if (typeof parsed === 'string') return undefined;
  const { lead, pieces } = parsed;
  const known = pieces.filter(({ directive }) => directive.field < fields.length);
  if (known.length < pieces.length) {
    // Cutting could leave half a pair of brackets, or "39" for 1839.
    const isShortYear = ({ directive }: Piece) => directive === DIRECTIVES.y && fields.length <= DAY;
    if (known.length === 0 || /[([]/.test(format) || known.some(isShortYear)) return undefined;
    for (const [index, piece] of pieces.entries()) {
      const next = pieces[index + 1];
      if (!next || known.includes(next)) continue;
      // What led to a missing part goes with it, but for a unit such as 年.
      if (piece === known.at(-1)) piece.after = /^[\u3000-\ud7ff]*/.exec(piece.after)![0];
      else if (next.directive.field === SECOND) piece.after = next.after;
    }
  }
  return lead + known.map((piece) => printPiece(piece, fields) + piece.after).join('');
}

function printPiece({ directive, flags, width = directive.width ?? 0 }: Piece, fields: DateFields): string {
  const value = directive.print(fields[directive.field]!, fields);
  if (typeof value === 'string') return (/[#^]/.test(flags) ? value.toUpperCase() : value).padStart(width);
  if (flags.includes('-')) return String(value);
  const pad = flags.includes('_') ? ' ' : flags.includes('0') ? '0' : (directive.pad ?? '0');
  return (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(width, pad);
}
