import { versionOf } from '../records/stored-record.js';
import { DamagedHistory } from './folder.js';
import type { Change, Operation } from './operation.js';
import type { OperationLog } from './operations.js';
import { areAlike } from './outside-edit.js';

/* A record can get another number, and a number another record. These functions follow records through that. */

/** As `changesOf`, for those who can do without the changes in a damaged file. */
export function* readableChanges(log: OperationLog, { operation }: Operation): Generator<Change> {
  try {
    yield* log.changesOf(operation);
  } catch (error) {
    if (!(error instanceof DamagedHistory)) throw error;
    log.reportDamage(operation, error);
  }
}

/**
 * The changes that each operation made to the records that now have these numbers, the newest first. `vacated` are the
 * stated numbers that it took from them, under which it lists their old texts.
 */
export function* changesTo(log: OperationLog, now: Iterable<number>) {
  const ids = new Set(now);
  for (const operation of log.all.toReversed()) {
    const changes: Change[] = [];
    const [arrived, left, vacated] = [new Map<number, number>(), [] as number[], [] as number[]];
    for (const change of readableChanges(log, operation)) {
      if (change.was !== undefined && ids.has(change.was)) left.push(change.was);
      if (!ids.has(change.id)) continue;
      if (change.was === undefined) changes.push(change);
      else arrived.set(change.id, change.was);
      if (change.was !== undefined && !change.fresh) vacated.push(change.was);
    }
    if (changes.length > 0) yield { operation, changes, vacated };
    for (const id of [...left, ...arrived.keys()]) ids.delete(id);
    for (const was of arrived.values()) ids.add(was);
  }
}

/** What has become of a record. */
export interface Fate {
  /** The number that it has, or last had. */
  id: number;
  /** Its last text, if it is deleted. */
  lastText?: string;
}

/** Brings each fate up to date through the operations that came later. */
export function follow(log: OperationLog, later: readonly Operation[], fates: readonly Fate[]): void {
  for (const operation of later.filter(({ added, deleted, renumbered }) => added + deleted > 0 || renumbered)) {
    const living = new Map(fates.filter(({ lastText }) => !lastText).map((fate) => [fate.id, fate]));
    const gone = operation.added > 0 ? fates.filter(({ lastText }) => lastText) : [];
    const goneById = new Map(gone.map((fate) => [fate.id, fate]));
    const goneByVersion = new Map(gone.map((fate) => [versionOf(fate.lastText!), fate]));
    const moved = new Map<Fate, number>();
    for (const { id, was, before, after } of log.changesOf(operation.operation)) {
      const fate = living.get(was ?? id);
      if (was !== undefined) fate && moved.set(fate, id);
      else if (after === '') fate && Object.assign(fate, { lastText: before });
      else if (before === '' && gone.length > 0) {
        const same = goneById.get(id);
        const back = same && areAlike(same.lastText!, after) ? same : goneByVersion.get(versionOf(after));
        if (back) moved.set(back, id);
      }
    }
    for (const [fate, id] of moved) Object.assign(fate, { id, lastText: undefined });
  }
}
