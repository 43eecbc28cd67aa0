import { groupBy } from '../../base/group-by.js';
import { quoted } from '../../base/text.js';
import { NAMES } from '../../reading/names.js';
import { Mapping } from '../../records/migration/mapping.js';
import { renamedName, renamedQuery } from '../../records/migration/rename-in-query.js';
import { namesInQuery, ownPartOf } from '../../records/names-in-query.js';
import { withSetting } from '../../schema/edit-schema.js';
import { parseSchema } from '../../schema/parse-schema.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { fold } from '../../schema/words.js';
import { type SavedSearch, savedSearches } from '../saved-searches.js';

/* A relation keeps queries in two places, and they follow a change of its names. */

/** The name in an order such as `-Year`. */
const WITHOUT_DIRECTION = /[^-+].*/s;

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
    names?.map((name) => name.replace(WITHOUT_DIRECTION, (bare) => renamedName(mapping, bare)));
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

/** The attributes' new full names by their old ones, if any differ. Two that become one cannot be told apart again. */
export function renamedPaths(mapping: Mapping): Record<string, string> | undefined {
  const sources = groupBy(mapping.before.all, (attribute) => mapping.targetOf(attribute));
  const pairs = [...sources].flatMap(([{ path }, [only, other]]) =>
    other || only!.path === path ? [] : [[only!.path, path]],
  );
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

/** As `renamedSearches`, for an undo that leads from the Schema `now` to that text. Later work may have ended some names. */
export function searchesRenamedBack(
  folder: string,
  now: Schema,
  text: string,
  renamed: Readonly<Record<string, string>>,
) {
  const then = parseSchema(text);
  const pairs = Object.entries(renamed).filter(([from, to]) => {
    const [source, target] = [now.find(from)[0], then.find(to)[0]];
    return source?.path === from && target?.path === to && (source.type === 'group') === (target.type === 'group');
  });
  return renamedSearches(folder, new Mapping(now, then, pairs, []));
}

/** A line for each query that names an attribute which goes. `old` is the Schema before any split. */
export async function strandedQueries(folder: string, old: Schema, mapping: Mapping): Promise<string[]> {
  const goes = ({ path }: Attribute) => {
    const split = mapping.before.all.find((one) => one.path === path);
    return !(split && mapping.targetOf(split)) && mapping.after.find(path).length === 0;
  };
  const lostIn = async (query: string, names: readonly string[] = []) => {
    const listed = names.map((name) => ({ text: WITHOUT_DIRECTION.exec(name)?.[0] ?? '', within: undefined }));
    const all = [...(await namesInQuery(old, query)), ...listed];
    const lost = all.flatMap(({ text, within }) => ownPartOf(old, text, within)?.meant ?? []).filter(goes);
    return [...new Set(lost.map(({ path }) => path))].join(', ');
  };
  const lines: string[] = [];
  const { public: was = '' } = old.definition;
  // A Public that the user has written anew is theirs to get right.
  const isCarried = mapping.after.definition.public === (await renamedQuery(mapping, was));
  const lost = isCarried && (await lostIn(was));
  if (lost) lines.push(`leave Public naming the former ${lost}: the public sees nothing until you mend it`);
  for (const { name, query, sort = [], columns = [], facets = [] } of savedSearches(folder)) {
    const lost = await lostIn(query, [...sort, ...columns, ...facets]);
    if (lost)
      lines.push(`leave the saved search ${quoted(name)} naming the former ${lost}: mend it in ${NAMES.searches}`);
  }
  return lines;
}
