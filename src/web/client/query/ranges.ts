import { printRange, printWord } from '../../../../grammar/query-printer.js';
import type { QueryNode } from '../../../../grammar/query-tree.js';
import { isUndated } from '../../../schema/dates.js';
import type { Attribute, Schema } from '../../../schema/schema.js';
import { displayValue, intervalOf } from '../../../schema/values.js';
import { type TermBox, termBox } from './boxes.js';
import type { Query } from './query.js';
import { readShown, roundedFrom, shownExactly } from './shown-values.js';
import { type AttributeTerm, termsAbout } from './terms.js';

/* The terms about a number or a date, as a form's box and a histogram see them. */

interface End {
  readonly text: string;
  readonly included: boolean;
}

interface Range {
  readonly low?: End | undefined;
  readonly high?: End | undefined;
}

/** The ways to write a range with one end. The first word of each is the one that a box shows. */
const OPEN_RANGES = [
  {
    side: 'low',
    included: true,
    words: ['from', 'from'],
    pattern: /^(?:from|since|at least|>=|≥)(.+)|^(.+?)(?:\.\.|\+|-| onwards?)$/i,
  },
  { side: 'high', included: true, words: ['up to', 'up to'], pattern: /^(?:up to|to|until|at most|<=|≤|\.\.)(.+)/i },
  { side: 'low', included: false, words: ['over', 'after'], pattern: /^(?:after|over|above|more than|>)(.+)/i },
  { side: 'high', included: false, words: ['under', 'before'], pattern: /^(?:before|under|below|less than|<)(.+)/i },
] as const;

const between = (low: string, high: string): Range => ({
  low: { text: low, included: true },
  high: { text: high, included: true },
});

/** Undefined unless both sides of some dash, or of "to", are values. */
function closedRange(schema: Schema, attribute: Attribute, text: string): Range | undefined {
  const isDate = attribute.type === 'date';
  const decade = /^(\d{3})0['’]?s$/.exec(text)?.[1];
  if (decade) return between(`${decade}0`, `${decade}9`);
  const bare = text.replace(/^(?:from|between) /i, '');
  const joiners = isDate ? /\.\.|[–—]| (?:to|until|and|-) /gi : /\.\.|(?<=\S) *[-–—]| (?:to|until|and) /gi;
  for (const { index, 0: joiner } of bare.matchAll(joiners)) {
    const [first, second] = [bare.slice(0, index).trim(), bare.slice(index + joiner.length).trim()];
    // In `1840-49` the second year leaves out the figures that the first has.
    const isShort = /^\d{3,4} \d\d?$/.test(`${first} ${second}`);
    const ends = [first, isShort ? first.slice(0, -second.length) + second : second];
    const [low, high] = ends.map((end) => readShown(schema, attribute, end));
    if (low === undefined || high === undefined) continue;
    const [from, to] = [low, high].map((end) => intervalOf(schema, isDate ? 'date' : 'real', end));
    if (!from || !to || from.low <= to.high) return between(low, high);
    // `1898-02` ends in the next century. Other ends were only typed in the wrong order.
    return isShort ? between(low, String(Number(high) + 10 ** second.length)) : between(high, low);
  }
  return undefined;
}

/** What a box's text asks for: a range, or one value. Undefined if it is neither. */
function readBox(schema: Schema, attribute: Attribute, text: string): Range | string | undefined {
  const rounded = roundedFrom(schema, attribute, text);
  const closed = rounded ? between(...rounded) : closedRange(schema, attribute, text);
  if (closed) return closed;
  for (const { side, included, pattern } of OPEN_RANGES) {
    const [, before, after] = pattern.exec(text) ?? [];
    const end = (before ?? after) && readShown(schema, attribute, (before ?? after)!.trim());
    if (end) return { [side]: { text: end, included } };
  }
  return readShown(schema, attribute, text);
}

function rangeText({ path }: Attribute, { low, high }: Range): string {
  return `${path}${low && high ? ':' : ''}${printRange(low, high)}`;
}

/** A term's range or value in words. Undefined for what is more than that. */
export function shownRange(schema: Schema, attribute: Attribute, asks: QueryNode): string | undefined {
  if (asks.kind === 'text' || asks.kind === 'whole') return shownExactly(schema, attribute, asks.text);
  if (asks.kind !== 'range') return undefined;
  const [low, high] = [asks.low, asks.high].map((end) => end && shownExactly(schema, attribute, end.text));
  if (asks.low && asks.high) {
    const ends = [asks.low.text, asks.high.text];
    const middle = displayValue(schema, attribute, String((Number(ends[0]) + Number(ends[1])) / 2)).trim();
    return roundedFrom(schema, attribute, middle)?.join() === ends.join() ? middle : `${low} to ${high}`;
  }
  const { included } = (asks.low ?? asks.high)!;
  const { words } = OPEN_RANGES.find((one) => one.side === (asks.low ? 'low' : 'high') && one.included === included)!;
  return `${words[attribute.type === 'date' ? 1 : 0]} ${low ?? high}`;
}

/** The terms that ask for a value or a range of the attribute. */
export function rangeTerms(query: Query, attribute: Attribute): AttributeTerm[] {
  return termsAbout(query, attribute).filter(({ asks }) => ['range', 'text', 'whole'].includes(asks.kind));
}

/** With the range that was dragged on a histogram, or with none. */
export function withRange(query: Query, attribute: Attribute, ends?: readonly [string, string]): Query {
  const owned = rangeTerms(query, attribute).map(({ term }) => term);
  if (!ends) return query.replace(owned, '');
  const [low, high] = ends;
  return query.replace(
    owned,
    low === high ? `${attribute.path}:${printWord(low)}` : rangeText(attribute, between(low, high)),
  );
}

/** A value as the app shows it, or a range as people write one. Other text finds the mistyped values that hold it. */
export function rangeBox(schema: Schema, attribute: Attribute): TermBox {
  const read = (query: Query) => {
    const [own] = rangeTerms(query, attribute);
    return { owned: own ? [own.term] : [], text: own ? shownRange(schema, attribute, own.asks)! : '' };
  };
  return termBox(read, (text) => {
    const asked = readBox(schema, attribute, text) ?? text;
    return typeof asked === 'string' ? `${attribute.path}:${printWord(asked)}` : rangeText(attribute, asked);
  });
}

/** What to tell someone whose text in such a box is no value and no range. */
export function boxProblem(schema: Schema, attribute: Attribute, text: string): string | undefined {
  const isDate = attribute.type === 'date';
  if (text === '' || readBox(schema, attribute, text) !== undefined || (isDate && isUndated(text))) return undefined;
  const examples = isDate ? '7 May 1839, or a range as 1840 to 1849' : '1839, or a range as 1840 to 1849';
  return `“${text}” is not a ${isDate ? 'date' : 'number'}, so it was looked for as words. Write one as ${examples}.`;
}
