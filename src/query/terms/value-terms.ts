import type { NodeOfKind, Span } from '../../../grammar/query-tree.js';
import { isQuote } from '../../../grammar/quotes.js';
import { quoted } from '../../base/text.js';
import { orderedType } from '../../keywords/layout.js';
import { parseDate } from '../../schema/dates.js';
import { type Attribute, isNumeric } from '../../schema/schema.js';
import { splitWords } from '../../schema/words.js';
import type { QueryContext } from '../context.js';
import type { Phrase, ValuePicker, ValueTerm } from '../plan.js';
import {
  equalPicker,
  intervalPicker,
  overlapPickers,
  readBound,
  readBoundOrRelative,
  readPlainBound,
} from './interval-terms.js';
import { formPatterns } from './word-forms.js';
import {
  nearPattern,
  phrasesOf,
  prefixPattern,
  regexPattern,
  wholeValuePicker,
  wordRangePattern,
} from './word-terms.js';

export type ValueNode = NodeOfKind<'text' | 'prefix' | 'near' | 'regex' | 'range' | 'whole'>;

/**
 * What a word, value or range asks of these attributes; undefined for punctuation, which is skipped.
 * `named` says that the query named them, and did not just search everywhere.
 */
export async function valueTerm(
  node: ValueNode,
  attributes: readonly Attribute[],
  named: boolean,
  context: QueryContext,
): Promise<ValueTerm | undefined> {
  const { schema } = context.snapshot;
  if (node.kind === 'range') return rangeTerm(node, attributes, context);
  if (node.kind === 'regex') {
    return { attributes, phrases: [{ attributes, words: [await regexPattern(node, context)] }], pickers: [] };
  }

  const { kind, text } = node;
  const hasDigit = /\d/.test(text);
  const pickers: ValuePicker[] = [];
  for (const attribute of kind === 'text' || kind === 'whole' ? attributes : []) {
    if (kind === 'whole') pickers.push(wholeValuePicker(attribute, text));
    if (!orderedType(attribute) || (!hasDigit && attribute.type !== 'date')) continue;
    const bound = named
      ? await readBoundOrRelative(schema, attribute, { text, included: true })
      : readPlainBound(schema, attribute, text);
    // `Made:"printed 1976"` asks for those words, and not for all of 1976.
    if (bound && !bound.hasWords) {
      pickers.push(...(kind === 'whole' ? [equalPicker(attribute, bound)] : overlapPickers(attribute, bound)));
    }
    const ends = !bound && named && kind === 'text' && isNumeric(attribute) ? spanOfNumbers(text) : undefined;
    if (ends) pickers.push(intervalPicker(attribute, ...ends.map((end) => readBound(schema, attribute, end))));
  }
  if (named && (kind === 'text' || kind === 'whole')) refuseSwappedDate(node, attributes, context);
  if (kind === 'whole') return { attributes, phrases: [], pickers };

  const forms = node.kind === 'text' && !node.quoted ? await formPatterns(context.snapshot) : undefined;
  const phrases = phrasesOf(attributes, text, { text: forms, prefix: prefixPattern, near: nearPattern }[kind]);
  if ((!named || phrases.length === 0) && !/[a-z\d]/i.test(text) && splitWords(text).length === 0) return undefined;
  // Well-typed numbers are indexed whole, so a prefix such as 12.5 has to be tried whole too.
  if (kind === 'prefix' && /^[-+.]?\d/.test(text))
    phrases.push(...phrasesOf(attributes.filter(isNumeric).map(keptWhole), text, prefixPattern));
  // A sign is no part of a word, but -450 must not find 450.
  const signed = kind === 'text' && /^-\d/.test(text) && pickers.length > 0;
  const inStrings = ({ attributes, words }: Phrase) => ({
    attributes: attributes.filter((one) => !orderedType(one)),
    words,
  });
  const term = { attributes, phrases: signed ? phrases.map(inStrings) : phrases, pickers };
  const ends = named && node.kind === 'text' && spanOfNumbers(text);
  if (!ends) return term;
  const ranged = pickers.length > 0 ? attributes.filter(orderedType) : undefined;
  const hasText = !node.quoted && attributes.some(({ type }) => type === 'string');
  return { ...term, ...(ranged && { ranged }), ...(hasText && { textRange: { ends, isPhrase: true } }) };
}

/** `Made:25/12/1839` where the month comes first. In quotes it passes, to find values that were mistyped so. */
function refuseSwappedDate(
  node: Span & { text: string },
  attributes: readonly Attribute[],
  context: QueryContext,
): void {
  const isLiteral = typeof context.query !== 'string' || isQuote(context.query[node.end - 1]);
  if (isLiteral || !attributes.every(({ type }) => type === 'date')) return;
  const order = context.snapshot.schema.definition.dateOrder;
  if (parseDate(node.text, order) || !parseDate(node.text, order === 'mdy' ? 'dmy' : 'mdy')) return;
  const [first, example] = order === 'mdy' ? ['month', '12/25/1839'] : ['day', '25/12/1839'];
  const wayOut = `Write it as ${example} or 1839-12-25. To search for the text, quote it.`;
  context.fail(node, `In this relation's dates the ${first} comes first. ${wayOut}`);
}

/** The ends of `1800-1850` or `1830s`. People write these of a year, whether it is kept as a date or as a number. */
function spanOfNumbers(text: string): [string, string] | undefined {
  if (/^\d{3}0s$/.test(text)) return [text.slice(0, 4), `${text.slice(0, 3)}9`];
  const [, low, high] = /^(\d+(?:\.\d+)?)[-–](\d+(?:\.\d+)?)$/.exec(text) ?? [];
  return low && high && Number(low) <= Number(high) ? [low, high] : undefined;
}

function keptWhole(attribute: Attribute): Attribute {
  return { ...attribute, separators: '' };
}

/** Over numbers and dates where the ends are such; else over words. */
async function rangeTerm(
  node: NodeOfKind<'range'>,
  attributes: readonly Attribute[],
  context: QueryContext,
): Promise<ValueTerm> {
  const { schema } = context.snapshot;
  const backwards = () => context.fail(node, 'This range runs backwards. Put its lower end first.');
  const pickers: ValuePicker[] = [];
  const ranged: Attribute[] = [];
  let unread = node.low ?? node.high!;
  let reversed = false;
  for (const attribute of attributes.filter(orderedType)) {
    const low = node.low && (await readBoundOrRelative(schema, attribute, node.low));
    const high = node.high && (await readBoundOrRelative(schema, attribute, node.high));
    if (low && node.high) unread = node.high;
    if ((node.low && !low) || (node.high && !high)) continue;
    if (low && high && low.low > high.high) reversed = true;
    else {
      pickers.push(intervalPicker(attribute, low, high));
      ranged.push(attribute);
    }
  }
  const textRange = { ends: [node.low, node.high].flatMap((end) => end?.text ?? []), isPhrase: false };
  if (pickers.length > 0) {
    const skipsText = attributes.some(({ type }) => type === 'string');
    return { attributes, phrases: [], pickers, ranged, ...(skipsText && { textRange }) };
  }
  if (reversed) backwards();

  const strings = attributes.filter((attribute) => !orderedType(attribute));
  if (strings.length === 0 && attributes.length > 0) {
    const { path, type } = attributes[0]!;
    const expected =
      type === 'date' ? 'dates, such as 1839, 1839-05-07 or "last month"' : 'numbers, such as 1839 or 2.5';
    context.fail(unread, `${path} holds ${expected}, but this is ${quoted(unread.text)}.`);
  }
  const phrases = [{ attributes: strings, words: [wordRangePattern(node) ?? backwards()] }];
  return { attributes, phrases, pickers, textRange };
}
