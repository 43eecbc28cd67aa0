import { QdbError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { draftPath, unfinishedSteps } from './journal.js';
import { NAMES } from './names.js';
import type { Stamp } from './stamp.js';
import type { Storage } from './storage.js';

export interface SurveyedFile {
  /** Within the relation, such as `Changes/17`. */
  readonly name: string;
  /** Where its content is: in the work folder if a write was cut off before moving it. */
  readonly path: string;
  readonly stamp: Stamp;
}

export interface PendingFile extends SurveyedFile {
  readonly number: number;
  readonly isChange: boolean;
}

/** Which files hold a relation's text at one moment, found without reading them. */
export interface Survey {
  readonly storage: Storage;
  readonly folder: string;
  readonly schema: SurveyedFile;
  readonly stable: SurveyedFile;
  readonly nextNumber: SurveyedFile;
  /** The additions, then the changes, each by number. */
  readonly pending: readonly PendingFile[];
  /** Names in `Changes/` and `Additions/` that are not record numbers. They are neither loaded nor deleted. */
  readonly strays: readonly string[];
  /** Equal between two surveys when no file has changed, as far as stamps can tell. */
  readonly mark: string;
  readonly settled: boolean;
}

/** What file managers and git leave in any folder. */
const CLUTTER = new Set([
  '.DS_Store',
  '.directory',
  'Thumbs.db',
  'desktop.ini',
  '.gitkeep',
  '.gitignore',
  '.gitattributes',
]);
/** What macOS keeps beside each file on a foreign drive, and what network drives make of a removed file that is open. */
const CLUTTER_PREFIX = /^\.(_|AppleDouble$|nfs|smbdelete|fuse_hidden)/;

function isClutter(name: string): boolean {
  return CLUTTER.has(name) || CLUTTER_PREFIX.test(name);
}

/** What is not there counts as empty, but records on an unplugged disk must not pass for none. */
function refuseBrokenLink(storage: Storage, path: string): void {
  const target = storage.linkTarget?.(path);
  if (target === undefined || storage.stamp(path).mark) return;
  throw new QdbError('io', `${path} is a link to ${target}, which is not there. Put that back, or remove the link.`);
}

/** One look at the files. It may catch a write halfway; `steadySurvey` does not. */
export function surveyFiles(storage: Storage, folder: string): Survey {
  const steps = new Map(unfinishedSteps(storage, folder).steps.map((step) => [step.name, step]));
  const pathOf = (name: string) => {
    const draft = steps.get(name)?.draft;
    return draft === undefined ? `${folder}/${name}` : draftPath(folder, draft);
  };
  const look = (name: string): SurveyedFile => {
    const path = pathOf(name);
    const stamp = storage.stamp(path);
    if (!stamp.mark) refuseBrokenLink(storage, path);
    return { name, path, stamp };
  };

  const pending: PendingFile[] = [];
  const strays: string[] = [];
  for (const subfolder of [NAMES.additions, NAMES.changes]) {
    const listed = storage.list(`${folder}/${subfolder}`);
    if (listed.length === 0) refuseBrokenLink(storage, `${folder}/${subfolder}`);
    const names = new Set(listed.filter((name) => !isClutter(name)).map((name) => `${subfolder}/${name}`));
    for (const { name, draft } of steps.values()) {
      if (draft === undefined) names.delete(name);
      else if (name.startsWith(`${subfolder}/`)) names.add(name);
    }
    names.delete(NAMES.nextNumber);
    const files: PendingFile[] = [];
    for (const name of names) {
      const digits = name.slice(subfolder.length + 1);
      const number = Number(digits);
      const stamp = storage.stamp(pathOf(name));
      if (/^(0|[1-9]\d*)$/.test(digits) && number <= LIMITS.recordNumber && stamp.isFile) {
        files.push({ name, path: pathOf(name), stamp, number, isChange: subfolder === NAMES.changes });
      } else strays.push(name);
    }
    for (const file of files.sort((a, b) => a.number - b.number)) pending.push(file);
  }

  const [schema, stable, nextNumber] = [look(NAMES.schema), look(NAMES.stable), look(NAMES.nextNumber)];
  const files = [schema, stable, nextNumber, ...pending];
  const mark = `${marksOf(files)} ${strays.sort().join('/')}`;
  return {
    storage,
    folder,
    schema,
    stable,
    nextNumber,
    pending,
    strays,
    mark,
    settled: files.every((file) => file.stamp.settled),
  };
}

export function marksOf(files: readonly SurveyedFile[]): string {
  return files.map((file) => `${file.name}=${file.stamp.mark}`).join(' ');
}

/** Looks until two looks agree, which makes the result a state that the relation really was in. */
export function steadySurvey(storage: Storage, folder: string, first: Survey): Survey {
  for (let earlier = first; ; ) {
    const later = surveyFiles(storage, folder);
    if (later.mark === earlier.mark) return earlier;
    earlier = later;
  }
}
