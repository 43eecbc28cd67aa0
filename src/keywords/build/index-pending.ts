import { joinBytes } from '../../base/bytes.js';
import { hexFingerprint } from '../../base/hashing.js';
import type { Cache } from '../../reading/cache.js';
import { CACHE_NAMES } from '../../reading/names.js';
import { replacedVersion } from '../../reading/pending-files.js';
import type { Survey } from '../../reading/survey.js';
import { encodeTableFile, type TableFile } from '../../reading/table-file.js';
import { readSurveyed } from '../../reading/text-file.js';
import { decodeText, toScannable } from '../../records/encoding.js';
import { NO_NUMBER } from '../../records/lines.js';
import { LazyRecord } from '../../records/stored-record.js';
import type { Schema } from '../../schema/schema.js';
import { DELETED, FAULTY, INDEX_VERSION, LOOSE } from '../layout.js';
import { type PendingMeta, type PendingRole, pendingMark } from '../pending.js';
import { segmentAt } from '../stable-keys.js';
import type { StableText } from '../stable-text.js';
import { collectBlock } from './build-segment.js';
import { Collector } from './collector.js';
import { encodeSegment } from './encode-segment.js';
import { checkedNumber } from './number-records.js';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** The record that states the file's number, else its first, unless that states another. */
function mainEntry({ numbers, flags }: Collector, { first, count }: PendingRole, number: number): number | undefined {
  const entries = Array.from({ length: count }, (_, index) => first + index);
  const records = entries.filter((entry) => !(flags.values[entry]! & LOOSE));
  const stating = records.find((entry) => numbers.values[entry] === number);
  return stating ?? (numbers.values[records[0] ?? -1] === NO_NUMBER ? records[0] : undefined);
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

/** Indexes all the pending files as one segment, and works out what each does to `Stable`. */
export function indexPending(
  cache: Cache,
  schema: Schema,
  { storage, pending: files }: Survey,
  stable: StableText,
  firstFresh: number,
): TableFile<PendingMeta> {
  const collector = new Collector(schema);
  const texts = files.map((file) => toScannable(readSurveyed(storage, file)).bytes);
  let offset = 0;
  const roles = texts.map((bytes, index): Writable<PendingRole> => {
    const { first, count, length, guessed } = collectBlock(collector, bytes);
    offset += length;
    return { name: files[index]!.name, offset: offset - length, length, first, count, guessed };
  });

  const flags = collector.flags.toArray();
  const ids = new Array<number>(collector.size).fill(-1);
  const additions = new Map<number, Writable<PendingRole>>();
  const settledEntries = new Set<number>();
  for (const [index, role] of roles.entries()) {
    const { number, isChange } = files[index]!;
    const main = mainEntry(collector, role, number);
    if (main === undefined) continue;
    role.main = main;
    const deleted = flags[main]! & DELETED;
    const start = collector.starts.values[main]!;
    const own = new LazyRecord(schema, number, texts[index]!.subarray(start, start + collector.lengths.values[main]!));
    const slot = stable.keys.slotOf(number);
    const standing = slot === undefined ? undefined : new LazyRecord(schema, number, stable.readEntry(slot)).version;
    const same = !deleted && standing === own.version;
    if (isChange) {
      const replaced = replacedVersion(decodeText(texts[index]!));
      const addition = additions.get(number);
      if (addition) ids[addition.main!] = -1;
      // With a note it changes a record of Stable, so the addition is another one, which gets a fresh number.
      if (addition && replaced !== undefined) settledEntries.delete(addition.main!);
      else if (addition) addition.superseded = true;
      role.replaces = slot;
      if (replaced !== undefined && replaced !== standing && !same && !(deleted && slot === undefined)) {
        role.clash = slot === undefined ? 'removed' : 'edited';
      }
    } else if (same) role.superseded = true;
    // Another clone's record has come into Stable under this number: the addition gets a fresh one below.
    else if (slot !== undefined) continue;
    else additions.set(number, role);
    if (!deleted && !role.superseded) ids[main] = number;
    settledEntries.add(main);
  }
  const unnumbered = [...flags.keys()].filter(
    (entry) => !settledEntries.has(entry) && !(flags[entry]! & (DELETED | LOOSE)),
  );
  for (const [index, entry] of unnumbered.entries()) ids[entry] = checkedNumber(firstFresh + index);

  const { meta, arrays } = encodeSegment(collector);
  const text = joinBytes(texts);
  const pending: PendingMeta = {
    ...meta,
    name: `pending-${hexFingerprint([INDEX_VERSION, schema.text, ...texts.map(hexFingerprint)].join())}`,
    keysId: stable.keys.meta.id,
    mark: pendingMark(files, firstFresh),
    settled: files.every((file) => file.stamp.settled),
    files: roles,
    ids,
    unnumbered,
    nextNumber: firstFresh + unnumbered.length,
    faulty: faultyEntries(flags, roles, stable),
  };
  const parts = encodeTableFile(INDEX_VERSION, pending, { ...arrays, text });
  return cache.writeAndOpen(CACHE_NAMES.pending, INDEX_VERSION, parts);
}
