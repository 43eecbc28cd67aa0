import { addTo } from '../base/group-by.js';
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

/** Finds fates by what they were when they were last noted. */
class FateFinder {
  readonly #noted = new Map<string, Fate[]>();
  readonly #keys = new Map<Fate, string[]>();

  note(fate: Fate): void {
    const { id, lastText } = fate;
    const keys = lastText ? [`gone ${id}`, `text ${versionOf(lastText)}`] : [`living ${id}`];
    this.#keys.set(fate, keys);
    for (const key of keys) addTo(this.#noted, key, fate);
  }

  find(kind: 'living' | 'gone' | 'text', which: number | string): Fate | undefined {
    const key = `${kind} ${which}`;
    const fates = this.#noted.get(key) ?? [];
    while (fates.length > 0 && !this.#keys.get(fates.at(-1)!)!.includes(key)) fates.pop();
    return fates.at(-1);
  }
}

/** Brings each fate up to date through the operations that came later. */
export function follow(log: OperationLog, later: readonly Operation[], fates: readonly Fate[]): void {
  const finder = new FateFinder();
  for (const fate of fates) finder.note(fate);
  for (const operation of later.filter(({ added, deleted, renumbered }) => added + deleted > 0 || renumbered)) {
    const [moved, ended] = [new Map<Fate, number>(), new Map<Fate, string>()];
    for (const { id, was, before, after } of log.changesOf(operation.operation)) {
      const fate = finder.find('living', was ?? id);
      if (was !== undefined) fate && moved.set(fate, id);
      else if (after === '') fate && ended.set(fate, before);
      else if (before === '') {
        const same = finder.find('gone', id);
        const back = same && areAlike(same.lastText!, after) ? same : finder.find('text', versionOf(after));
        if (back) moved.set(back, id);
      }
    }
    for (const [fate, lastText] of ended) finder.note(Object.assign(fate, { lastText }));
    for (const [fate, id] of moved) finder.note(Object.assign(fate, { id, lastText: undefined }));
  }
}
