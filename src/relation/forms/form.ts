import type { Problem } from '../../base/errors.js';
import type { RecordInput } from '../../records/input.js';

/** A record as it was when its form was opened. */
export interface OpenedRecord {
  readonly id: number;
  readonly text: string;
  /** If no `%0` line stated its number: the lowest number of all the records without one. */
  readonly freshFrom?: number | undefined;
}

export type Choice = 'mine' | 'theirs';

/** What a filled-in form asks for. */
export interface Form {
  /** Names this attempt. Sent again, it is answered as the first time and changes nothing more. */
  readonly key: string;
  /** The text of the Schema that the form was made from. */
  readonly schema: string;
  /** Absent for a new record. */
  readonly opened?: OpenedRecord | undefined;
  /** Stores the opened record's lines, with the changes, as a new record. */
  readonly asNew?: boolean | undefined;
  /** The top-level attributes that were changed, each with all its instances. */
  readonly values: RecordInput;
  /** What the form had shown for those, where that may differ from the opened text. */
  readonly before?: RecordInput | undefined;
  /** By the keys of conflicts. */
  readonly choices?: Readonly<Record<string, Choice>> | undefined;
}

/** One value, with its attribute's full name. */
export interface NamedValue {
  readonly attribute: string;
  readonly text: string;
}

/** One instance that both sides have changed, each in its own way. A side that has removed it has no values. */
export interface FormConflict {
  /** Stays the same for as long as the three versions of the instance do. */
  readonly key: string;
  readonly attribute: string;
  /** The first value of each group instance around it, by which a reader knows that instance. */
  readonly within: readonly NamedValue[];
  readonly before: readonly NamedValue[];
  readonly mine: readonly NamedValue[];
  readonly theirs: readonly NamedValue[];
}

export interface FormProblem extends Problem {
  /** The value at fault. Absent where one is lacking. */
  readonly value?: string | undefined;
}

/** Why a form was not saved, where its user has something to decide or its program something to do. */
export type Obstacle =
  | { readonly kind: 'schema' | 'uploads' }
  /** With `likely`, the record's number may have shifted, and that one is the most like it. */
  | { readonly kind: 'gone'; readonly likely?: number | undefined }
  | { readonly kind: 'conflicts'; readonly conflicts: readonly FormConflict[] };

export interface SavedForm {
  readonly id: number;
  /** The path that each upload has got, by the value that stood for it. */
  readonly paths: Readonly<Record<string, string>>;
  /** Someone else's changes were kept beside the form's. */
  readonly merged?: boolean;
  /** Set if an earlier sending of this attempt made the change, and the history has it. */
  readonly operation?: number | undefined;
}
