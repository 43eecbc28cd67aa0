import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { intercepted, opened, systemError, textOf, using } from '../store/support.js';
import { scratch } from '../support/scratch.js';
import { listOf, register, SCHEMA, STABLE, storedText } from './support.js';

const historyFile = (folder, start) =>
  join(
    folder,
    '.qdb-history',
    readdirSync(join(folder, '.qdb-history')).find((name) => name.startsWith(start)),
  );
/** Too long for the head, so that its operation gets a file. */
const LONG = 'word '.repeat(20_000);

test('stabilizing, another encoding and another order are no operations', async () => {
  const { relation, edit } = await register();
  await relation.change(2, { Notes: 'é' });
  await relation.stabilize();
  await edit((text) => text.split('\n\n').reverse().join('\n\n'));
  await edit((text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
  expect(await relation.log()).toMatchObject([{ operation: 1, command: 'library', changed: 1 }]);
});

test('an edit is noticed in a copy of the folder, without its cache, and after a broken Schema', async () => {
  const { folder } = await register();
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  rmSync(join(copy, '.qdb'), { recursive: true });
  const { relation } = await opened(copy);
  writeFileSync(join(copy, 'Schema'), 'Title (');
  writeFileSync(join(copy, 'Stable'), STABLE.replace('Mill', 'Barn'));
  await expect(relation.count()).rejects.toMatchObject({ code: 'schema' });
  writeFileSync(join(copy, 'Schema'), SCHEMA);
  expect(await relation.log()).toMatchObject([{ outside: true, changed: 1 }]);
  expect(await listOf(relation.diff())).toMatchObject([{ id: 2, attributes: [{ before: ['Mill'], after: ['Barn'] }] }]);
});

test('several readers record an edit once, and none waits for a writer', async () => {
  const { folder, relation } = await register();
  const count = () => using(folder, (other) => other.count('barn'));
  writeFileSync(join(folder, 'Stable'), STABLE.replace('Mill', 'Barn'));
  expect(await Promise.all([count(), count(), count()])).toEqual([1, 1, 1]);
  expect(await relation.log()).toHaveLength(1);
  await relation.transaction(async () => {
    writeFileSync(join(folder, 'Stable'), STABLE);
    expect(await count()).toBe(0);
  });
  expect(await relation.log()).toHaveLength(2);
});

test('the log of a query has the deleted records that it would have found', async () => {
  const { relation } = await register();
  await relation.delete(2);
  await relation.change(5, { Notes: 'torn' });
  expect(await relation.log('mill')).toMatchObject([{ operation: 1, changes: [{ id: 2, after: '' }] }]);
});

test('a hand edit beside a pending change is merged by way of the version in the history', async () => {
  const { relation, edit, values } = await register();
  await relation.change(2, { Notes: 'by command' });
  await edit((text) => text.replace('Mill', 'Barn'));
  expect(await values(2)).toMatchObject({ Title: 'Barn', Notes: 'by command' });
  await relation.undo();
  await relation.stabilize();
  expect(await values(2)).toMatchObject({ Title: 'Mill', Notes: 'by command' });
  expect(await relation.log()).toHaveLength(3);
});

test('History = "off" keeps none, and an attribute of that name is an attribute', async () => {
  const off = await register({ Schema: `History = "off"\n${SCHEMA}` });
  await off.relation.delete(2);
  expect(existsSync(join(off.folder, '.qdb-history'))).toBe(false);
  await expect(off.relation.undo()).rejects.toThrow('keeps no history');
  const { relation } = await register({ Schema: `History\n${SCHEMA}` });
  await relation.change(2, { History: 'off' });
  expect(await relation.log()).toHaveLength(1);
});

test('no file of the history is more open than Stable, and git ignores them', async () => {
  const { folder, relation } = await register();
  chmodSync(join(folder, 'Stable'), 0o600);
  await relation.change(2, { Notes: LONG });
  const names = readdirSync(join(folder, '.qdb-history')).filter((name) => name !== '.gitignore');
  expect(names.map((name) => statSync(join(folder, '.qdb-history', name)).mode & 0o077)).toEqual([0, 0, 0]);
  expect(textOf(folder, '.qdb-history/.gitignore')).toBe('*\n');
});

describe('forgetting erases the bytes', () => {
  test('of one record, and leaves the rest of an operation to undo', async () => {
    const { folder, relation, values } = await register();
    await relation.changeAll('*', [`Notes=${LONG}`]);
    await relation.change(2, { Title: 'Barn' });
    await relation.delete(2);
    expect(storedText(folder)).toMatch(/Mill.*Barn|Barn.*Mill/s);
    expect(await relation.forget({ query: '#2' })).toEqual({ operations: 3, stillInStable: [2] });
    expect(storedText(folder)).not.toMatch(/Mill|Barn|cleaning/);
    await relation.stabilize();
    expect(await relation.log()).toMatchObject([{ operation: 1, changed: 2 }]);
    await relation.undo();
    expect([(await values(5)).Notes, await values(2)]).toEqual([undefined, undefined]);
  });

  test('of all before a date, and no number is used again', async () => {
    const { folder, relation } = await register();
    await relation.change(2, { Title: 'Barn', Notes: LONG });
    await relation.change(2, { Title: 'Shed' });
    expect((await relation.forget({ before: '2001-01-01' })).operations).toBe(0);
    expect((await relation.forget({ before: 'now' })).operations).toBe(2);
    expect(storedText(folder)).not.toMatch(/Mill|Barn/);
    await relation.delete(5);
    expect(await relation.log()).toMatchObject([{ operation: 3 }]);
  });
});

describe('damage gives a warning, and blocks nothing', () => {
  const DAMAGE = {
    'cut short': (path) => writeFileSync(path, readFileSync(path).subarray(0, -9)),
    emptied: (path) => writeFileSync(path, ''),
    overwritten: (path) => writeFileSync(path, 'Some other text\n'),
    removed: (path) => rmSync(path),
  };
  const cases = ['head', 'copy', 'operations'].flatMap((file) => Object.keys(DAMAGE).map((how) => [file, how]));
  test.each(cases)('%s %s', async (file, how) => {
    const { folder, relation, warnings, edit, values } = await register();
    await relation.change(2, { Notes: LONG });
    await relation.count();
    DAMAGE[how](historyFile(folder, file));
    expect(await edit((text) => text.replace('Storm', 'Calm'))).toBe(3);
    await relation.change(7, { Title: 'Quay' });
    await relation.undo();
    expect((await values(7)).Title).toBe('Harbour');
    expect(warnings).toContainEqual(expect.stringContaining('is damaged or missing'));
    expect((await relation.log()).some(({ operation }) => operation === 1)).toBe(file !== 'operations');
  });

  test('a history that cannot be written', async () => {
    const { relation, warnings } = await register({ '.qdb-history': 'in the way' });
    await relation.delete(2);
    expect(await relation.count()).toBe(2);
    expect(warnings).toContainEqual(expect.stringContaining('The history cannot be written'));
  });

  test('one that has missed the last change takes no earlier one back in its place', async () => {
    const { folder, relation, values } = await register();
    await relation.change(7, { Notes: 'recorded' });
    const fileSystem = intercepted((_, call, [path]) => {
      if (call === 'create' && path.includes('.qdb-history')) throw systemError('EACCES', call, path);
    });
    writeFileSync(join(folder, 'Stable'), STABLE.replace('Storm', 'Calm'));
    await expect(using(folder, (other) => other.undo(), { fileSystem })).rejects.toThrow('lacks the latest changes');
    expect((await values(7)).Notes).toBe('recorded');
  });
});
