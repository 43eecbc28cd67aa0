import { groupBy } from '../base/group-by.js';
import type { Attribute } from '../schema/schema.js';
import type { ApiLink } from './api.js';

const byValue = new WeakMap<readonly ApiLink[], Map<string, ApiLink[]>>();

/** Where one value of an attribute leads. Undefined unless it is a link to a relation that is served. The list may not change. */
export function linkAmong(links: readonly ApiLink[] | undefined, { path }: Pick<Attribute, 'path'>, key: string) {
  if (!links) return undefined;
  const known = byValue.get(links) ?? groupBy(links, (link) => `${link.attribute} ${link.key}`);
  byValue.set(links, known);
  return known.get(`${path} ${key}`)?.[0];
}
