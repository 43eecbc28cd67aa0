import { readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Relation } from '../../src/index.js';
import { FILE_SYSTEM } from '../../src/relation/open.js';
import { realFileSystem } from '../../src/store/file-system.js';
import { impose, scanner } from '../support/windows-rules.cjs';
import { withOpen } from '../support/with-open.js';

export const SCHEMA = 'Title\nYear type integer\nSubject *\nContributor (Name Role) *\nNotes\n';

/** For tests in which no power fails: waiting for the disk would take most of their time. */
export const unsynced = { ...realFileSystem, sync() {} };

/** The same disk, on which no open file can be renamed or removed, and a scanner has each file at the first try. */
export function withWindowsRules(inner, isScanned = undefined) {
  const ruled =
    (call) =>
    (...args) => {
      const lift = impose({ isScanned: isScanned ?? scanner(1) });
      try {
        return inner[call](...args);
      } finally {
        lift();
      }
    };
  return { ...inner, rename: ruled('rename'), remove: ruled('remove') };
}

/** For each system, what it makes of a disk. */
export const SYSTEMS = { Unix: (inner) => inner, Windows: withWindowsRules };

/** Runs `task` on a newly opened relation, as a command would. */
export function using(folder, task, { fileSystem = unsynced, ...options } = {}) {
  return withOpen(folder, task, { [FILE_SYSTEM]: fileSystem, ...options });
}

/** A relation that is closed when the test ends, and the warnings that it gives. */
export async function opened(folder) {
  const warnings = [];
  const relation = await Relation.open(folder, { [FILE_SYSTEM]: unsynced, onWarning: (text) => warnings.push(text) });
  onTestFinished(() => relation.close());
  return { relation, warnings };
}

export async function valuesById(relation) {
  return Object.fromEntries((await relation.search('', { limit: Infinity })).map(({ id, values }) => [id, values]));
}

export function textOf(folder, name = 'Stable') {
  return readFileSync(join(folder, name), 'utf8');
}

/** The files that a user sees, with their text. */
export function visibleFiles(folder) {
  const names = readdirSync(folder, { recursive: true }).filter(
    (name) => !name.startsWith('.qdb') && statSync(join(folder, name)).isFile(),
  );
  return Object.fromEntries(names.sort().map((name) => [name, textOf(folder, name)]));
}

/** The two ways in which editors save. */
export const SAVES = {
  'in place': (path, content) => writeFileSync(path, content),
  'by rename': (path, content) => {
    writeFileSync(`${path}.saving`, content);
    renameSync(`${path}.saving`, path);
  },
};

/** A file system that calls `before(number, call, args)` ahead of each call, counting from 1. */
export function intercepted(before, inner = unsynced) {
  let count = 0;
  const calls = Object.keys(inner).map((call) => [
    call,
    (...args) => {
      before(++count, call, args);
      return inner[call](...args);
    },
  ]);
  return Object.fromEntries(calls);
}

/**
 * Runs `attempt` once for each call of a write; `isTurn(path)` is true at that call. Calls in the cache are counted
 * apart, since how many there are depends on the clock, which would make the count skip others.
 */
export async function forEveryCall(attempt) {
  for (const inCache of [false, true]) {
    for (let at = 1, seen = 0; seen >= at - 1; at++) {
      seen = 0;
      await attempt((path) => /\/\.qdb(\/|$)/.test(path) === inCache && ++seen === at);
    }
  }
}

export function systemError(code, syscall, path) {
  return Object.assign(new Error(`${code}: ${syscall} '${path}'`), { code, syscall, path });
}
