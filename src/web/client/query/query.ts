import { printQuery } from '../../../../grammar/query-printer.js';
import type { NodeOfKind, PictureVerb, QueryNode } from '../../../../grammar/query-tree.js';
import type { Schema } from '../../../schema/schema.js';
import { parse } from './parser.js';

/** One of the things that a query asks for all at once. */
export interface Term {
  /** As it was typed. */
  readonly text: string;
  /** Absent for text that cannot be read, which is kept as it is. */
  readonly node?: QueryNode | undefined;
  /** It needs brackets beside another term, as `rome or venice` does. */
  readonly isLoose?: boolean;
  /** What stood between it and the term before, and which term that was. */
  readonly gap?: { readonly text: string; readonly after: Term } | undefined;
}

/** A `like(…)`, `color(…)` or the like that ranks the hits, as the tool of its verb sees it. */
export interface PictureTerm {
  readonly node: NodeOfKind<'picture'>;
  /** The attribute that it searches, if it names one. */
  readonly scope?: string | undefined;
  /** The node with that name before it. */
  readonly whole: QueryNode;
  /** The term that it is, or that holds it beside others under `or` or `then`. */
  readonly term: Term;
}

/** How many words from each end of a query with a mistake are tried, to find the sound terms around it. */
const MOST_TRIES = 40;

/** What `and`, `or` or `then` joins. */
export function operandsOf(node: QueryNode): readonly QueryNode[] {
  return node.kind === 'then' ? [node.first, node.second] : 'queries' in node ? node.queries : [];
}

function picturesIn(whole: QueryNode, term: Term): PictureTerm[] {
  if (whole.kind === 'picture') return [{ node: whole, whole, term }];
  if (whole.kind === 'scoped' && whole.query.kind === 'picture') {
    return [{ node: whole.query, scope: whole.attribute.text, whole, term }];
  }
  return operandsOf(whole).flatMap((operand) => picturesIn(operand, term));
}

interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly node?: QueryNode;
}

function stretchesOf(tree: QueryNode): Stretch[] {
  const nodes = tree.kind === 'and' ? tree.queries : [tree];
  return nodes.filter(({ kind }) => kind !== 'all').map((node) => ({ start: node.start, end: node.end, node }));
}

/** The sound terms at the start and at the end of a text with a mistake, and between them all the rest as one. */
function stretchesAround(text: string, schema: Schema): Stretch[] {
  const words = [...text.matchAll(/\S+/g)].map(({ index, 0: word }) => ({ start: index, end: index + word.length }));
  const treeOf = (from: number, to: number) => {
    const { start } = words[from]!;
    const tree = parse(' '.repeat(start) + text.slice(start, words[to - 1]!.end), schema);
    return typeof tree === 'string' ? undefined : tree;
  };
  let first = Math.min(words.length - 1, MOST_TRIES);
  while (first > 0 && !treeOf(0, first)) first--;
  let last = Math.max(first + 1, words.length - MOST_TRIES);
  while (last < words.length && !treeOf(last, words.length)) last++;
  return [
    ...(first > 0 ? stretchesOf(treeOf(0, first)!) : []),
    { start: words[first]!.start, end: words[last - 1]!.end },
    ...(last < words.length ? stretchesOf(treeOf(last, words.length)!) : []),
  ];
}

/** Terms that stood side by side are joined as they were typed, and others by `and`. */
export function joined(terms: readonly Term[]): string {
  const piece = ({ text, isLoose, gap }: Term, at: number) =>
    (at === 0 ? '' : gap && gap.after === terms[at - 1] ? gap.text : ' and ') +
    (isLoose && terms.length > 1 ? `(${text})` : text);
  return terms.map(piece).join('');
}

/** A tree with one node replaced by another, or taken out. */
function edited(tree: QueryNode, old: QueryNode, next: QueryNode | undefined): QueryNode | undefined {
  if (tree === old) return next;
  if (operandsOf(tree).length === 0) return tree;
  const queries = operandsOf(tree).flatMap((operand) => edited(operand, old, next) ?? []);
  if (queries.length === 1) return queries[0];
  return tree.kind === 'then' ? { ...tree, first: queries[0]!, second: queries[1]! } : { ...tree, ...{ queries } };
}

/** The stretch that goes when a node is taken out of a tree: the node, and one operator beside it. */
function withOperator(tree: QueryNode, node: QueryNode): Stretch | undefined {
  const operands = operandsOf(tree);
  const at = operands.indexOf(node);
  if (at < 0) return operands.map((operand) => withOperator(operand, node)).find(Boolean);
  return at === 0 ? { start: node.start, end: operands[1]!.start } : { start: operands[at - 1]!.end, end: node.end };
}

/**
 * The one model of a query. The box shows its text, and every other control reads its own terms from it and gives
 * a new query in which only those differ. The other terms keep the spelling in which they were typed.
 */
export class Query {
  readonly terms: readonly Term[];
  readonly pictureTerms: readonly PictureTerm[];
  /** `unread` lasts until the parser is loaded. Until then the whole text is one term. */
  readonly state: 'sound' | 'mistake' | 'unread';

  constructor(
    readonly text: string,
    readonly schema: Schema,
  ) {
    const tree = parse(text, schema);
    this.state = typeof tree === 'string' ? tree : 'sound';
    const terms: Term[] = [];
    if (tree === 'unread') terms.push({ text, isLoose: true });
    else {
      const stretches = tree === 'mistake' ? stretchesAround(text, schema) : stretchesOf(tree);
      for (const [at, { start, end, node }] of stretches.entries()) {
        const gap = at > 0 ? { text: text.slice(stretches[at - 1]!.end, start), after: terms[at - 1]! } : undefined;
        const isLoose = tree !== 'mistake' && node!.kind !== 'and' && operandsOf(node!)[0]?.start === start;
        terms.push({ text: text.slice(start, end), node, isLoose, gap });
      }
    }
    this.terms = terms;
    this.pictureTerms = terms.flatMap((term) => (term.node ? picturesIn(term.node, term) : []));
  }

  /** The terms that hold no picture term. */
  get wordTerms(): Term[] {
    return this.terms.filter((term) => !this.pictureTerms.some((one) => one.term === term));
  }

  /** The one that the tool of this verb works on. */
  pictureTerm(verb: PictureVerb): PictureTerm | undefined {
    return this.pictureTerms.find(({ node }) => node.verb === verb);
  }

  /** With the terms of `text`, which may be empty, in place of those that a control owns. */
  replace(owned: readonly Term[], text: string): Query {
    const given = new Query(text.trim(), this.schema);
    const added = given.state === 'unread' ? [{ text: given.text }] : given.terms;
    const terms = this.terms.filter((term) => !owned.includes(term));
    terms.splice(this.#placeFor(owned, given), 0, ...added);
    const next = new Query(joined(terms), this.schema);

    // A few spellings depend on their neighbours: `And the Sea` has three words only at the start of a query.
    const printed = (some: readonly Term[]) => some.map(({ node }) => node && printQuery(node));
    const meant = printed(terms);
    if (meant.includes(undefined) || next.state === 'unread' || printed(next.terms).join() === meant.join())
      return next;
    const isJoin = ({ node }: Term) => operandsOf(node!).length > 0;
    return new Query(joined(terms.map((term, at) => ({ text: meant[at]!, isLoose: isJoin(term) }))), this.schema);
  }

  /** With this picture term, or none, in place of the one that its tool works on. That keeps its place in the tree. */
  withPictureTerm(verb: PictureVerb, text: string): Query {
    const { term, whole } = this.pictureTerm(verb) ?? {};
    if (!term || !whole || term.node === whole) return this.replace(term ? [term] : [], text);
    const tree = term.node!;
    const cut = text ? whole : withOperator(tree, whole)!;
    const spliced = this.text.slice(tree.start, cut.start) + text + this.text.slice(cut.end, tree.end);
    const meant = printQuery(edited(tree, whole, new Query(text, this.schema).terms[0]?.node)!);
    const read = parse(spliced, this.schema);
    return this.replace([term], typeof read !== 'string' && printQuery(read) === meant ? spliced : meant);
  }

  /** Where the owned terms stood. New words go before the pictures, and nothing goes behind an open quote or bracket. */
  #placeFor(owned: readonly Term[], given: Query): number {
    const own = this.terms.findIndex((term) => owned.includes(term));
    if (own >= 0) return own;
    if (this.state === 'mistake') return 0;
    const [picture] = this.pictureTerms;
    return picture && given.pictureTerms.length === 0 ? this.terms.indexOf(picture.term) : this.terms.length;
  }
}
