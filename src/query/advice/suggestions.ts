import { isQuote, quoteForQuery } from '../../../grammar/quotes.js';
import { groupBy } from '../../base/group-by.js';
import { exactWord } from '../../keywords/dictionary.js';
import { type WordSpan, wordSpans } from '../../schema/words.js';
import type { QuerySource } from '../context.js';
import { type PlacedTerm, type Plan, positiveTerms, valueTermsOf } from '../plan.js';
import { isUsed, nearestWords } from './near-words.js';

/** A word of the relation that is near to one of a query that found nothing. */
export interface Suggestion {
  /** The query's word, which no record has. */
  readonly typed: string;
  readonly word: string;
  /** How many records have it, in the attribute that the query named. */
  readonly count: number;
  /** The query with this word in place, and with the first suggestion for each other word. */
  readonly query: string;
}

const MOST_FOR_A_WORD = 3;
/** A pasted paragraph is not worth a search for each of its words. */
const MOST_WORDS = 8;
const SHORTEST_WORD = 3;
const LONGEST_WORD = 100;

/** A word of the query that matches nothing, by its place there, and what could stand in that place. */
interface Misspelling {
  readonly start: number;
  readonly end: number;
  readonly choices: readonly { word: string; count: number; written: string }[];
}

/** A word as it can stand in a term. Undefined if it needs quotes, and only a part of the term is replaced. */
function writtenForm(word: string, isQuoted: boolean, isWholeTerm: boolean): string | undefined {
  if (isQuoted) return quoteForQuery(word).slice(1, -1);
  const isOperator = isWholeTerm && /^(?:and|or|not|then|only)$/.test(word);
  if (!isOperator && /^[\p{L}\p{M}]+$/u.test(word)) return word;
  return isWholeTerm ? quoteForQuery(word) : undefined;
}

/** The terms are all of one place in the query, and may be put to several relations. */
function misspellingsIn(query: string, terms: readonly PlacedTerm[]): Misspelling[] {
  const { node } = terms[0]!.term;
  const searched = terms.map(({ source, term }) => ({ snapshot: source.snapshot, attributes: term.attributes }));
  if (node.kind !== 'text' && node.kind !== 'whole') return [];
  const offset = query.lastIndexOf(node.text, node.end - node.text.length);
  if (offset < node.start) return [];
  const isQuoted = isQuote(query[offset - 1]);
  const isMissing = ({ word }: WordSpan) => {
    // A number or a code that is one digit off is another thing, and no misspelling.
    if (word.length < SHORTEST_WORD || word.length > LONGEST_WORD || /\d/.test(word)) return false;
    return terms.every(({ source, term }) => {
      const withForms = term.phrases.flatMap(({ words }) => words).find(({ anyOf }) => anyOf?.[0]?.word === word);
      return !isUsed(source.snapshot, term.attributes, withForms ?? exactWord(word));
    });
  };
  const separators = new Set(searched.flatMap(({ attributes }) => attributes.map((one) => one.separators)));
  const spans = wordSpans(node.text, separators.size === 1 ? [...separators][0] : undefined).slice(0, MOST_WORDS);
  return spans.filter(isMissing).map(({ word, start, end }) => ({
    start: offset + start,
    end: offset + end,
    choices: nearestWords(searched, word)
      .flatMap((near) => {
        const written = writtenForm(near.word, isQuoted, end - start === node.text.length);
        return written === undefined ? [] : { ...near, written };
      })
      .slice(0, MOST_FOR_A_WORD),
  }));
}

export function suggestionsFor(source: QuerySource, query: string, plan: Plan): Suggestion[] {
  // A link, or a name that means several groups, gives several terms from one place in the query.
  const byPlace = groupBy(valueTermsOf({ source, plan }, positiveTerms), ({ term }) => term.node);
  const misspellings = [...byPlace.values()]
    .slice(0, MOST_WORDS)
    .flatMap((terms) => misspellingsIn(query, terms))
    .filter(({ choices }) => choices.length > 0)
    .sort((a, b) => a.start - b.start);
  return misspellings.flatMap((own) =>
    own.choices.map(({ word, count, written }) => ({
      typed: query.slice(own.start, own.end),
      word,
      count,
      query: misspellings.reduceRight(
        (text, one) =>
          text.slice(0, one.start) + (one === own ? written : one.choices[0]!.written) + text.slice(one.end),
        query,
      ),
    })),
  );
}
