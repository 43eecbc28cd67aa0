import { NO_BYTES, utf8Bytes } from '../../base/bytes.js';
import { fingerprintOfParts } from '../../base/hashing.js';
import { orderByKey } from '../../base/number-list.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { Cache } from '../../reading/cache.js';
import { NAMES } from '../../reading/names.js';
import { markOfContent, NO_STAMP } from '../../reading/stamp.js';
import { TextChanged } from '../../reading/storage.js';
import { marksOf, type Survey, type SurveyedFile } from '../../reading/survey.js';
import { DamagedFile, encodeTableFile } from '../../reading/table-file.js';
import { formatHeader, formatInstances } from '../../records/format-record.js';
import { type Instance, parseRecord } from '../../records/parse-records.js';
import type { Attribute } from '../../schema/schema.js';
import type { FileSystem } from '../../store/file-system.js';
import { type LinkTest, withHiddenLinks } from './link-targets.js';
import type { ShownRecords } from './shown-records.js';

/*
 * The view's Schema and records are files in its cache, each named by a hash of its content. So a slow process cannot
 * put an older text in the place of a newer one. `State` names the two, and says what they were made from.
 */

/** Raise it with any change to what the view holds. */
const VERSION = 'public 1';
const STATE = 'State';
const TEXTS = 'text';
const PIECE_BYTES = 1 << 20;
/** In place of an origin, for a record that has to be printed again whatever happens to it. */
const NO_ORIGIN = 0xffffffff;

interface KeptText {
  readonly hash: string;
  /** Its size and time when its content was last seen to be right. */
  readonly stamp: string;
}

export interface ViewState {
  /** Of all that it was made from. */
  readonly mark: string;
  readonly schema: KeptText;
  readonly stable: KeptText;
  /** The owner's, which the arrays `segment` and `entry` count in. */
  readonly segments: readonly string[];
}

/** All that decides what the view holds. */
export interface ViewSource {
  readonly mark: string;
  readonly schemaText: string;
  readonly records: ShownRecords;
  readonly attributes: ReadonlySet<Attribute>;
  readonly links: ReadonlyMap<Attribute, LinkTest>;
}

const textName = (hash: string) => `${TEXTS}/${hash}`;

export function storedState(cache: Cache): ViewState | undefined {
  const state = cache.openIfSound<ViewState>(STATE, VERSION)?.meta;
  // These names are later removed, and a cache can arrive with a copied relation.
  return state && [state.schema, state.stable].every(({ hash }) => /^\w+$/.test(hash)) ? state : undefined;
}

/** The view's files as those of a relation. Undefined if one is gone or has been touched. */
export function surveyOf(cache: Cache, folder: string, state: ViewState): Survey | undefined {
  const { storage } = cache;
  const look = (name: string, { hash, stamp: expected }: KeptText): SurveyedFile | undefined => {
    const path = cache.path(textName(hash));
    const stamp = storage.stamp(path);
    // A file with other content has another name, so a fresh stamp is as good as an old one.
    return markOfContent(stamp) === expected ? { name, path, stamp: { ...stamp, settled: true } } : undefined;
  };
  const [schema, stable] = [look(NAMES.schema, state.schema), look(NAMES.stable, state.stable)];
  if (!schema || !stable) return undefined;
  const nextNumber = { name: NAMES.nextNumber, path: cache.path(NAMES.nextNumber), stamp: NO_STAMP };
  const mark = `${state.schema.hash} ${state.stable.hash} ${marksOf([schema, stable])}`;
  return { storage, folder, schema, stable, nextNumber, pending: [], strays: [], mark, settled: true };
}

/** A record's public values, printed anew, so that no comment, unknown line or habit of typing comes through. */
function printRecord({ records: { snapshot }, attributes, links }: ViewSource, slot: number): Uint8Array {
  const shown = (instances: readonly Instance[]): Instance[] =>
    instances.flatMap(({ attribute, text, fields }) => {
      if (!attributes.has(attribute)) return [];
      const inner = shown(fields);
      const isShown =
        attribute.type === 'group' ? inner.length > 0 : text !== '' && (!attribute.link || links.get(attribute)!(text));
      return isShown ? { attribute, text, fields: inner } : [];
    });
  const fields = parseRecord(snapshot.schema, snapshot.readEntry(slot))?.fields ?? [];
  return utf8Bytes(`${formatHeader(snapshot.idOf(slot))}${formatInstances(shown(fields))}\n`);
}

/** Finds what was printed before for an entry of the owner's index, whose content never changes. */
function earlierPrints(cache: Cache, snapshot: Snapshot, schemaHash: string) {
  const none = (_id: number, _segment: number, _entry: number): Uint8Array | undefined => undefined;
  const file = cache.openIfSound<ViewState>(STATE, VERSION);
  if (file?.meta.schema.hash !== schemaHash) return none;
  const text = cache.storage.readFile(cache.path(textName(file.meta.stable.hash))) ?? NO_BYTES;
  if (fingerprintOfParts([text]) !== file.meta.stable.hash) return none;
  try {
    const load = (name: string) => file.array(name).load();
    const [ids, segments, entries, ends] = [load('id'), load('segment'), load('entry'), load('end')];
    const places = new Map(Array.from(ids, (id, at) => [id, at]));
    return (id: number, segment: number, entry: number) => {
      const at = places.get(id);
      const isSame =
        at !== undefined &&
        entries[at] === entry &&
        file.meta.segments[segments[at]!] === snapshot.segments[segment]!.name;
      return isSame ? text.subarray(ends[at - 1] ?? 0, ends[at]) : undefined;
    };
  } catch (error) {
    if (error instanceof DamagedFile) return none;
    throw error;
  }
}

/** Joins small parts into pieces that are worth a call to the disk. */
function inPieces(parts: readonly Uint8Array[]): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let from = 0, at = 0, bytes = 0; at < parts.length; at++) {
    bytes += parts[at]!.length;
    if (bytes < PIECE_BYTES && at < parts.length - 1) continue;
    pieces.push(Buffer.concat(parts.slice(from, at + 1)));
    [from, bytes] = [at + 1, 0];
  }
  return pieces;
}

/** A file that has this content already is left alone, and its index with it. */
function keepText(
  cache: Cache,
  files: FileSystem,
  parts: readonly Uint8Array[],
  known: KeptText | undefined,
): KeptText {
  const hash = fingerprintOfParts(parts);
  const [name, { storage }] = [textName(hash), cache];
  const path = cache.path(name);
  const before = markOfContent(storage.stamp(path));
  if (known?.hash === hash && known.stamp === before) return known;
  const found = storage.readFile(path);
  if (found && before && fingerprintOfParts([found]) === hash) return { hash, stamp: before };
  cache.write(name, parts);
  const stamp = markOfContent(storage.stamp(path));
  if (!stamp) throw new TextChanged();
  // Unlike the index, it has no checksums that would tell of a power cut.
  if (!cache.isUnsaved(name)) files.sync(path);
  return { hash, stamp };
}

/** Brings the view's files up to date. It prints only the records that have changed, and keeps them in order of number. */
export function writeView(cache: Cache, files: FileSystem, source: ViewSource): ViewState {
  const { snapshot } = source.records;
  const schemaBytes = [utf8Bytes(source.schemaText)];
  const before = storedState(cache);
  const earlier = earlierPrints(cache, snapshot, fingerprintOfParts(schemaBytes));
  const cut = withHiddenLinks(source.records, source.links);
  const slots = source.records.slots.slots();
  const ids = slots.map((slot) => snapshot.idOf(slot));
  const [segments, entries] = [new Uint32Array(slots.length), new Uint32Array(slots.length)];
  let segment = 0;
  const prints = Array.from(slots, (slot, at) => {
    while (slot >= (snapshot.segments[segment + 1]?.firstSlot ?? Number.POSITIVE_INFINITY)) segment++;
    segments[at] = segment;
    entries[at] = cut.has(slot) ? NO_ORIGIN : slot - snapshot.segments[segment]!.firstSlot;
    return (!cut.has(slot) && earlier(ids[at]!, segment, entries[at]!)) || printRecord(source, slot);
  });
  const order = orderByKey(ids.length, (at) => ids[at]!);
  const sorted = Array.from(order, (at) => prints[at]!);
  const state: ViewState = {
    mark: source.mark,
    schema: keepText(cache, files, schemaBytes, before?.schema),
    stable: keepText(cache, files, inPieces(sorted), before?.stable),
    segments: snapshot.segments.map(({ name }) => name),
  };
  let end = 0;
  const arrays = {
    id: order.map((at) => ids[at]!),
    segment: order.map((at) => segments[at]!),
    entry: order.map((at) => entries[at]!),
    end: Float64Array.from(sorted, ({ length }) => (end += length)),
  };
  cache.write(STATE, encodeTableFile(VERSION, state, arrays), { optional: true });
  const used = [state.schema.hash, state.stable.hash];
  for (const { hash } of before ? [before.schema, before.stable] : [])
    if (!used.includes(hash)) cache.remove(textName(hash));
  cache.sweep(TEXTS, (name) => used.includes(name));
  return state;
}
