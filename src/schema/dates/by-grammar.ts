import { parseDateTree } from '../../../grammar/dates/parser.js';
import type { DateOrder, DateTree, Run, Term } from '../../../grammar/dates/tree.js';
import { completed } from './complete.js';
import { measure } from './measure.js';
import type { Interval, ParsedDate } from './parsed-date.js';

/** Beyond it, a number among words or beside other dates is taken for something else. */
const LAST_LIKELY_YEAR = 2100;

/** An import reads each value twice, and a check or a report meets the same one in many records. */
const remembered = new Map<string, ParsedDate | undefined>();
const MOST_REMEMBERED = 2048;

/** One date or range of a value. */
interface Mention extends ParsedDate {
  readonly terms: readonly Term[];
  readonly isOfPeriod: boolean;
}

function mentionOf(terms: readonly Term[], isOfPeriod: boolean): Mention | undefined {
  // `A.H. 1012/A.D. 1603` is one date in two calendars, and the cataloguer's conversion is the better one.
  const common = terms.filter(({ point }) => point.era !== 'hijri');
  const ends = (common.length > 0 ? common : terms).map(measure);
  if (!ends.every((end, at) => end && (at === 0 || ends[at - 1]!.low <= end.high))) return undefined;
  const [first, last] = [ends[0]!, ends.at(-1)!];
  const [opening, closing] = [terms[0]!, terms.at(-1)!];
  let { low, high } = { low: first.low, high: last.high };
  if (opening.limit === 'before' || opening.limit === 'until') {
    // In `before 1900-1910` the limit may be meant of the start alone, so the range is kept.
    if (opening.limit === 'before' && !opening.isEstimate && terms.length === 1) high = low - 1;
    low = Number.NEGATIVE_INFINITY;
  }
  // `after 1850–before 1860` is closed, and so is `after 1850–1860`; `after 1819–20` is not.
  if (
    closing.limit === 'from' ||
    (opening.limit === 'from' && !closing.limit && (closing.begins === 'Short' || closing === opening))
  ) {
    high = Number.POSITIVE_INFINITY;
  } else if (closing !== opening && closing.limit === 'before' && last.low > low) high = last.low - 1;
  const fields = terms.length === 1 && !opening.limit && !opening.isEstimate ? first.fields : undefined;
  return { low, high, fields, terms, isOfPeriod };
}

function mentionsOf({ terms, isOfPeriod }: Run): (Mention | undefined)[] {
  const ranges: Term[][] = [];
  for (const term of completed(terms) ?? []) {
    if (term.link === 'correction') ranges.pop();
    // `after 1850, before 1860` names two ends of one date.
    const closes = /before|until/.test(term.limit ?? '') && ranges.at(-1)?.at(-1)?.limit === 'from';
    if (term.link === 'range' || closes) ranges.at(-1)!.push(term);
    else ranges.push([term]);
  }
  if (ranges.length === 0) return [undefined];
  return ranges.map((range, at) => mentionOf(range, isOfPeriod && at === 0));
}

/** Alone, any number of three or four digits is a year. With anything else, it must look like one. */
function isLikely({ terms, isOfPeriod }: Mention, isAlone: boolean, isAncient: boolean): boolean {
  return terms.every(({ point: { year = 0, era, month, unit }, isEstimate }) => {
    if (era === 'hijri') return year < 1600;
    if (era) return true;
    if (isAlone) return year < 10_000 || terms[0]!.begins === 'Figures';
    const isSure = isAncient || isEstimate || isOfPeriod || terms.length > 1 || (month ?? unit) !== undefined;
    return year <= LAST_LIKELY_YEAR && (year >= 1000 || isSure);
  });
}

/** A period, or a year of the Hijra, only explains a date that the value also gives: `Edo period (1615–1868), 1830`. */
function withoutContext(mentions: readonly Mention[]): Mention[] {
  const isHijri = ({ terms }: Mention) => terms.every(({ point }) => point.era === 'hijri');
  const explains = (wide: Mention, other: Mention) => {
    if (other === wide || other.high < wide.low || other.low > wide.high || isHijri(other)) return false;
    return isHijri(wide) || (wide.isOfPeriod && other.high - other.low < wide.high - wide.low);
  };
  return mentions.filter((wide) => !mentions.some((other) => explains(wide, other)));
}

/** In `1939, cast before 1949` the cast is no older than the work. */
function afterTheFirst({ low, high }: Interval, at: number, [first]: readonly Interval[]): Interval {
  return at > 0 && low === Number.NEGATIVE_INFINITY && first!.low <= high ? { low: first!.low, high } : { low, high };
}

function merged(mentions: readonly Interval[]): Interval[] {
  const apart: Interval[] = [];
  for (const { low, high } of mentions.toSorted((a, b) => (a.low < b.low ? -1 : 1))) {
    const last = apart.at(-1);
    if (last && low <= last.high) apart[apart.length - 1] = { low: last.low, high: Math.max(last.high, high) };
    else apart.push({ low, high });
  }
  return apart;
}

function meaningOf({ runs, hasWords, isQualified, isOnePiece }: DateTree): ParsedDate | undefined {
  const mentions = runs.flatMap(mentionsOf);
  const isAlone = mentions.length === 1 && !hasWords;
  if (mentions.length === 0 || !mentions.every((one) => one !== undefined)) return undefined;
  const isAncient =
    runs.length === 1 && !hasWords && runs[0]!.terms.every(({ link, digits }) => link !== 'comma' && digits <= 3);
  if (!mentions.every((one) => isLikely(one, isAlone, isAncient))) return undefined;
  const several = merged(withoutContext(mentions).map(afterTheFirst));
  if (several[0]!.low === Number.NEGATIVE_INFINITY && several[0]!.high === Number.POSITIVE_INFINITY) return undefined;
  const { fields: own } = mentions[0]!;
  const fields = isAlone && !isQualified && (isOnePiece || own?.length !== 1) ? own : undefined;
  const date: { -readonly [Name in keyof ParsedDate]: ParsedDate[Name] } = {
    low: several[0]!.low,
    high: several.at(-1)!.high,
  };
  if (fields) date.fields = fields;
  if (several.length > 1) date.several = several;
  if (hasWords) date.hasWords = true;
  return date;
}

/** Any date, by the grammar in `grammar/dates/`. Undefined when the text is not understood. */
export function readByGrammar(text: string, order: DateOrder): ParsedDate | undefined {
  const key = `${order} ${text}`;
  if (!remembered.has(key)) {
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    const tree = parseDateTree(text, order);
    remembered.set(key, tree && meaningOf(tree));
  }
  return remembered.get(key);
}
