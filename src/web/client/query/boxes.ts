import { isPlainWord, printPictureTerm, printWord } from '../../../../grammar/query-printer.js';
import type { QueryNode } from '../../../../grammar/query-tree.js';
import { quoteForQuery } from '../../../../grammar/quotes.js';
import type { Attribute } from '../../../schema/schema.js';
import { joined, type Query, type Term } from './query.js';
import { termsAbout } from './terms.js';

/** A box to type in, as a view of a query. */
export interface TermBox {
  /** The terms that it owns, and the text that it shows for them. */
  read(query: Query): { readonly owned: readonly Term[]; readonly text: string };
  /** The query with this text in the box. */
  write(query: Query, text: string): Query;
}

/** A box from how it reads a query, and how it spells its text as terms. */
export function termBox(read: TermBox['read'], spell: (text: string) => string): TermBox {
  return { read, write: (query, text) => query.replace(read(query).owned, text.trim() && spell(text.trim())) };
}

/** Every word is only a word. Quotes around several keep them in a row, and a last `*` makes it a word's start. */
function spellWords(text: string): string[] {
  return [...text.matchAll(/["“„]([^"“”„]+)["”“](?=\s|$)|\S+/g)].map(([word, phrase]) => {
    if (phrase) return quoteForQuery(phrase);
    return word.endsWith('*') && isPlainWord(word.slice(0, -1)) ? word : printWord(word);
  });
}

/** Undefined for what is more than words. */
function shownWords(node: QueryNode | undefined): string | undefined {
  if (node?.kind === 'prefix') return isPlainWord(node.text) ? `${node.text}*` : undefined;
  if (node?.kind === 'text') {
    const isPhrase = node.quoted && (isPlainWord(node.text) || /\s/.test(node.text));
    return !isPhrase ? node.text : /["“”„]/.test(node.text) ? undefined : `"${node.text}"`;
  }
  const words = node?.kind === 'and' ? node.queries.map(shownWords) : [undefined];
  return words.includes(undefined) ? undefined : words.join(' ');
}

function readWords(candidates: readonly { term: Term; asks: QueryNode | undefined }[]) {
  const own = candidates.filter(({ asks }) => shownWords(asks));
  return { owned: own.map(({ term }) => term), text: own.map(({ asks }) => shownWords(asks)).join(' ') };
}

/** Words in any attribute. */
export const ANYWHERE_BOX = termBox(
  ({ terms }) => readWords(terms.map((term) => ({ term, asks: term.node }))),
  (text) => spellWords(text).join(' '),
);

/** Words in one attribute. */
export function wordsBox(attribute: Attribute): TermBox {
  const { path, separators } = attribute;
  if (separators === undefined || separators.includes(' ')) {
    const spell = (words: string[]) => (words.length > 1 ? `${path}:(${words.join(' ')})` : `${path}:${words[0]}`);
    return termBox(
      (query) => readWords(termsAbout(query, attribute)),
      (text) => spell(spellWords(text)),
    );
  }
  // A space is part of a word here, as in the shelf mark `F AUS 1`.
  const read = (query: Query) => {
    for (const { term, asks } of termsAbout(query, attribute)) {
      if (asks.kind === 'text') return { owned: [term], text: asks.text };
      if (asks.kind === 'prefix') return { owned: [term], text: `${asks.text}*` };
    }
    return { owned: [], text: '' };
  };
  return termBox(
    read,
    (text) => `${path}:${/\w.*\*$/.test(text) ? `${printWord(text.slice(0, -1))}*` : printWord(text)}`,
  );
}

/** All of the query but its picture terms. Unlike a form's box, it takes the query language. */
export const NARROWING_BOX = termBox(
  ({ wordTerms }) => ({ owned: wordTerms, text: joined(wordTerms) }),
  (text) => text,
);

/** The sentence of `shows:"…"`. */
export const SENTENCE_BOX: TermBox = {
  read(query) {
    const own = query.pictureTerm('shows');
    return { owned: own ? [own.term] : [], text: own?.node.arguments[0]?.value ?? '' };
  },
  write(query, text) {
    const { node, scope } = query.pictureTerm('shows') ?? {};
    const given = [{ value: text.trim(), quoted: true }, ...(node?.arguments.slice(1) ?? [])];
    return query.withPictureTerm('shows', text.trim() && printPictureTerm('shows', given, scope));
  },
};
