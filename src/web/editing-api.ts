import type { Obstacle, OpenedRecord, SavedForm } from '../relation/forms/form.js';
import type { ApiLink, ApiRecord, Failure } from './api.js';

/* What the server and the editing part of the client agree on. docs/api.md describes it. */

export type { Choice, Form, FormConflict, FormProblem, NamedValue } from '../relation/forms/form.js';

/** The server keeps so many uploads at once, and so many bytes of them. */
export const UPLOAD_ROOM = { files: 1000, bytes: 1000 * 1024 * 1024 } as const;

/** The files beside a picture from which an import takes its tags. */
export const SIDECAR = /\.(xmp|json|txt)$/i;

export type FormRecord = ApiRecord & OpenedRecord;

export interface FormSaved extends SavedForm {
  /** Absent if it has been deleted since. */
  readonly record: FormRecord | undefined;
  readonly warnings: readonly string[];
}

export type FormObstacle = Obstacle & { readonly links?: readonly ApiLink[] | undefined };

export interface FormFailure extends Failure {
  readonly obstacle?: FormObstacle;
}

/** Uploads that are to become records. `path` is a file's place within the folder that the user gave. */
export interface Photographs {
  readonly folder: string;
  readonly files: readonly { readonly key: string; readonly path: string }[];
}

export interface PhotographsAdded {
  readonly added: number;
  /** Pictures that a record had already. */
  readonly unchanged: number;
  /** Where in the relation they are kept. */
  readonly folder: string;
  readonly notes: readonly string[];
  readonly operation?: number | undefined;
}
