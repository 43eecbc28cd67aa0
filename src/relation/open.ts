import { loadHashing } from '../base/hashing.js';
import type { Progress, Reporter } from '../base/reporter.js';
import type { Operation, Origin } from '../history/operation.js';
import type { UserFeature } from '../pictures/user-feature.js';
import { type FileSystem, realFileSystem } from '../store/file-system.js';
import { locateRelation } from '../store/locate.js';
import { giveMergeNotice } from './git/merge-notice.js';
import { Session } from './session.js';

export interface OpenOptions {
  /** Called as a long task, such as analysing pictures, goes on. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called with what the user should know but that stops nothing: mistakes in records, missing pictures. */
  readonly onWarning?: (message: string) => void;
  /** Who makes the changes and by what, for the history. */
  readonly origin?: Origin;
  /** Called with what each write has recorded in the history, and the relation's folder as it was named. */
  readonly onOperation?: (operation: Operation, relation: string) => void;
  /** Picture features of your own. */
  readonly features?: readonly UserFeature[];
}

/** The option by which tests give a disk that fails. As a symbol, it is out of a user's reach. */
export const FILE_SYSTEM = Symbol('file system');

/** The option by which a server has its writes fail when the lock is held for long. */
export const GIVES_UP_ON_LOCK = Symbol('gives up on the lock');

export function fileSystemOf(options: OpenOptions & { readonly [FILE_SYSTEM]?: FileSystem }): FileSystem {
  return options[FILE_SYSTEM] ?? realFileSystem;
}

export function reporterOf({ onProgress, onWarning }: OpenOptions): Reporter {
  return { progress: (progress) => onProgress?.(progress), warn: (message) => onWarning?.(message) };
}

export async function openSession(name: string, options: OpenOptions): Promise<Session> {
  await loadHashing();
  const session = new Session(locateRelation(name), fileSystemOf(options), reporterOf(options), options.features);
  session.givesUpOnLock = GIVES_UP_ON_LOCK in options;
  session.origin = options.origin ?? {};
  session.onOperation = options.onOperation;
  // A faulty feature is refused now, not at some later query.
  if (options.features?.length) await session.pictures();
  await session.readSchema();
  // A caller that takes no warnings would use the notice up.
  if (options.onWarning) giveMergeNotice(session.cache, session.reporter);
  return session;
}
