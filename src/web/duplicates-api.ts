import type { ApiRecord } from './api.js';

/* What the server and the client agree on about duplicates. docs/api.md describes it. */

export interface Copy {
  readonly record: ApiRecord;
  /** From 1. */
  readonly picture: number;
  /** From 1. Only for a file of several pages. */
  readonly page?: number | undefined;
  /** What a decision calls it. */
  readonly name: string;
  /** Absent where its file cannot be read now. */
  readonly file?: { readonly width: number; readonly height: number; readonly bytes: number } | undefined;
  /** The names of those in its group from which it was marked as different. */
  readonly differsFrom: readonly string[];
}

export interface Duplicates {
  /** Of groups. */
  readonly total: number;
  readonly groups: readonly { readonly size: number; readonly members: readonly Copy[] }[];
  /** The pictures that could not be compared, and the first few of them. */
  readonly leftOut: {
    readonly total: number;
    readonly pictures: readonly { readonly id: number; readonly picture: number; readonly reason: string }[];
  };
  /** The names in each set that was marked as not being duplicates. */
  readonly different: readonly (readonly string[])[];
}
