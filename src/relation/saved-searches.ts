import { join } from 'node:path';
import { NO_BYTES } from '../base/bytes.js';
import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { NAMES } from '../reading/names.js';
import { markOfContent } from '../reading/stamp.js';
import { decodeFile, toScannable } from '../records/encoding.js';
import { formatInstances } from '../records/format-record.js';
import { InputReader } from '../records/input.js';
import { type Entry, parseEntries } from '../records/parse-records.js';
import { patchRecord } from '../records/patch.js';
import { faultsIn } from '../records/rules.js';
import { parseSchema } from '../schema/parse-schema.js';
import { fold } from '../schema/words.js';
import { disk } from '../store/disk.js';
import type { Session } from './session.js';
import { refusal } from './writing/refusal.js';
import { withWriter } from './writing/write.js';

/** A query under a name, with how its result is to be shown. */
export interface SavedSearch {
  readonly name: string;
  readonly query: string;
  /** As `SearchOptions.sort`. */
  readonly sort?: readonly string[];
  /** The attributes of a table. */
  readonly columns?: readonly string[];
}

/** The file is written as records are, so it is read, and its comments are kept, by the same rules. */
const SCHEMA = parseSchema('Name required  Query  Sort*  Column*');

function readSearches(folder: string) {
  const path = join(folder, NAMES.searches);
  const expected = markOfContent(disk.stamp(path));
  const file = disk.readFile(path) ?? NO_BYTES;
  const bytes = Buffer.from(decodeFile(file).replace(/[^\n]$/, '$&\n'));
  const entries = parseEntries(SCHEMA, bytes).filter((entry) => entry.kind === 'record' && searchOf(entry).name);
  return { bytes, entries, expected, lineEnd: toScannable(file).lineEnd };
}

function searchOf({ fields }: Entry): Required<SavedSearch> {
  const texts = (name: string) => fields.flatMap(({ attribute, text }) => (attribute.name === name && text) || []);
  return {
    name: texts('Name')[0] ?? '',
    query: texts('Query')[0] ?? '',
    sort: texts('Sort'),
    columns: texts('Column'),
  };
}

export function savedSearches(folder: string): SavedSearch[] {
  return readSearches(folder).entries.map(searchOf);
}

/** Replaces the lines of the search of that name by what `edit` gives; it gets no entry if there is none yet. */
function rewrite(session: Session, name: string, edit: (bytes: Buffer, entry?: Entry) => string): Promise<void> {
  return withWriter(session, true, (writer) => {
    const { bytes, entries, expected, lineEnd } = readSearches(session.folder);
    const entry = entries.find((entry) => fold(searchOf(entry).name) === fold(name));
    const { start, end } = entry ?? { start: bytes.length, end: bytes.length };
    const own = bytes.subarray(start, end);
    const lines = edit(own, entry && parseEntries(SCHEMA, own)[0]);
    const [before, after] = [bytes.toString('utf8', 0, start), bytes.toString('utf8', end)];
    const gap = !entry && before !== '' && !before.endsWith('\n\n') ? '\n' : '';
    const text = before + gap + lines + (lines === '' ? after.replace(/^\n/, '') : after);
    const content = [Buffer.from(text.replaceAll('\n', lineEnd))];
    writer.commit([{ name: NAMES.searches, content, expected }], () => true);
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
