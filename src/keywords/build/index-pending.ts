import { joinBytes, utf8Bytes } from '../../base/bytes.js';
import { groupBy } from '../../base/group-by.js';
import { hexFingerprint } from '../../base/hashing.js';
import { CACHE_NAMES } from '../../reading/names.js';
import {
  commonVersions,
  replacedVersion,
  replacementNote,
  withoutReplacementNote,
} from '../../reading/pending-files.js';
import type { PendingFile, Survey } from '../../reading/survey.js';
import { encodeTableFile, type TableFile } from '../../reading/table-file.js';
import { readSurveyed } from '../../reading/text-file.js';
import { decodeText, lineEndOf, plainLines, toScannable } from '../../records/encoding.js';
import { NO_NUMBER } from '../../records/lines.js';
import { LazyRecord, type StoredRecord } from '../../records/stored-record.js';
import type { Schema } from '../../schema/schema.js';
import { DELETED, FAULTY, INDEX_VERSION, LOOSE } from '../layout.js';
import { type PendingMeta, type PendingRole, type PendingSource, pendingMark } from '../pending.js';
import { segmentAt } from '../stable-keys.js';
import type { StableText } from '../stable-text.js';
import { collectBlock } from './build-segment.js';
import { Collector } from './collector.js';
import { encodeSegment } from './encode-segment.js';
import { freshNumbers } from './number-records.js';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A change whose record was since edited in `Stable`, with its file's index and its place in that file. */
interface Edited {
  readonly index: number;
  readonly start: number;
  readonly end: number;
  /** The version that both were made from. */
  readonly replaced: string;
  readonly change: StoredRecord;
  readonly standing: StoredRecord;
}

/** The record that states the file's number, else its first, unless that states another. */
function mainEntry({ numbers, flags }: Collector, { first, count }: PendingRole, number: number): number | undefined {
  const entries = Array.from({ length: count }, (_, index) => first + index);
  const [stated, flagged] = [numbers.view(), flags.view()];
  const records = entries.filter((entry) => !(flagged[entry]! & LOOSE));
  const stating = records.find((entry) => stated[entry] === number);
  return stating ?? (stated[records[0] ?? -1] === NO_NUMBER ? records[0] : undefined);
}

function faultyEntries(flags: Uint32Array, roles: readonly PendingRole[], { keys }: StableText): number {
  const replaced = roles.flatMap(({ replaces, superseded, main }) => {
    if (replaces === undefined) return superseded ? flags[main!]! : [];
    const segment = segmentAt(keys.segments, replaces);
    return segment.perRecord('Flags').at(replaces - segment.firstSlot);
  });
  const count = (all: Iterable<number>) => [...all].filter((flag) => flag & FAULTY).length;
  return count(flags) - count(replaced);
}

/**
 * Finds the record of `Stable` that a change was made from, if that is not the one that goes by the change's number:
 * a record without a `%0` line can lose its number, and an editor can save an older `Stable` that lacks it.
 */
function strayedFinder(schema: Schema, stable: StableText) {
  const { keys } = stable;
  let byVersion: Map<string, number[]> | undefined;
  return (number: number, version: string, isFree: (slot: number) => boolean): number | undefined => {
    if (keys.slotOf(number) !== undefined) return keys.meta.displaced.find(([had]) => had === number)?.[1];
    byVersion ??= groupBy(keys.unnumberedSlots(), (slot) => new LazyRecord(schema, 0, stable.readEntry(slot)).version);
    return byVersion.get(version)?.find(isFree);
  };
}

/** Indexes the texts of the pending files, and works out what each does to `Stable`. */
function assignRoles(
  schema: Schema,
  files: readonly PendingFile[],
  texts: readonly Uint8Array[],
  stable: StableText,
  firstFresh: number,
) {
  const { keys } = stable;
  const collector = new Collector(schema);
  let offset = 0;
  const roles = texts.map((bytes, index): Writable<PendingRole> => {
    const { first, count, length, guessed } = collectBlock(collector, bytes);
    offset += length;
    return { name: files[index]!.name, offset: offset - length, length, first, count, guessed };
  });

  const flags = collector.flags.view();
  const ids = new Array<number>(collector.size).fill(-1);
  const additions = new Map<number, Writable<PendingRole>>();
  const settledEntries = new Set<number>();
  const named = new Set(files.map(({ number }) => number));
  const findStrayed = strayedFinder(schema, stable);
  const isFree = (slot: number) => !named.has(keys.idOf(slot)) && !roles.some(({ replaces }) => replaces === slot);
  const recordIn = (slot: number | undefined) =>
    slot === undefined ? undefined : new LazyRecord(schema, keys.idOf(slot), stable.readEntry(slot));
  const edited: Edited[] = [];
  for (const [index, role] of roles.entries()) {
    const { number, isChange } = files[index]!;
    const main = mainEntry(collector, role, number);
    if (main === undefined) continue;
    role.main = main;
    const deleted = flags[main]! & DELETED;
    const start = collector.starts.view()[main]!;
    const end = start + collector.lengths.view()[main]!;
    const own = new LazyRecord(schema, number, texts[index]!.subarray(start, end));
    const replaced = isChange ? replacedVersion(decodeText(texts[index]!)) : undefined;
    let slot = keys.slotOf(number);
    const strayed =
      replaced && replaced !== recordIn(slot)?.version ? findStrayed(number, replaced, isFree) : undefined;
    if (strayed !== undefined && slot !== undefined) role.movedTo = keys.idOf(strayed);
    slot = strayed ?? slot;
    const standing = recordIn(slot);
    const same = !deleted && standing?.version === own.version;
    if (isChange) {
      const addition = additions.get(number);
      if (addition) ids[addition.main!] = -1;
      // With a note it changes a record of Stable, so the addition is another one, which gets a fresh number.
      if (addition && replaced !== undefined) settledEntries.delete(addition.main!);
      else if (addition) addition.superseded = true;
      role.replaces = slot;
      if (replaced !== undefined && replaced !== standing?.version && !same && !(deleted && slot === undefined)) {
        role.clash = slot === undefined ? 'removed' : 'edited';
        if (standing && !deleted) edited.push({ index, start, end, replaced, change: own, standing });
      }
    } else if (same) role.superseded = true;
    // Another clone's record has come into Stable under this number: the addition gets a fresh one below.
    else if (slot !== undefined) continue;
    else additions.set(number, role);
    if (!deleted && !role.superseded) ids[main] = role.movedTo ?? number;
    settledEntries.add(main);
  }
  const unnumbered = [...flags.keys()].filter(
    (entry) => !settledEntries.has(entry) && !(flags[entry]! & (DELETED | LOOSE)),
  );
  const isTaken = (number: number) => named.has(number) || keys.slotOf(number) !== undefined;
  const numbers = freshNumbers(unnumbered.length, firstFresh, keys.meta.firstSpare, isTaken);
  for (const [index, entry] of unnumbered.entries()) ids[entry] = numbers[index]!;
  return { collector, roles, ids, unnumbered, edited };
}

/** A file's text as a command would have written it after the edit in `Stable`, or undefined if the two conflict. */
async function mergedText(schema: Schema, stable: StableText, bytes: Uint8Array, edit: Edited, base: string) {
  const merged = (await import('./merge-change.js')).mergeChange(schema, stable, { ...edit, base });
  if (merged === undefined) return undefined;
  const text = plainLines(decodeText(bytes, 0, edit.start) + merged + decodeText(bytes, edit.end));
  const noted = replacementNote(edit.standing.version) + withoutReplacementNote(text);
  return utf8Bytes(noted.replaceAll('\n', lineEndOf(bytes)));
}

/** Indexes all the pending files as one segment. A change is merged with an edit of its record in `Stable`, if it can be. */
export async function indexPending(
  source: PendingSource,
  schema: Schema,
  survey: Survey,
  stable: StableText,
  firstFresh: number,
): Promise<TableFile<PendingMeta>> {
  const { storage, pending: files } = survey;
  const texts = files.map((file) => toScannable(readSurveyed(storage, file)).bytes);
  let assigned = assignRoles(schema, files, texts, stable, firstFresh);
  const mergedFrom = new Map<number, PendingRole['mergedFrom']>();
  const common = assigned.edited.length > 0 ? commonVersions(survey) : undefined;
  for (const edit of assigned.edited) {
    const base = common!.get(edit.replaced) ?? (await source.earlierText?.(edit.change.id, edit.replaced));
    const merged = base && (await mergedText(schema, stable, texts[edit.index]!, edit, base));
    if (!merged) continue;
    mergedFrom.set(edit.index, { hash: hexFingerprint(texts[edit.index]!), version: edit.replaced });
    texts[edit.index] = merged;
  }
  if (mergedFrom.size > 0) assigned = assignRoles(schema, files, texts, stable, firstFresh);
  const { collector, roles, ids, unnumbered } = assigned;
  for (const [index, from] of mergedFrom) roles[index]!.mergedFrom = from;

  const { meta, arrays } = encodeSegment(collector);
  const text = joinBytes(texts);
  const pending: PendingMeta = {
    ...meta,
    name: `pending-${hexFingerprint([INDEX_VERSION, schema.text, ...texts.map(hexFingerprint)].join())}`,
    keysId: stable.keys.meta.id,
    mark: pendingMark(files, firstFresh),
    unsettled: files.flatMap(({ stamp }, index) => (stamp.settled ? [] : index)),
    files: roles,
    ids,
    unnumbered,
    nextNumber: firstFresh + unnumbered.length,
    // Encoding has marked the mistyped entries, and may have moved the memory under an earlier view.
    faulty: faultyEntries(collector.flags.view(), roles, stable),
  };
  const parts = encodeTableFile(INDEX_VERSION, pending, { ...arrays, text });
  return source.cache.writeAndOpen(CACHE_NAMES.pending, INDEX_VERSION, parts);
}
