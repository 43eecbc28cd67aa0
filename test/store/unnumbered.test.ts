import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch, writeFiles } from '../support/scratch.js';
import { opened, SCHEMA, textOf, valuesById, visibleFiles } from './support.js';

const FIRST = '%0 V 1\nTitle: One\n\n';
const TYPED = 'Title: Quay\nSubject: sea\nNotes: torn\n';

async function made(Stable, files = {}) {
  const folder = scratch({ Schema: SCHEMA, Stable, ...files });
  const { relation, warnings } = await opened(folder);
  const save = (text) => writeFiles(folder, { Stable: text });
  const titles = async () =>
    (await relation.search()).map(({ id, values }) => [id, values.Title, values.Year].join(' ').trim());
  return { folder, relation, warnings, save, titles };
}

describe('a record without a number', () => {
  test('keeps the one that it goes by through small writes, which leave Stable to a script that appends', async () => {
    const { folder, relation, titles } = await made(FIRST);
    const script = openSync(join(folder, 'Stable'), 'a');
    writeSync(script, 'Title: Two\n\n');
    expect(await relation.add({ Title: 'Added' })).toBe(3);
    writeSync(script, 'Title: Four\n\n');
    await relation.change(4, { Year: 1904 });
    writeSync(script, 'Title: Five\n');
    closeSync(script);
    rmSync(join(folder, '.qdb'), { recursive: true });
    const all = ['1 One', '2 Two', '3 Added', '4 Four 1904', '5 Five'];
    expect(await titles()).toEqual(all);
    await relation.stabilize();
    expect(await titles()).toEqual(all);
    expect(textOf(folder, 'Additions/NextNumber')).toBe('6\n');
  });

  test.each([
    ['as it was', TYPED, ['1 One', '2 Quay 1900']],
    ['with another typed above it', `Title: Mill\n\n${TYPED}`, ['1 One', '2 Quay 1900', '3 Mill']],
    ['with its number given to another', `${TYPED}\n%0 V 2\nTitle: Mill\n`, ['1 One', '2 Mill', '3 Quay 1900']],
  ])("is one record with its change when the editor's buffer is saved again %s", async (_, buffer, expected) => {
    for (const write of [(relation) => relation.change(1, { Notes: 'n' }), (relation) => relation.count()]) {
      const { relation, save, titles } = await made(FIRST + TYPED);
      await relation.change(2, { Year: 1900 });
      save(FIRST + buffer);
      expect(await titles()).toEqual(expected);
      await write(relation);
      expect(await titles()).toEqual(expected);
      await relation.stabilize();
      expect([await titles(), await relation.check()]).toEqual([expected, []]);
    }
  });

  test('is found by the note in its change alone', async () => {
    const { folder, relation, titles } = await made(FIRST + TYPED);
    await relation.change(2, { Year: 1900 });
    writeFiles(folder, { 'Additions/NextNumber': '3\n' });
    await relation.change(2, { Title: 'Pier' });
    await relation.stabilize();
    expect(await titles()).toEqual(['1 One', '2 Pier 1900']);
  });

  test('stays deleted, and takes no other along, when its number is given to another', async () => {
    const { relation, save, titles } = await made(FIRST + TYPED);
    await relation.delete(2);
    save(`${FIRST}${TYPED}\n%0 V 2\nTitle: Mill\n`);
    await relation.change(2, { Year: 1 });
    await relation.stabilize();
    expect(await titles()).toEqual(['1 One', '2 Mill 1']);
  });

  test('keeps its number through an edit by hand', async () => {
    const { relation, save, titles } = await made(FIRST + TYPED);
    await relation.add({ Title: 'Added' });
    save(FIRST + TYPED.replace('torn', 'mended'));
    expect(await titles()).toEqual(['1 One', '2 Quay', '3 Added']);
  });

  test('does not hand its change to another that is typed in its place', async () => {
    const { relation, save, titles } = await made(FIRST + TYPED);
    await relation.change(2, { Year: 1900 });
    save(`${FIRST}Title: Mill\nSubject: sea\n`);
    expect(await titles()).toEqual(['1 One', '2 Quay 1900', '3 Mill']);
    expect(await relation.check()).toMatchObject([{ message: expect.stringMatching(/was removed/) }]);
  });
});

test('the highest number beside unnumbered records is a mistake that costs only new records', async () => {
  const Stable = `${FIRST}%0 V 4294967294\nTitle: Last\n\nTitle: Typed\n`;
  const { folder, relation, save, titles } = await made(Stable);
  expect(await titles()).toEqual(['1 One', '2 Typed', '4294967294 Last']);
  expect(await relation.check()).toMatchObject([{ line: 4, message: expect.stringMatching(/lower one/) }]);
  await relation.change(2, { Year: 1 });
  await relation.stabilize();
  save(textOf(folder).replace('4294967294', '7'));
  expect(await relation.add({ Title: 'New' })).toBe(8);
  expect((await valuesById(relation))[2]).toEqual({ Title: 'Typed', Year: '1' });
});

test('check and the next write warn of a blank line in a record, and not of a record typed without a number', async () => {
  const { relation, warnings } = await made(`${FIRST}Year: 1900\nSubject: sea\n\nTitle: Typed\nYear: 1901\n`);
  expect(await relation.check()).toEqual([]);
  await relation.add({ Title: 'New' });
  await relation.stabilize();
  expect(warnings).toEqual(Array(3).fill(expect.stringMatching(/Stable:4: warning: .*remove the blank line/)));
});

test('with Stabilize = "always", every write goes into Stable, and an attribute may have that name', async () => {
  const Schema = 'Stabilize = "always"\nStabilize\nTitle\n';
  const { folder, relation } = await made(`${FIRST}Title: Typed\n`, { Schema });
  await relation.add({ Stabilize: 'yes' });
  await relation.delete(1);
  await relation.changeSchema(`${Schema}Year\n`);
  await relation.change(2, { Year: 1 });
  expect(visibleFiles(folder)).toEqual({
    'Additions/NextNumber': '4\n',
    Schema: `${Schema}Year\n`,
    Stable: '%0 V 2\nTitle: Typed\nYear: 1\n\n%0 V 3\nStabilize: yes\n',
  });
  await expect(relation.changeSchema('Stabilize = "often"\nTitle\n')).rejects.toThrow(/"always"/);
});
