import { GrammarError } from '../../grammar/errors.js';
import { parseQuery } from '../../grammar/query.js';
import type { AttributeName, QueryNode } from '../../grammar/query-tree.js';
import type { Attribute, Schema } from '../schema/schema.js';

/** An attribute's name as a query has it, and the group in whose brackets it stands. */
export interface NameInQuery extends AttributeName {
  readonly within: Attribute | undefined;
}

function* namesUnder(schema: Schema, node: QueryNode, within?: Attribute): Generator<NameInQuery> {
  if (node.kind === 'and' || node.kind === 'or') for (const one of node.queries) yield* namesUnder(schema, one, within);
  if (node.kind === 'then') for (const one of [node.first, node.second]) yield* namesUnder(schema, one, within);
  if (node.kind === 'not') yield* namesUnder(schema, node.query, within);
  if (node.kind !== 'has' && node.kind !== 'scoped' && node.kind !== 'instance') return;
  yield { ...node.attribute, within };
  const [named] = schema.find(node.attribute.text, within);
  if (node.kind !== 'has' && named?.type === 'group') yield* namesUnder(schema, node.query, named);
}

/** The names that a query gives to attributes of this Schema. A faulty query has none. */
export async function namesInQuery(schema: Schema, query: string): Promise<NameInQuery[]> {
  const isBehindLink = (name: string) => name.split('.').some((part) => schema.find(part).some(({ link }) => link));
  try {
    const tree = await parseQuery(
      query,
      (name, around) =>
        schema.find(name).length > 0 ||
        isBehindLink(name) ||
        around.some(({ text, isRelation }) => isRelation || isBehindLink(text)),
    );
    return [...namesUnder(schema, tree)];
  } catch (error) {
    if (error instanceof GrammarError) return [];
    throw error;
  }
}

/** The start of a name that is this Schema's, with what it may mean. What follows a link is another relation's name. */
export function ownPartOf(schema: Schema, name: string, within?: Attribute) {
  for (let end = name.length; end > 0; end = name.lastIndexOf('.', end - 1)) {
    const start = name.slice(0, end);
    const meant = schema.find(start, within);
    if (meant.length > 0 && (end === name.length || meant[0]!.link)) return { start, meant };
  }
  return undefined;
}
