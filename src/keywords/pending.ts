import type { Cache } from '../reading/cache.js';
import { marksOf, type PendingFile } from '../reading/survey.js';
import type { SegmentMeta } from './layout.js';

/** What indexing the pending files needs besides their text. */
export interface PendingSource {
  readonly cache: Cache;
  /** The text that a record once had, where that is still known. Without it, two edits of a record are a clash. */
  earlierText?(id: number, version: string): Promise<string | undefined>;
}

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
  /** The number that its record goes by, if another record of `Stable` has come to state the one in its name. */
  readonly movedTo?: number;
  /** Set if its text here is a merge with an edit in `Stable`: the hash of the file's text, and the version in its note. */
  readonly mergedFrom?: { readonly hash: string; readonly version: string };
  readonly guessed: boolean;
}

/** The 17 of `Changes/17`. */
export function numberInName(name: string): number {
  return Number(name.slice(name.indexOf('/') + 1));
}

/** The number of the record that a pending file stands for. */
export function numberOf({ name, movedTo }: PendingRole): number {
  return movedTo ?? numberInName(name);
}

/** The header of `Pending.words`, the small segment that lies over the index of `Stable`. */
export interface PendingMeta extends SegmentMeta {
  readonly name: string;
  /** The `Stable.keys` and the pending files that it was made from. */
  readonly keysId: string;
  readonly mark: string;
  /** The places among `files` of those whose stamps had not settled. */
  readonly unsettled: readonly number[];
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
  return `${firstFresh}: ${marksOf(files)}`;
}
