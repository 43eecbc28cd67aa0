import { realpathSync } from 'node:fs';
import { QdbError } from '../base/errors.js';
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
  /** Gives the public view, in which nothing private exists. It can only be read. */
  readonly public?: boolean;
}

/** The option by which a server says what it serves. */
export const SERVING = Symbol('serving');

export interface Serving {
  /** As they were named. Links reach no others. */
  readonly relations: readonly string[];
  /** For one who may see the relation as it is only while nothing in it is private. */
  readonly isForVisitor: boolean;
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

/** Of a relation that is gone, none: the others are still served. */
function realFolderOf(name: string): string[] {
  try {
    return [realpathSync.native(locateRelation(name))];
  } catch (error) {
    if (error instanceof QdbError) return [];
    throw error;
  }
}

export async function openSession(
  name: string,
  options: OpenOptions & { readonly [SERVING]?: Serving },
): Promise<Session> {
  await loadHashing();
  const { relations, isForVisitor } = options[SERVING] ?? {};
  const folders = relations?.flatMap((one) => realFolderOf(one));
  const Kind = options.public
    ? (await import('./public/public-session.js')).PublicSession
    : isForVisitor
      ? (await import('./public/visitor-session.js')).VisitorSession
      : Session;
  const session = new Kind(locateRelation(name), fileSystemOf(options), reporterOf(options), options.features, folders);
  session.givesUpOnLock = GIVES_UP_ON_LOCK in options;
  session.origin = options.origin ?? {};
  session.onOperation = options.onOperation;
  // A faulty feature is refused now, not at some later query.
  if (options.features?.length) await session.pictures();
  await session.readSchema();
  // A caller that takes no warnings would use the notice up.
  if (options.onWarning && !options.public) giveMergeNotice(session.cache, session.reporter);
  return session;
}
