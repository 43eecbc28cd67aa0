import type { Repeats } from './merge-record.js';
import type { Side, Trio } from './pairing.js';
import type { Paragraph } from './version.js';

/** What a merge has to know beyond its three texts. */
export interface MergeRules {
  readonly repeats: Repeats;
  /** Whose record keeps a number that both sides have given out. */
  keeper(number: number): Side;
  /** A number for the other; undefined leaves that to the relation. */
  freshNumber(): number | undefined;
  /** The two sides hold versions of the same records, though the base does not have them. */
  readonly sameRecords?: boolean;
  /** The relation is set up for git, so records get marks. */
  readonly marks?: boolean;
  /** Whether a change to this record is waiting. A mark in the record would be an edit, and make that clash. */
  hasChangeWaiting?(record: Paragraph): boolean;
  /** Whether the branches' history shows more than one record under this number. It may be slow. */
  wasUsedTwice?(number: number): boolean;
}

/** A paragraph of the result: one side's as it is, or new text. */
export interface Merged extends Trio<Paragraph> {
  readonly taken?: Paragraph;
  text?: string;
  number: number | undefined;
  readonly conflict?: string;
}
