import { QdbError } from '../base/errors.js';
import { draftPath, unfinishedSteps } from '../reading/journal.js';
import { NAMES } from '../reading/names.js';
import { disk } from '../store/disk.js';
import { DamagedHistory, frame, framesOf, type HistoryFolder } from './folder.js';
import type { Change, Operation } from './operation.js';

const FORMAT = 1;

/** A file with a run of blocks of `Stable`. */
export interface CopyPart {
  readonly name: string;
  /** The key of its first block, how many it has, and a hash of all their keys. */
  readonly first: string;
  readonly blocks: number;
  readonly hash: string;
  /** The number of its last record. */
  readonly last?: number;
}

/** A record as the history last saw it. The text of a deleted one is empty. */
export interface KnownRecord {
  readonly id: number;
  readonly text: string;
  readonly fresh?: true;
}

export interface OperationFile {
  readonly name: string;
  readonly first: number;
  readonly last: number;
}

export interface RecentOperation {
  readonly about: Operation;
  readonly changes: readonly Change[];
}

/** The one file of the history that is ever replaced. docs/history-format.md describes it. */
export interface Head {
  readonly format: number;
  /** The number of the next operation. */
  readonly next: number;
  readonly files: readonly OperationFile[];
  readonly recent: readonly RecentOperation[];
  /** The text as last seen: this Schema, and `copy` with `overlay` over it, and over that the operation `ahead`. */
  readonly schema: string;
  readonly copy: readonly CopyPart[];
  readonly overlay: readonly KnownRecord[];
  readonly ahead?: number;
  /** The hash of a `Stable` that qdb wrote since, and that held all the records. */
  readonly written?: string;
  /** Forgotten records, whose outdated text in `Stable` is left out of the copy. */
  readonly blanked?: readonly number[];
}

export function emptyHead(schema: string): Head {
  return { format: FORMAT, next: 1, files: [], recent: [], schema, copy: [], overlay: [] };
}

export function encodeHead(head: Head): Uint8Array {
  return frame(JSON.stringify(head));
}

/** Undefined if there is none. Like the text, it is read from its draft after a write that was cut off. */
export function readHead(folder: HistoryFolder): Head | undefined {
  const draft = unfinishedSteps(disk, folder.relation).steps.find(({ name }) => name === NAMES.historyHead)?.draft;
  // A writer may move the draft into place at any moment, so it is opened before it is looked at.
  const drafted = draft === undefined ? undefined : disk.open(draftPath(folder.relation, draft));
  const path = folder.head;
  if (!drafted && !disk.stamp(path).mark) return undefined;
  const [content] = [...framesOf(path, 'all', drafted)];
  const head = JSON.parse(content!.toString()) as Head;
  if (head.format > FORMAT) throw new QdbError('io', `${folder.path} was written by a later version of qdb. Use that.`);
  if (![head.files, head.recent, head.copy, head.overlay].every(Array.isArray)) throw new DamagedHistory(path);
  return head;
}

/** A head for the files of operations that are left when theirs is lost. */
export function salvagedHead(folder: HistoryFolder, schema: string): Head {
  const found = folder.list().flatMap((name) => {
    const [, first, last] = /^operations\.(\d+)-(\d+)\./.exec(name) ?? [];
    return first ? { name, first: Number(first), last: Number(last) } : [];
  });
  const files = found.sort((a, b) => a.first - b.first).filter((file, at) => file.first > (found[at - 1]?.last ?? 0));
  return { ...emptyHead(schema), files, next: (files.at(-1)?.last ?? 0) + 1 };
}

export function filesNamedBy({ files, copy }: Head): Set<string> {
  return new Set([...files, ...copy].map(({ name }) => name));
}
