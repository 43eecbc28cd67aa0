import { GrammarError } from '../../../../grammar/errors.js';
import { scanQuery } from '../../../../grammar/query.js';
import { parseTokens } from '../../../../grammar/query-parser.js';
import type { Enclosure, NodeOfKind, QueryNode } from '../../../../grammar/query-tree.js';
import { quoteForQuery } from '../../../../grammar/quotes.js';
import type { Attribute, Schema } from '../../../schema/schema.js';

/** One of the things that a query asks for all at once. */
export interface Term {
  /** Safe to join to others by `and`. */
  readonly text: string;
  /** Absent where the query has a mistake, and is kept as it was typed. */
  readonly node?: QueryNode;
  /** What stood between it and the term before, and which term that was. */
  readonly gap?: { readonly text: string; readonly after: QueryNode };
}

/** A `like`, `color` or `draw`, with the attribute that it searches if it names one. */
export interface PictureTerm {
  readonly node: NodeOfKind<'picture'>;
  readonly scope?: string | undefined;
}

function needsBrackets(node: QueryNode): boolean {
  const first = node.kind === 'then' ? node.first : node.kind === 'or' ? node.queries[0] : undefined;
  return first?.start === node.start;
}

/** What lies behind a link is for the server to judge. Here it only must not be taken for a mistake. */
function mayBeAttribute(schema: Schema, name: string, around: readonly Enclosure[]): boolean {
  const leadsOn = (text: string) =>
    text.split('.').some((_, at, parts) => schema.find(parts.slice(0, at + 1).join('.')).some(({ link }) => link));
  return schema.find(name).length > 0 || leadsOn(name) || around.some((one) => one.isRelation || leadsOn(one.text));
}

/** Takes a query apart at its outermost `and`, so that a control can change its own term and leave the rest. */
export function termsOf(query: string, schema: Schema): Term[] {
  let tree: QueryNode;
  try {
    const tokens = scanQuery(query, (name, around) => mayBeAttribute(schema, name, around));
    if (tokens.length === 0) return [];
    tree = parseTokens(tokens);
  } catch (error) {
    if (error instanceof GrammarError) return [{ text: query }];
    throw error;
  }
  const nodes = (tree.kind === 'and' ? tree.queries : [tree]).filter(({ kind }) => kind !== 'all');
  return nodes.map((node, at) => {
    const text = query.slice(node.start, node.end);
    const after = nodes[at - 1];
    const gap = after && { text: query.slice(after.end, node.start), after };
    return { text: needsBrackets(node) ? `(${text})` : text, node, gap };
  });
}

/** Terms that stood side by side are joined as they were typed, and others by `and`. */
export function joined(terms: readonly (Term | string)[]): string {
  const all = terms.map((term): Term => (typeof term === 'string' ? { text: term } : term)).filter(({ text }) => text);
  return all
    .map(({ text, gap }, at) => (at === 0 ? '' : gap && gap.after === all[at - 1]!.node ? gap.text : ' and ') + text)
    .join('');
}

export function asPictureTerm({ node }: Term): PictureTerm | undefined {
  if (node?.kind === 'picture') return { node };
  const isScoped = node?.kind === 'scoped' && node.query.kind === 'picture';
  return isScoped ? { node: node.query as PictureTerm['node'], scope: node.attribute.text } : undefined;
}

export function wordTerms(terms: readonly Term[]): Term[] {
  return terms.filter((term) => !asPictureTerm(term));
}

/** The attribute of `Title:…`, `Title="…"` or `Width>…`, unless the name could mean several. */
export function attributeOf({ node }: Term, schema: Schema): Attribute | undefined {
  const found = node?.kind === 'scoped' ? schema.find(node.attribute.text) : [];
  return found.length === 1 ? found[0] : undefined;
}

/** The value of `Title="…"`. */
export function wholeValueOf({ node }: Term): string | undefined {
  return node?.kind === 'scoped' && node.query.kind === 'whole' ? node.query.text : undefined;
}

/** The name in `Subject(under:"…")`, if the term is such a one of this link. */
export function underNameOf({ node }: Term, link: Attribute, schema: Schema): string | undefined {
  if (node?.kind !== 'instance' || schema.find(node.attribute.text)[0] !== link) return undefined;
  const { query } = node;
  const isUnder = query.kind === 'scoped' && query.attribute.text.toLowerCase() === 'under';
  return isUnder && query.query.kind === 'text' ? query.query.text : undefined;
}

/** Line ends count as spaces when values are compared, and the query box has only one line. */
export function wholeValueText({ path }: Attribute, value: string): string {
  return `${path}=${quoteForQuery(value.replace(/\s+/g, ' '))}`;
}
