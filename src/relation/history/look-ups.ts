import { statSync } from 'node:fs';
import { join } from 'node:path';
import { QdbError } from '../../base/errors.js';
import { addTo } from '../../base/group-by.js';
import { changesTo } from '../../history/following.js';
import { History, isHistoryFailure } from '../../history/history.js';
import type { Operation } from '../../history/operation.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { NAMES } from '../../reading/names.js';
import { versionOf } from '../../records/stored-record.js';
import type { Recorded } from './recorded.js';
import { isFromOutside } from './reversals.js';
import { keepsHistory } from './seen.js';

/** The history, for someone who has asked for it. */
export function requireHistory(relation: Recorded, snapshot: Snapshot): History {
  if (keepsHistory(snapshot)) return new History(relation);
  const wayOut = `Remove that line to keep one from now on. To erase what was kept before, delete ${NAMES.history}/.`;
  throw new QdbError('usage', `${relation.shownFolder} keeps no history: its Schema says History = "off". ${wayOut}`);
}

/** A text that a record once had. */
export interface EarlierText extends Pick<Operation, 'outside' | 'undoes' | 'redoes'> {
  readonly id: number;
  readonly text: string;
  /** The operation that replaced or deleted it, and when. */
  readonly operation: number;
  readonly time: string;
}

/** The texts that these records had before, the latest first. None where there is no history to read. */
export function* earlierTexts(relation: Recorded, ids: Iterable<number>): Generator<EarlierText> {
  try {
    const { log } = new History(relation);
    for (const {
      operation: { operation, time, outside, undoes, redoes },
      changes,
    } of changesTo(log, ids)) {
      for (const { id, before } of changes)
        if (before !== '') yield { id, text: before, operation, time, outside, undoes, redoes };
    }
  } catch (error) {
    if (!isHistoryFailure(error)) throw error;
  } finally {
    relation.cache.storage.closeFiles?.();
  }
}

/** For each number, the earlier versions from which commands alone have made the record that now has it. */
export function versionsBeforeCommands(relation: Recorded): Map<number, string[]> {
  const versions = new Map<number, string[]>();
  /** The numbers that may have belonged to another record before the operations read so far. */
  const ended = new Set<number>();
  try {
    const { log } = new History(relation);
    for (const operation of log.all.toReversed()) {
      const isOutside = isFromOutside(log, operation);
      const isReversal = (operation.undoes ?? operation.redoes) !== undefined;
      for (const { id, was, before } of log.changesOf(operation.operation)) {
        if (was !== undefined) ended.add(was).add(id);
        else if (isOutside || (before === '' && !isReversal)) ended.add(id);
        else if (before !== '' && !ended.has(id)) {
          const version = versionOf(before);
          addTo(versions, id, version);
        }
      }
    }
  } catch (error) {
    if (!isHistoryFailure(error)) throw error;
  } finally {
    relation.cache.storage.closeFiles?.();
  }
  return versions;
}

/** The text that a record had at a version, if the history has seen that replaced. */
export function textAtVersion(relation: Recorded, id: number, version: string): string | undefined {
  for (const { text } of earlierTexts(relation, [id])) if (versionOf(text) === version) return text;
  return undefined;
}

/** Also of a history that is no longer kept up, since that still takes room and holds text. */
export function describeHistory(relation: Recorded) {
  try {
    const { folder, log } = new History(relation);
    const sizes = folder.list().map((name) => statSync(join(folder.path, name), { throwIfNoEntry: false })?.size ?? 0);
    const bytes = sizes.reduce((sum, size) => sum + size, 0);
    return bytes > 0 ? { history: { folder: folder.path, bytes, operations: log.all.length } } : {};
  } catch (error) {
    if (isHistoryFailure(error)) return {};
    throw error;
  }
}
