import { areSameBytes } from '../base/bytes.js';
import { QdbError } from '../base/errors.js';
import { hexFingerprint } from '../base/hashing.js';
import type { Reporter } from '../base/reporter.js';
import { CACHE_NAMES, NAMES } from '../reading/names.js';
import { keptNumberText, numberFloor } from '../reading/pending-files.js';
import { isUnchanged } from '../reading/stamp.js';
import type { Survey } from '../reading/survey.js';
import type { TableFile } from '../reading/table-file.js';
import { readSurveyed, TextFile } from '../reading/text-file.js';
import { decodeFile, toScannable } from '../records/encoding.js';
import { Schema } from '../schema/schema.js';
import type { BuildSegments } from './build/build-segment.js';
import { INDEX_VERSION } from './layout.js';
import { type PendingMeta, type PendingSource, pendingMark } from './pending.js';
import { Snapshot } from './snapshot.js';
import { type KeysMeta, StableKeys } from './stable-keys.js';
import { StableText } from './stable-text.js';

export interface SnapshotSource extends PendingSource {
  /** The relation's folder as the user named it, for messages. */
  readonly shownFolder: string;
  readonly reporter: Reporter;
  readonly buildInThreads?: BuildSegments;
  /** Where the records are not read from `Stable` itself. */
  openText?(file: TextFile, keys: StableKeys): StableText;
  /** A file of the relation, as a message names it. */
  shown(name: string): string;
}

export interface RefreshOptions {
  /** `keys` reads all the text again, whatever its stamp says; `all` also indexes it again. */
  readonly rebuild?: 'keys' | 'all';
  readonly memory?: number;
}

/** The Schema as it is now. It is parsed only if it differs from the one that the index holds. */
async function readSchema(
  source: SnapshotSource,
  survey: Survey,
  indexed?: KeysMeta,
  earlier?: Schema,
): Promise<Schema> {
  const file = source.shown(NAMES.schema);
  if (!survey.schema.stamp.mark) throw new QdbError('not-found', `${file} is gone. Put it back to use the relation.`);
  const text = decodeFile(readSurveyed(survey.storage, survey.schema));
  if (earlier?.text === text) return earlier;
  if (indexed?.schema.text === text) return new Schema(indexed.schema);
  const { parseSchema } = await import('../schema/parse-schema.js');
  return parseSchema(text, file);
}

/** Reads the Schema without building or opening the rest of the index. */
export function peekSchema(source: SnapshotSource, survey: Survey): Promise<Schema> {
  return readSchema(source, survey, source.cache.openIfSound<KeysMeta>(CACHE_NAMES.keys, INDEX_VERSION)?.meta);
}

function numbersHold({ meta }: StableKeys, floor: number, kept: string): boolean {
  return (
    meta.unnumbered === 0 || (meta.keptMark === hexFingerprint(kept) && (meta.fresh === 0 || meta.floor === floor))
  );
}

/**
 * Opens the index of the surveyed text, first indexing whatever has changed. Readers take no lock, so this
 * throws `TextChanged` when a writer got in between, and `DamagedFile` on a bad checksum. If `Stable` is as it was for
 * the `earlier` snapshot, the two share what has been read of it and of its index.
 */
export async function takeSnapshot(
  source: SnapshotSource,
  survey: Survey,
  options: RefreshOptions,
  earlier?: Snapshot,
): Promise<Snapshot> {
  const { cache, reporter, buildInThreads } = source;
  const { stamp } = survey.stable;
  const text = new TextFile(survey.storage, survey.stable);
  let keys = StableKeys.open(cache);
  const schema = await readSchema(source, survey, keys?.meta, earlier?.schema);
  const floor = numberFloor(survey);
  const kept = keptNumberText(survey);
  const reuse = keys?.meta.schema.text === schema.text && options.rebuild !== 'all';
  if (!keys || !reuse || options.rebuild || !isUnchanged(keys.meta.stamp, stamp) || !numbersHold(keys, floor, kept)) {
    const { indexStable } = await import('./build/index-stable.js');
    keys = await indexStable({
      cache,
      reporter,
      schema,
      text,
      floor,
      kept,
      earlier: keys,
      reuse,
      memory: options.memory,
      buildInThreads,
    });
    if (survey.pending.length === 0) cache.remove(CACHE_NAMES.pending);
  }
  const isSame = earlier?.stable.keys.meta.id === keys.meta.id && isUnchanged(earlier.survey.stable.stamp, stamp);
  const stable = isSame ? earlier.stable : (source.openText?.(text, keys) ?? new StableText(text, keys));
  const firstFresh = Math.max(floor, keys.meta.nextNumber, keys.meta.pastUnnumbered);
  const overlay = survey.pending.length > 0 ? await openOverlay(source, schema, survey, stable, firstFresh) : undefined;
  // Other processes soon replace this file while there are edits, which would cost a lasting reader all that it has read.
  if (overlay && earlier) for (const name of Object.keys(overlay.header.placements)) overlay.array(name).load();
  return new Snapshot(schema, survey, stable, overlay, overlay?.meta.nextNumber ?? firstFresh);
}

/** The stamps of files that were indexed just after they were written prove nothing, so those are read again. */
function freshFilesHold(overlay: TableFile<PendingMeta>, { storage, pending }: Survey): boolean {
  return overlay.meta.unsettled.every((index) => {
    const { offset, length, mergedFrom } = overlay.meta.files[index]!;
    const indexed = overlay.array<Uint8Array>('text').slice(offset, offset + length);
    return !mergedFrom && areSameBytes(indexed, toScannable(readSurveyed(storage, pending[index]!)).bytes);
  });
}

async function openOverlay(
  source: SnapshotSource,
  schema: Schema,
  survey: Survey,
  stable: StableText,
  firstFresh: number,
): Promise<TableFile<PendingMeta>> {
  const standing = source.cache.openIfSound<PendingMeta>(CACHE_NAMES.pending, INDEX_VERSION);
  const { keysId, mark } = standing?.meta ?? {};
  const isOfSameStamps = keysId === stable.keys.meta.id && mark === pendingMark(survey.pending, firstFresh);
  if (standing && isOfSameStamps && freshFilesHold(standing, survey)) return standing;
  const { indexPending } = await import('./build/index-pending.js');
  return indexPending(source, schema, survey, stable, firstFresh);
}
