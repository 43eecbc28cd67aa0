import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { NAMES } from '../reading/names.js';
import { formatInstances } from '../records/format-record.js';
import { InputReader } from '../records/input.js';
import { type Entry, parseEntries } from '../records/parse-records.js';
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
}

const SCHEMA = parseSchema('Name required  Query  Sort*  Column*');
const FILE = { name: NAMES.searches, schema: SCHEMA };

function searchOf(entry: Entry): Required<SavedSearch> {
  return {
    name: textsIn(entry, 'Name')[0] ?? '',
    query: textsIn(entry, 'Query')[0] ?? '',
    sort: textsIn(entry, 'Sort'),
    columns: textsIn(entry, 'Column'),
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
    return { changed: [[entry, edit(own, parseEntries(SCHEMA, own)[0])]] };
  });
}

export async function saveSearch(session: Session, { name, query, sort, columns }: SavedSearch): Promise<void> {
  const reader = new InputReader(SCHEMA);
  const named = reader.named({ Name: name, Query: query ?? null, Sort: sort ?? null, Column: columns ?? null });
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
