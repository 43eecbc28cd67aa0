import type { Mapping } from '../../records/migration/mapping.js';
import { renamedName, renamedQuery } from '../../records/migration/rename-in-query.js';
import { withSetting } from '../../schema/edit-schema.js';
import { parseSchema } from '../../schema/parse-schema.js';
import type { Schema } from '../../schema/schema.js';
import { fold } from '../../schema/words.js';
import { type SavedSearch, savedSearches } from '../saved-searches.js';

/* A relation keeps queries in two places, and they follow a change of its names. */

/** The new Schema with the new names in its `Public`, unless the user has written another one. */
export async function withPublicRenamed(mapping: Mapping): Promise<Schema> {
  const { before, after } = mapping;
  const query = after.definition.public;
  const renamed = query === before.definition.public && query && (await renamedQuery(mapping, query));
  return renamed && renamed !== query ? parseSchema(withSetting(after.text, 'Public', renamed)) : after;
}

/** The saved searches that have a name in them which changes, as they are to be. */
export async function renamedSearches(folder: string, mapping: Mapping): Promise<SavedSearch[]> {
  const inList = (names: readonly string[] | undefined) =>
    names?.map((name) => name.replace(/[^-+].*/s, (bare) => renamedName(mapping, bare)));
  const [renamed, seen]: [SavedSearch[], Set<string>] = [[], new Set()];
  for (const search of savedSearches(folder)) {
    // Of two under one name, only the first can be saved.
    if (seen.has(fold(search.name))) continue;
    seen.add(fold(search.name));
    const query = await renamedQuery(mapping, search.query);
    const now = {
      ...search,
      query,
      sort: inList(search.sort),
      columns: inList(search.columns),
      facets: inList(search.facets),
    };
    if (JSON.stringify(now) !== JSON.stringify(search)) renamed.push(now);
  }
  return renamed;
}
