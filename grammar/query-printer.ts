import { looksNumeric } from './query-terms.js';
import { isColonVerb, type NodeOfKind, type PictureArgument, type QueryNode, type RangeEnd } from './query-tree.js';
import { quoteForQuery } from './quotes.js';

/** A word that is only a word, whatever stands around it. */
export function isPlainWord(text: string): boolean {
  const isOperator = /^(?:and|or|not|then|only)$/i.test(text);
  return !isOperator && !text.includes('..') && /^[[\p{L}\p{N}][\p{L}\p{M}\p{N}_'’.,;?&\]-]*$/u.test(text);
}

export function printWord(text: string): string {
  return isPlainWord(text) ? text : quoteForQuery(text);
}

function printEnd({ text }: Pick<RangeEnd, 'text'>): string {
  return looksNumeric(text) && !/^[-+.]|\.\.|\.$/.test(text) ? text : quoteForQuery(text);
}

type End = Pick<RangeEnd, 'text' | 'included'>;

/** `1800..1850`, or with one end `>=1800`. */
export function printRange(low: End | undefined, high: End | undefined): string {
  if (low && high) return `${printEnd(low)}..${printEnd(high)}`;
  const end = (low ?? high)!;
  return `${low ? '>' : '<'}${end.included ? '=' : ''}${looksNumeric(end.text) ? end.text : printEnd(end)}`;
}

export type PrintedArgument = Pick<PictureArgument, 'name' | 'value' | 'percent'> & { readonly quoted?: boolean };

function printArgument({ name, value, quoted, percent }: PrintedArgument): string {
  // The name of a region may need quotes of its own, as in `#17/"boat, red"`.
  const [, record, region] = /^(#[\d.]+\/)(.*)$/s.exec(value) ?? [];
  const bare = record && !/^[\p{L}\p{N}_-]+$/u.test(region!) ? record + quoteForQuery(region!) : value;
  const share = percent === undefined ? '' : ` ${percent}%`;
  return (name === undefined ? '' : `${name}=`) + (quoted ? quoteForQuery(value) : bare) + share;
}

/** With `scope`, the term searches the pictures of that attribute. */
export function printPictureTerm(
  verb: NodeOfKind<'picture'>['verb'],
  given: readonly PrintedArgument[],
  scope?: string,
): string {
  const list = given.map(printArgument).join(', ');
  if (!isColonVerb(verb)) return `${scope ? `${scope}:` : ''}${verb}(${list})`;
  const isShort = given.length === 1 && /^(?:".*"|#[\d.]+(?:\/[\w-]+)?)$/s.test(list);
  const term = isShort ? `${verb}:${list}` : `${verb}:(${list})`;
  return scope ? `${scope}:(${term})` : term;
}

const isJoin = ({ kind }: QueryNode) => kind === 'and' || kind === 'or' || kind === 'then';

function operand(node: QueryNode): string {
  return isJoin(node) ? `(${printQuery(node)})` : printQuery(node);
}

function printScoped({ attribute: { text: name }, query }: NodeOfKind<'scoped' | 'instance'>): string {
  if (query.kind === 'picture') return printPictureTerm(query.verb, query.arguments, name);
  const inner = printQuery(query);
  if (query.kind === 'whole' || (query.kind === 'range' && !(query.low && query.high))) return name + inner;
  return ['text', 'prefix', 'near', 'range'].includes(query.kind) ? `${name}:${inner}` : `${name}:(${inner})`;
}

/** A text that means what the tree does. It uses no spelling whose meaning depends on the terms around it. */
export function printQuery(node: QueryNode): string {
  switch (node.kind) {
    case 'all':
      return '*';
    case 'record':
      return `#${node.id}`;
    case 'text':
      return node.quoted ? quoteForQuery(node.text) : printWord(node.text);
    case 'prefix':
      return `${printWord(node.text)}*`;
    case 'near':
      return `${printWord(node.text)}~`;
    case 'regex':
      return `/${node.pattern}/`;
    case 'range':
      return printRange(node.low, node.high);
    case 'whole':
      return `=${quoteForQuery(node.text)}`;
    case 'scoped':
      return printScoped(node);
    case 'instance':
      return `${node.attribute.text}(${printQuery(node.query)})`;
    case 'linked':
      return `linked:${quoteForQuery(node.relation.text)}(${printQuery(node.query)})`;
    case 'has':
      return `has(${node.attribute.text})`;
    case 'not':
      return `not ${node.query.kind === 'not' ? `(${printQuery(node.query)})` : operand(node.query)}`;
    case 'and':
    case 'or':
      return node.queries.map(operand).join(` ${node.kind} `);
    case 'then':
      return `${operand(node.first)} ${node.only ? 'then only' : 'then'} ${operand(node.second)}`;
    case 'picture':
      return printPictureTerm(node.verb, node.arguments);
  }
}
