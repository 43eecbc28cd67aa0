import { GrammarError } from '../../../grammar/errors.js';
import { parseQuery } from '../../../grammar/query.js';
import type { AttributeName, QueryNode } from '../../../grammar/query-tree.js';
import type { Attribute } from '../../schema/schema.js';
import type { Mapping } from './mapping.js';

/** What a name is now, such as `Title` or `Maker.Born`. It stays if it still means the same, or never meant anything. */
export function renamedName(mapping: Mapping, name: string, within?: Attribute): string {
  const { before, after } = mapping;
  const newGroup = within && mapping.targetOf(within);
  // What follows a link is another relation's name.
  for (let end = name.length; end > 0; end = name.lastIndexOf('.', end - 1)) {
    const start = name.slice(0, end);
    const meant = before.find(start, within);
    if (meant.length === 0 || (end < name.length && !meant[0]!.link)) continue;
    const target = meant.length === 1 ? mapping.targetOf(meant[0]!) : undefined;
    const now = after.find(start, newGroup);
    if (!target || (now.length === 1 && now[0] === target)) return name;
    const isInGroup = newGroup && target.path.startsWith(`${newGroup.path}.`);
    return target.path.slice(isInGroup ? newGroup.path.length + 1 : 0) + name.slice(end);
  }
  return name;
}

function* renamesIn(mapping: Mapping, node: QueryNode, within?: Attribute): Generator<AttributeName> {
  if (node.kind === 'and' || node.kind === 'or') for (const one of node.queries) yield* renamesIn(mapping, one, within);
  if (node.kind === 'then') for (const one of [node.first, node.second]) yield* renamesIn(mapping, one, within);
  if (node.kind === 'not') yield* renamesIn(mapping, node.query, within);
  if (node.kind !== 'has' && node.kind !== 'scoped' && node.kind !== 'instance') return;
  yield { ...node.attribute, text: renamedName(mapping, node.attribute.text, within) };
  const [named] = mapping.before.find(node.attribute.text, within);
  if (node.kind !== 'has' && named?.type === 'group') yield* renamesIn(mapping, node.query, named);
}

/** A query for the old Schema, with the names of the new one. The rest stays as typed, and so does a faulty query. */
export async function renamedQuery(mapping: Mapping, query: string): Promise<string> {
  const { before } = mapping;
  const isBehindLink = (name: string) => name.split('.').some((part) => before.find(part).some(({ link }) => link));
  try {
    const tree = await parseQuery(
      query,
      (name, around) =>
        before.find(name).length > 0 ||
        isBehindLink(name) ||
        around.some(({ text, isRelation }) => isRelation || isBehindLink(text)),
    );
    const lastFirst = [...renamesIn(mapping, tree)].sort((a, b) => b.start - a.start);
    return lastFirst.reduce((text, name) => text.slice(0, name.start) + name.text + text.slice(name.end), query);
  } catch (error) {
    if (error instanceof GrammarError) return query;
    throw error;
  }
}
