import type { TextValues } from '../../../records/values.js';
import type { ApiLink } from '../../api.js';
import type { Form, FormRecord, NamedValue } from '../../editing-api.js';

/*
 * Drafts are kept in the browser. Their text goes to localStorage, which has taken it when the call returns, so that
 * a reload cannot lose the last key. Their files go to IndexedDB, which has the room.
 */

const PREFIX = 'qdb-draft:';
const FILES = 'qdb-draft-files';

/** A save whose answer has not come. It may have been made, so it is sent again before any other. */
export interface Attempt {
  /** With the browser's own names for uploads. */
  readonly form: Form;
  /** All that the form held then. */
  readonly values: TextValues;
}

/** All that an editor needs to go on. */
export interface DraftState {
  readonly schema: string;
  readonly base?: FormRecord | undefined;
  readonly asNew?: boolean | undefined;
  /** What the changes are changes of. */
  readonly before: TextValues;
  readonly values: TextValues;
  /** What was typed for attributes that the Schema has lost. */
  readonly strays: readonly NamedValue[];
  readonly links: readonly ApiLink[];
  /** The server's key of each upload, by the browser's name for it. */
  readonly keys: Readonly<Record<string, string>>;
  readonly attempt?: Attempt | undefined;
}

export interface StoredDraft {
  readonly id: string;
  readonly relation: string;
  /** The page of its form within the relation, such as `/new` or `/17/edit`. */
  readonly page: string;
  readonly title: string;
  readonly time: number;
  readonly state: DraftState;
}

/** 24 hexadecimal digits. `randomUUID` is missing where a page comes by plain HTTP. */
export function randomName(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** A browser may be set to keep nothing, or have no room. */
function unlessDenied<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Set by Lock, after which a form that is still up must not bring its draft back. */
let isClosed = false;

const storedKeys = () => unlessDenied(() => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))) ?? [];

/** The latest first. */
export function allDrafts(): StoredDraft[] {
  return storedKeys()
    .flatMap((key) => unlessDenied(() => JSON.parse(localStorage.getItem(key)!) as StoredDraft) ?? [])
    .sort((a, b) => b.time - a.time);
}

const tabKey = (relation: string, page: string) => `${PREFIX}${relation}${page}`;

/** Makes it the draft that this tab opens its form with. */
export function adoptDraft({ relation, page, id }: StoredDraft): void {
  sessionStorage.setItem(tabKey(relation, page), id);
}

export function ownDraft(relation: string, page: string): StoredDraft | undefined {
  const id = unlessDenied(() => sessionStorage.getItem(tabKey(relation, page)));
  return allDrafts().find((draft) => draft.id === id);
}

/** Tells whether the browser has taken it. */
export function keepDraft(draft: StoredDraft): boolean {
  if (isClosed) return false;
  const isKept = unlessDenied(() => {
    localStorage.setItem(PREFIX + draft.id, JSON.stringify(draft));
    adoptDraft(draft);
    return true;
  });
  return isKept ?? false;
}

async function inFiles<Result>(mode: IDBTransactionMode, ask: (files: IDBObjectStore) => IDBRequest<Result>) {
  const opening = indexedDB.open(FILES);
  opening.onupgradeneeded = () => opening.result.createObjectStore(FILES);
  await new Promise((resolve, reject) => Object.assign(opening, { onsuccess: resolve, onerror: reject }));
  const transaction = opening.result.transaction(FILES, mode);
  const request = ask(transaction.objectStore(FILES));
  opening.result.close();
  await new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: reject }));
  return request.result;
}

/** Tells whether the browser has taken it. */
export function keepFile(name: string, file: Blob): Promise<boolean> {
  return inFiles('readwrite', (files) => files.put(file, name)).then(
    () => true,
    () => false,
  );
}

export function keptFile(name: string): Promise<Blob | undefined> {
  return inFiles<Blob | undefined>('readonly', (files) => files.get(name)).catch(() => undefined);
}

/** Also removes the files that no draft names any more. */
export async function discardDrafts(ids: readonly string[]): Promise<void> {
  for (const id of ids) unlessDenied(() => localStorage.removeItem(PREFIX + id));
  try {
    for (const name of await inFiles('readonly', (files) => files.getAllKeys())) {
      const isNamed = storedKeys().some((key) => localStorage.getItem(key)?.includes(String(name)));
      if (!isNamed) await inFiles('readwrite', (files) => files.delete(name));
    }
  } catch {
    // A browser that keeps no files has none to remove.
  }
}

export function discardAllAndClose(): Promise<void> {
  isClosed = true;
  return discardDrafts(allDrafts().map(({ id }) => id));
}
