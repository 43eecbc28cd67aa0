import { lacking, valueQuery } from '../../grammar/query-builder.js';
import { joined } from '../../grammar/query-shapes.js';
import { QdbError } from '../base/errors.js';
import type { StoredRecord } from '../records/stored-record.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import { parseRegion } from '../schema/region.js';
import { nameKey } from '../schema/schema.js';

/** More keys than this are looked for in one pass over the records, not one by one. */
const MOST_LOOKED_UP = 200;
const MOST_NAMED = 5;

/** A picture of a catalog, or with `part`, one of its sub-parts. */
export interface PictureOrPart {
  readonly record: StoredRecord;
  readonly part?: string | undefined;
}

export function valuesOf(record: StoredRecord, name: 'Key' | 'Image' | 'Keywords' | 'Part'): string[] {
  return [record.values[name] ?? []].flat() as string[];
}

/** A record that was typed in without a key goes by its picture's path. */
export function keyOf(record: StoredRecord): string {
  return valuesOf(record, 'Key')[0] ?? valuesOf(record, 'Image')[0] ?? `#${record.id}`;
}

export function partNames(record: StoredRecord): string[] {
  return valuesOf(record, 'Part').flatMap((text) => parseRegion(text)?.name ?? []);
}

export function partKeys(record: StoredRecord): string[] {
  return partNames(record).map((name) => `${keyOf(record)}/${name}`);
}

/** A record's regions, but for the one of that name. */
export function otherParts(record: StoredRecord, name: string): string[] {
  return valuesOf(record, 'Part').filter((text) => nameKey(parseRegion(text)?.name ?? '') !== nameKey(name));
}

/** The index is blind to case, and knows nothing of the records that go by their picture's path. */
async function candidatesFor(relation: Relation, keys: readonly string[]): Promise<AsyncIterable<StoredRecord>> {
  if (keys.length > MOST_LOOKED_UP) return relation.stream();
  const terms = keys.map((key) => valueQuery('whole', 'Key', key));
  return relation.read(await relation[INTERNAL].keys(joined('or', [...terms, lacking('Key')])));
}

/** The records with exactly these keys; of two with the same, the first. */
export async function recordsByKey(relation: Relation, keys: Iterable<string>): Promise<Map<string, StoredRecord>> {
  const wanted = new Set(keys);
  const found = new Map<string, StoredRecord>();
  for await (const record of await candidatesFor(relation, [...wanted])) {
    const key = keyOf(record);
    if (wanted.has(key) && !found.has(key)) found.set(key, record);
  }
  return found;
}

/** What each key names, if anything. A sub-part's key is its picture's, a slash, and its name. */
export async function lookUp(relation: Relation, keys: readonly string[]): Promise<(PictureOrPart | undefined)[]> {
  const parentOf = (key: string) => key.slice(0, Math.max(0, key.lastIndexOf('/')));
  const records = await recordsByKey(relation, [...keys, ...keys.map(parentOf)].filter(Boolean));
  return keys.map((key) => {
    if (records.has(key)) return { record: records.get(key)! };
    const record = records.get(parentOf(key));
    const name = nameKey(key.slice(key.lastIndexOf('/') + 1));
    const part = record && partNames(record).find((other) => nameKey(other) === name);
    return record && part ? { record, part } : undefined;
  });
}

/** As `lookUp`, but every key must be there. */
export async function lookUpAll(relation: Relation, keys: readonly string[]): Promise<PictureOrPart[]> {
  const entries = await lookUp(relation, keys);
  const missing = keys.filter((_, at) => !entries[at]);
  if (missing.length > 0) throw noSuchKeys(relation, missing);
  return entries as PictureOrPart[];
}

export function describeKeys(keys: readonly string[]): string {
  const named = keys.slice(0, MOST_NAMED).map((key) => JSON.stringify(key));
  const more = keys.length > MOST_NAMED ? ` and ${keys.length - MOST_NAMED} more` : '';
  return `${keys.length === 1 ? 'key' : 'keys'} ${named.join(', ')}${more}`;
}

export function noSuchKeys(relation: Relation, keys: readonly string[]): QdbError {
  const wayOut = 'A key is the name under which a picture was added; "QbMkDbs --list-keys" prints them.';
  return new QdbError('not-found', `${relation.name} has no ${describeKeys(keys)}. ${wayOut}`);
}
