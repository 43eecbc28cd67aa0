import type { Attribute } from '../../schema/schema.js';
import { namesInQuery, ownPartOf } from '../names-in-query.js';
import type { Mapping } from './mapping.js';

/** What a name is now, such as `Title` or `Maker.Born`. It stays if it still means the same, or never meant anything. */
export function renamedName(mapping: Mapping, name: string, within?: Attribute): string {
  const own = ownPartOf(mapping.before, name, within);
  const target = own?.meant.length === 1 ? mapping.targetOf(own.meant[0]!) : undefined;
  if (!own || !target) return name;
  const newGroup = within && mapping.targetOf(within);
  const now = mapping.after.find(own.start, newGroup);
  if (now.length === 1 && now[0] === target) return name;
  const isInGroup = newGroup && target.path.startsWith(`${newGroup.path}.`);
  return target.path.slice(isInGroup ? newGroup.path.length + 1 : 0) + name.slice(own.start.length);
}

/** A query for the old Schema, with the names of the new one. The rest stays as typed, and so does a faulty query. */
export async function renamedQuery(mapping: Mapping, query: string): Promise<string> {
  const lastFirst = (await namesInQuery(mapping.before, query)).sort((a, b) => b.start - a.start);
  return lastFirst.reduce(
    (now, { start, end, text, within }) => now.slice(0, start) + renamedName(mapping, text, within) + now.slice(end),
    query,
  );
}
