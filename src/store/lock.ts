import { closeSync, openSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { QdbError, systemCode } from '../base/errors.js';
import type { Reporter } from '../base/reporter.js';
import { uniqueName } from '../base/unique-name.js';
import { discard, type FileSystem } from './file-system.js';
import { retryWhileHeld } from './held-files.js';
import { livenessOf, ownIdentity } from './process-identity.js';

/*
 * Lamport's bakery, with an empty file for each waiting writer. No two writers ever use the same name, so
 * anyone may remove a dead writer's file without the risk of removing a live one's in its place.
 *
 * Windows soon gives a dead process's number to another. So there a writer also keeps its file open, for itself alone,
 * which lasts just as long as the process and lets nobody remove the file.
 */

const PREFIX = 'lock.';
/** The ticket of a writer that is still choosing one. */
const CHOOSING = 0;
const PATIENCE_MS = 3000;
/** For a writer that gives up. One that is known to be running will most likely finish, so it is given longer. */
const LONGEST_WAIT_MS = { unknown: PATIENCE_MS, alive: 20_000 };
const LONGEST_PAUSE_MS = 40;
const isWindows = process.platform === 'win32';
/** libuv's UV_FS_O_EXLOCK on Windows, for which Node has no constant. */
const OPEN_ALONE = 0x1000_0000;

/** Tells this copy of the module from others in the process, such as a worker's. */
const instance = uniqueName();
const held = new Set<string>();
let turns = 0;

interface Waiter {
  readonly name: string;
  readonly ticket: number;
  readonly pid: string;
  readonly liveness: ReturnType<typeof livenessOf>;
}

export function isLockFile(name: string): boolean {
  return name.startsWith(PREFIX);
}

/** Whether nobody has a lock file open. A new one gets a moment, since its writer makes it and then opens it. */
function isAbandoned(path: string): boolean {
  try {
    if (Date.now() - statSync(path).mtimeMs < PATIENCE_MS) return false;
    closeSync(openSync(path, 'r'));
    return true;
  } catch (error) {
    if (!systemCode(error)) throw error;
    return false;
  }
}

/** The lock is someone else's, and the caller would not wait. */
export class LockBusy extends Error {}

/** Asked again and again while a writer waits. Once it says yes, the wait ends in `LockBusy`. */
export type Impatience = (waitedMs: number) => boolean;

/**
 * Waits for its turn to write, first come first served, and gives the function that ends the turn. A writer whose user
 * can neither see warnings nor stop it `givesUp` after a while, lest its change be made when nobody expects it any more.
 */
export async function takeLock(
  workFolder: string,
  files: FileSystem,
  reporter: Reporter,
  givesUp = false,
  isImpatient: Impatience = () => false,
): Promise<() => void> {
  // A copy of a relation that was being written has the lock file too, but in a folder of another inode.
  const place = String(statSync(workFolder, { bigint: true }).ino);
  const { host, boot, namespace, pid, started } = ownIdentity();
  const owner = [host, boot, namespace, pid, started, place, instance, ++turns].join('.');

  const others = (): Waiter[] =>
    readdirSync(workFolder).flatMap((name) => {
      if (!isLockFile(name) || name.endsWith(`.${owner}`)) return [];
      const [, ticket, host = '', boot = '', namespace = '', pid = '', started = '', where, whose] = name.split('.');
      const liveness = livenessOf({ host, boot, namespace, pid, started });
      const path = join(workFolder, name);
      const givenUp =
        liveness === 'alive' &&
        (where !== place || (whose === instance && !held.has(name)) || (isWindows && isAbandoned(path)));
      if (liveness !== 'dead' && !givenUp) return [{ name, ticket: Number(ticket) || CHOOSING, pid, liveness }];
      files.remove(path);
      return [];
    });

  /** This writer's files, each with its descriptor if it is kept open. */
  const mine = new Map<string, number | undefined>();
  const announce = (ticket: number) => {
    const name = `${PREFIX}${ticket}.${owner}`;
    const path = join(workFolder, name);
    mine.set(name, undefined);
    held.add(name);
    files.create(path, []);
    if (isWindows)
      mine.set(
        name,
        retryWhileHeld(path, () => openSync(path, OPEN_ALONE)),
      );
    return name;
  };
  const letGo = (name: string) => {
    const descriptor = mine.get(name);
    if (descriptor !== undefined) closeSync(descriptor);
    mine.set(name, undefined);
    held.delete(name);
    return join(workFolder, name);
  };
  // The write is over either way, and the next writer clears a file that stays once this process has ended.
  const release = () => {
    for (const name of mine.keys()) discard(letGo(name), files);
  };

  try {
    const choosing = announce(CHOOSING);
    const ticket = 1 + others().reduce((highest, other) => Math.max(highest, other.ticket), 0);
    const name = announce(ticket);
    files.remove(letGo(choosing));
    const isAhead = (other: Waiter) => other.ticket < ticket || (other.ticket === ticket && other.name < name);
    const since = Date.now();
    for (let wait = 1, told = false; ; wait = Math.min(wait * 1.5, LONGEST_PAUSE_MS)) {
      // A listing can miss a writer between its two files; the next one then has its ticket.
      const ahead = others().find(isAhead) ?? others().find(isAhead);
      if (!ahead) return release;
      if (isImpatient(Date.now() - since)) throw new LockBusy();
      if (givesUp && Date.now() - since > LONGEST_WAIT_MS[ahead.liveness === 'alive' ? 'alive' : 'unknown']) {
        throw lockedBy(ahead, workFolder);
      }
      if (!told && Date.now() - since > PATIENCE_MS) {
        told = true;
        reporter.warn(waitingFor(ahead, workFolder));
      }
      await pause(wait);
    }
  } catch (error) {
    release();
    throw error;
  }
}

function lockedBy({ name, pid, liveness }: Waiter, workFolder: string): QdbError {
  const [who, wayOut] =
    liveness === 'alive'
      ? [`Another writer, process ${pid},`, 'Try again when it has finished.']
      : ['A writer on another machine', 'If you are sure that it has ended, delete that file, and try again.'];
  return new QdbError('io', `${who} holds the lock ${join(workFolder, name)}. Nothing was changed. ${wayOut}`);
}

function waitingFor({ name, pid, liveness }: Waiter, workFolder: string): string {
  if (liveness === 'alive') {
    // Elsewhere, as on macOS, the number may have gone to another program.
    const doubt = isWindows || ownIdentity().started ? '' : ` If that is not qdb, delete ${join(workFolder, name)}`;
    return `Waiting for another writer, process ${pid}, to finish.${doubt}`;
  }
  return `Waiting for a writer on another machine. If you are sure that it has ended, delete ${join(workFolder, name)}`;
}
