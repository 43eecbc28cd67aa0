import { createHash } from 'node:crypto';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { opened, textOf, visibleFiles } from '../store/support.js';
import { root, scratch } from '../support/scratch.js';
import { storedCopy } from './support.js';

/** A relation with every part of format 1 of the history. Only ever open a copy. */
const STORED = join(root, 'test/release/stored-history-1');

test('the stored history is unchanged', () => {
  const hash = createHash('sha256');
  for (const name of glob.sync('**', { cwd: STORED, dot: true }).sort()) {
    hash.update(`${name}\0`).update(readFileSync(join(STORED, name)));
  }
  expect(hash.digest('hex'), 'Restore the folder; store a new format in a new one').toBe(
    'b6e875464549b92e7704a187c2525a0600075937d048ae2d69595c7ea0dad2d0',
  );
});

test('a stored history is read, finds a later edit, and takes everything back', async () => {
  const folder = scratch();
  cpSync(join(STORED, 'register'), folder, { recursive: true });
  writeFileSync(join(folder, 'Stable'), textOf(folder).replace('Storm', 'Calm'));
  const { relation, warnings } = await opened(folder);
  expect((await relation.log()).reverse()).toMatchObject([
    { operation: 1, user: 'registrar', command: 'qdb', deleted: 1 },
    { operation: 2, changed: 1, undoneBy: 3 },
    { operation: 3, undoes: 2 },
    { operation: 4, changed: 1, schema: { before: 'Title\nYear type integer\nNotes\n' } },
    { operation: 6, added: 1 },
    { operation: 7, outside: true, added: 1 },
    { operation: 8, outside: true, added: 1, renumbered: 1 },
    { operation: 9, outside: true, added: 0, changed: 1, deleted: 0 },
  ]);
  for (const expected of [9, 8, 7, 6, 4, 1]) expect((await relation.undo()).operation.operation).toBe(expected);
  await relation.stabilize();
  expect(textOf(folder).trimEnd()).toBe(
    '%0 V 1\nTitle: Harbour\nYear: 1839\n\n# From the estate sale\n%0 V 2\n# needs cleaning\nTitle: Mill\n\n' +
      '%0 V 3\nTitle: Storm\n\n%0 V 4\nTitle: Withheld',
  );
  expect(warnings).toEqual([]);
});

test('a relation stored by 0.1 opens unchanged, and gains its history from then on', async () => {
  const folder = join(storedCopy(), 'museum');
  const stored = visibleFiles(folder);
  const { relation } = await opened(folder);
  const texts = async () => (await relation.search()).map(({ text }) => text);
  const before = await texts();
  expect([await relation.log(), visibleFiles(folder)]).toEqual([[], stored]);
  await relation.deleteAll('*');
  await relation.undo();
  expect(await texts()).toEqual(before);
  expect(await relation.log()).toHaveLength(2);
});
