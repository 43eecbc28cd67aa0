// Query trees for a program to ask. What a node holds is never read as syntax, so nothing has to be quoted.
import type { NodeOfKind, PictureArgument, QueryNode, Span } from './query-tree.js';

/** A node that was built has no place in any text. */
const NOWHERE: Span = { start: 0, end: 0 };

export const EVERY_RECORD: QueryNode = { kind: 'all', ...NOWHERE };

export function inAttribute(name: string, query: QueryNode): QueryNode {
  return { kind: 'scoped', attribute: { text: name, ...NOWHERE }, query, ...NOWHERE };
}

/** `Name:"text"`, or with the kind `whole`, `Name="text"`. */
export function valueQuery(kind: 'text' | 'whole', name: string, text: string): QueryNode {
  return inAttribute(name, { kind, text, ...(kind === 'text' && { quoted: true }), ...NOWHERE });
}

/** `word*` */
export function startOfWord(text: string): QueryNode {
  return { kind: 'prefix', text, ...NOWHERE };
}

export function allOf(queries: readonly QueryNode[]): QueryNode {
  return { kind: 'and', queries, ...NOWHERE };
}

export function anyOf(queries: readonly QueryNode[]): QueryNode {
  return { kind: 'or', queries, ...NOWHERE };
}

/** `has(Name)` */
export function having(name: string): QueryNode {
  return { kind: 'has', attribute: { text: name, ...NOWHERE }, ...NOWHERE };
}

/** `not has(Name)` */
export function lacking(name: string): QueryNode {
  return { kind: 'not', query: having(name), ...NOWHERE };
}

export type ArgumentInput = Pick<PictureArgument, 'name' | 'value' | 'percent'>;

export function pictureTerm(verb: NodeOfKind<'picture'>['verb'], given: readonly ArgumentInput[]): QueryNode {
  return { kind: 'picture', verb, arguments: given.map((one) => ({ ...one, quoted: false, ...NOWHERE })), ...NOWHERE };
}
