import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Reporter } from '../base/reporter.js';
import { discard, type FileSystem, uniqueName } from './file-system.js';
import { livenessOf, ownIdentity } from './process-identity.js';

/*
 * Lamport's bakery, with an empty file for each waiting writer. No two writers ever use the same name, so
 * anyone may remove a dead writer's file without the risk of removing a live one's in its place.
 */

const PREFIX = 'lock.';
/** The ticket of a writer that is still choosing one. */
const CHOOSING = 0;
const PATIENCE_MS = 3000;
const LONGEST_PAUSE_MS = 40;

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

/** Waits for its turn to write, first come first served, and gives the function that ends the turn. */
export async function takeLock(workFolder: string, files: FileSystem, reporter: Reporter): Promise<() => void> {
  // A copy of a relation that was being written has the lock file too, but in a folder of another inode.
  const place = String(statSync(workFolder, { bigint: true }).ino);
  const { host, boot, namespace, pid, started } = ownIdentity();
  const owner = [host, boot, namespace, pid, started, place, instance, ++turns].join('.');

  const others = (): Waiter[] =>
    readdirSync(workFolder).flatMap((name) => {
      if (!isLockFile(name) || name.endsWith(`.${owner}`)) return [];
      const [, ticket, host = '', boot = '', namespace = '', pid = '', started = '', where, whose] = name.split('.');
      const liveness = livenessOf({ host, boot, namespace, pid, started });
      const givenUp = liveness === 'alive' && (where !== place || (whose === instance && !held.has(name)));
      if (liveness !== 'dead' && !givenUp) return [{ name, ticket: Number(ticket) || CHOOSING, pid, liveness }];
      files.remove(join(workFolder, name));
      return [];
    });

  const mine: string[] = [];
  const announce = (ticket: number) => {
    const name = `${PREFIX}${ticket}.${owner}`;
    mine.push(name);
    held.add(name);
    files.create(join(workFolder, name), []);
    return name;
  };
  const release = () => {
    for (const name of mine) {
      held.delete(name);
      // The write is over either way, and the next writer clears the file once this process has ended.
      discard(join(workFolder, name), files);
    }
  };

  try {
    const choosing = announce(CHOOSING);
    const ticket = 1 + others().reduce((highest, other) => Math.max(highest, other.ticket), 0);
    const name = announce(ticket);
    files.remove(join(workFolder, choosing));
    const isAhead = (other: Waiter) => other.ticket < ticket || (other.ticket === ticket && other.name < name);
    const since = Date.now();
    for (let wait = 1, told = false; ; wait = Math.min(wait * 1.5, LONGEST_PAUSE_MS)) {
      // A listing can miss a writer between its two files; the next one then has its ticket.
      const ahead = others().find(isAhead) ?? others().find(isAhead);
      if (!ahead) return release;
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

function waitingFor({ name, pid, liveness }: Waiter, workFolder: string): string {
  if (liveness === 'alive') return `Waiting for another writer, process ${pid}, to finish.`;
  return `Waiting for a writer on another machine. If you are sure that it has ended, delete ${join(workFolder, name)}`;
}
