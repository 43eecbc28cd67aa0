import type { QueryNode } from '../../../../grammar/query-tree.js';
import { quoteForQuery } from '../../../../grammar/quotes.js';
import { type Attribute, nameKey, type Schema } from '../../../schema/schema.js';
import { fold } from '../../../schema/words.js';
import { operandsOf, type Query, type Term } from './query.js';

/** A term about one attribute, and what it asks there: the `…` of `Title:…`, `Title="…"` or `Width>…`. */
export interface AttributeTerm {
  readonly term: Term;
  readonly asks: QueryNode;
}

/** The attribute may lie behind a link. A name that could mean several attributes is none of theirs. */
export function termsAbout({ terms, schema }: Query, attribute: Attribute): AttributeTerm[] {
  return terms.flatMap((term) => {
    if (term.node?.kind !== 'scoped') return [];
    const name = term.node.attribute.text;
    const found = schema.find(name);
    const isOwn =
      found.length > 0 ? found.length === 1 && found[0] === attribute : nameKey(name) === nameKey(attribute.path);
    return isOwn ? { term, asks: term.node.query } : [];
  });
}

/** The terms `Title="…"`, which a facet owns. */
export function chosenValues(query: Query, attribute: Attribute): { term: Term; value: string }[] {
  return termsAbout(query, attribute).flatMap(({ term, asks }) =>
    asks.kind === 'whole' ? { term, value: asks.text } : [],
  );
}

/** Line ends count as spaces when values are compared, and the query box has only one line. */
export function wholeValueText({ path }: Attribute, value: string): string {
  return `${path}=${quoteForQuery(value.replace(/\s+/g, ' '))}`;
}

/** With a facet's value chosen, or no longer chosen. */
export function withValueToggled(query: Query, attribute: Attribute, value: string): Query {
  const own = chosenValues(query, attribute).flatMap((one) => (fold(one.value) === fold(value) ? one.term : []));
  return query.replace(own, own.length > 0 ? '' : wholeValueText(attribute, value));
}

/** The name in `Subject(under:"…")`, if the term is such a one of this link. */
export function underNameOf({ node }: Term, link: Attribute, schema: Schema): string | undefined {
  if (node?.kind !== 'instance' || schema.find(node.attribute.text)[0] !== link) return undefined;
  const { query } = node;
  const isUnder = query.kind === 'scoped' && query.attribute.text.toLowerCase() === 'under';
  return isUnder && query.query.kind === 'text' ? query.query.text : undefined;
}

/** Whether the query looks for words, which some hits then match better than others. A number or a date is no word. */
export function asksForWords({ terms, schema }: Query): boolean {
  const hasWords = (node: QueryNode): boolean => {
    if (node.kind !== 'scoped' && node.kind !== 'instance') {
      return ['text', 'prefix', 'near', 'regex'].includes(node.kind) || operandsOf(node).some(hasWords);
    }
    const named = schema.find(node.attribute.text);
    const isValue = named[0] ? named.every(isOrdered) : node.attribute.text.toLowerCase() === 'under';
    return !isValue && hasWords(node.query);
  };
  return terms.some(({ node }) => node && hasWords(node));
}

/** Whether its values are numbers or dates, so that a range of them makes sense. */
export function isOrdered({ type, link }: Attribute): boolean {
  return !link && (type === 'integer' || type === 'real' || type === 'date');
}
