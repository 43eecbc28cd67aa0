import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { NAMES } from '../reading/names.js';
import { formatInstances } from '../records/format-record.js';
import { InputReader } from '../records/input.js';
import { type Entry, parseRecord } from '../records/parse-records.js';
import { patchRecord } from '../records/patch.js';
import { faultsIn } from '../records/rules.js';
import { parseSchema } from '../schema/parse-schema.js';
import { fold } from '../schema/words.js';
import type { Session } from './session.js';
import { readSideFile, rewriteSideFile, textsIn } from './side-file.js';
import { refusal } from './writing/refusal.js';

/** A query under a name, with how its result is to be shown. */
export interface SavedSearch {
  readonly name: string;
  readonly query: string;
  /** As `SearchOptions.sort`. */
  readonly sort?: readonly string[];
  /** The attributes of a table. */
  readonly columns?: readonly string[];
  /** Without it, a search with columns opens as a table, and any other as the catalog usually does. */
  readonly view?: 'grid' | 'table';
  /** The attributes whose values are counted beside the hits. */
  readonly facets?: readonly string[];
}

const SCHEMA = parseSchema('Name required  Query  Sort*  Column*  View choices "grid" "table"  Facet*');
const FILE = { name: NAMES.searches, schema: SCHEMA };

function searchOf(entry: Entry): SavedSearch {
  const view = (['grid', 'table'] as const).find((one) => one === fold(textsIn(entry, 'View')[0] ?? ''));
  const facets = textsIn(entry, 'Facet');
  return {
    name: textsIn(entry, 'Name')[0] ?? '',
    query: textsIn(entry, 'Query')[0] ?? '',
    sort: textsIn(entry, 'Sort'),
    columns: textsIn(entry, 'Column'),
    ...(view && { view }),
    ...(facets.length > 0 && { facets }),
  };
}

export function savedSearches(folder: string): SavedSearch[] {
  return readSideFile(folder, FILE)
    .entries.map(searchOf)
    .filter(({ name }) => name);
}

/** Replaces the lines of the search of that name by what `edit` gives; it gets no entry if there is none yet. */
function rewrite(session: Session, name: string, edit: (bytes: Buffer, entry?: Entry) => string): Promise<void> {
  return rewriteSideFile(session, FILE, (entries, bytes) => {
    const entry = entries.find((entry) => name && fold(searchOf(entry).name) === fold(name));
    if (!entry) return { added: [edit(Buffer.alloc(0))] };
    const own = bytes.subarray(entry.start, entry.end);
    return { changed: [[entry, edit(own, parseRecord(SCHEMA, own))]] };
  });
}

export async function saveSearch(session: Session, search: SavedSearch): Promise<void> {
  const { name, query = null, sort = null, columns = null, view = null, facets = null } = search;
  const reader = new InputReader(SCHEMA);
  const named = reader.named({ Name: name, Query: query, Sort: sort, Column: columns, View: view, Facet: facets });
  const instances = [...named.values()].flat();
  const faults = faultsIn(SCHEMA, SCHEMA.attributes, instances, undefined, reader.faults);
  if (faults.length > 0) throw refusal('Saved search', undefined, faults);
  await rewrite(session, instances[0]!.text, (bytes, entry) =>
    entry ? patchRecord(bytes, entry, named) : formatInstances(instances),
  );
}

export function deleteSearch(session: Session, name: string): Promise<void> {
  return rewrite(session, name, (_, entry) => {
    if (!entry) throw new QdbError('not-found', `There is no saved search ${quoted(name)}.`);
    return '';
  });
}
