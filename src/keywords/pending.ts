import { marksOf, type PendingFile } from '../reading/survey.js';
import type { SegmentMeta } from './layout.js';

/** What one file of `Changes/` or `Additions/` does to the relation. */
export interface PendingRole {
  readonly name: string;
  /** Where its text lies in the array `text`, and which of the segment's entries are its. */
  readonly offset: number;
  readonly length: number;
  readonly first: number;
  readonly count: number;
  /** The entry that stands for the record whose number the file is named by. */
  readonly main?: number;
  /** The slot of the record in `Stable` that it replaces or deletes. */
  readonly replaces?: number;
  /** That record was edited in `Stable`, or removed from it, after this change was made. */
  readonly clash?: 'edited' | 'removed';
  /** Its main entry does not count: `Stable` holds the very same record, or a change replaces it. */
  readonly superseded?: boolean;
  readonly guessed: boolean;
}

/** The number that a pending file is named by. */
export function numberOf({ name }: PendingRole): number {
  return Number(name.slice(name.indexOf('/') + 1));
}

/** The header of `Pending.words`, the small segment that lies over the index of `Stable`. */
export interface PendingMeta extends SegmentMeta {
  readonly name: string;
  /** The `Stable.keys` and the pending files that it was made from. */
  readonly keysId: string;
  readonly mark: string;
  readonly settled: boolean;
  readonly files: readonly PendingRole[];
  /** The number that each entry goes by, or -1 if it is no live record. */
  readonly ids: readonly number[];
  /** The entries that go by a fresh number, because theirs is missing or taken. */
  readonly unnumbered: readonly number[];
  readonly nextNumber: number;
  /** Entries with mistakes, less those that it replaces. */
  readonly faulty: number;
}

export function pendingMark(files: readonly PendingFile[], firstFresh: number): string {
  return `${firstFresh} ${marksOf(files)}`;
}
