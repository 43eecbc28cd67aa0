/** Who makes changes, and by what. The history keeps it with each operation. */
export interface Origin {
  /** By default the account that runs the program. */
  readonly user?: string;
  /** A command line, or the name of a face such as `web`. By default `library`. */
  readonly command?: string;
}

/** One change of records or of the Schema, as the history lists it. */
export interface Operation {
  /** Its number. They rise, and none is used twice. */
  readonly operation: number;
  /** As an ISO time. For an edit from outside, when it was noticed. */
  readonly time: string;
  /** Absent for an edit from outside, whose maker qdb cannot know. */
  readonly user?: string;
  readonly command: string;
  /** An editor, git or another program made it. */
  readonly outside?: true;
  /** How many records. */
  readonly added: number;
  readonly changed: number;
  readonly deleted: number;
  /** Records that go by another number afterwards. */
  readonly renumbered?: number;
  /** The text of the Schema, if that changed. `renamed` has the attributes' new full names by their old ones. */
  readonly schema?: {
    readonly before: string;
    readonly after: string;
    readonly renamed?: Readonly<Record<string, string>>;
  };
  /** The operation that this one takes back, or makes again. That is never an undo or a redo itself. */
  readonly undoes?: number;
  readonly redoes?: number;
  /** The same in the operations of several relations that belong together. */
  readonly sharedId?: string;
  /** The names of those relations in the folder that holds them, this one's included. */
  readonly relations?: readonly string[];
}

/** Where a record stood in `Stable`. */
export interface Place {
  /** The record before it, or null if it was the first. */
  readonly follows?: number | null;
  /** Comments and other lines that belong to no record, between that one and this. */
  readonly above?: string;
  /** Such lines after the last record. */
  readonly below?: string;
}

/** What an operation did to one record. A text is empty where there was no record. Only a deletion has a place. */
export interface Change extends Place {
  readonly id: number;
  readonly before: string;
  readonly after: string;
  /** Set, with both texts empty, to say that the record which went by this number now goes by `id`. */
  readonly was?: number;
  /** No `%0` line stated the number that the record had before. */
  readonly fresh?: true;
  /** On one deletion by an editor: the places of the records that left `Stable` with it, but live on in a pending file. */
  readonly pending?: readonly (Place & { readonly id: number })[];
}

export type Counts = { -readonly [Key in 'added' | 'changed' | 'deleted' | 'renumbered']: Operation[Key] };

type Sized = { readonly length: number };

export function countChange(counts: Counts, { before, after, was }: { before: Sized; after: Sized; was?: number }) {
  if (was !== undefined) counts.renumbered = (counts.renumbered ?? 0) + 1;
  else counts[before.length === 0 ? 'added' : after.length === 0 ? 'deleted' : 'changed']++;
}
