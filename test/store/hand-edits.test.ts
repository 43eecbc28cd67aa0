import { rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch, writeFiles } from '../support/scratch.js';
import { intercepted, opened, SCHEMA, systemError, textOf, using, valuesById, visibleFiles } from './support.js';

const STABLE = '%0 V 1\nTitle: One\n\n%0 V 2\nTitle: Two\n';

async function made(files = {}) {
  const folder = scratch({ Schema: SCHEMA, Stable: STABLE, ...files });
  const { relation, warnings } = await opened(folder);
  const edit = (name, from, to) => writeFiles(folder, { [name]: textOf(folder, name).replace(from, to) });
  const titles = async () => (await relation.search()).map(({ id, values }) => `${id} ${values.Title}`);
  const places = async () =>
    (await relation.check()).map(({ file, line }) => `${file.slice(folder.length + 1)}:${line}`);
  return { folder, relation, warnings, edit, titles, places };
}

describe('numbers', () => {
  test('a record with no number or a taken one is found at once, and the next write fixes its number', async () => {
    const { folder, relation, titles } = await made({ Stable: `Title: Typed\n\n${STABLE}\n%0 V 1\nTitle: Pasted\n` });
    expect(await titles()).toEqual(['1 One', '2 Two', '3 Typed', '4 Pasted']);
    expect(await relation.add({ Title: 'Added' })).toBe(5);
    expect(await titles()).toEqual(['1 One', '2 Two', '3 Typed', '4 Pasted', '5 Added']);
    await relation.stabilize();
    expect(textOf(folder)).toBe(`%0 V 3\nTitle: Typed\n\n${STABLE}\n%0 V 4\nTitle: Pasted\n\n%0 V 5\nTitle: Added\n`);
  });

  test('the number of a deleted record is not given again, even without the cache', async () => {
    const { folder, relation } = await made();
    await relation.delete(2);
    await relation.stabilize();
    rmSync(join(folder, '.qdb'), { recursive: true });
    expect(await relation.add({ Title: 'New' })).toBe(3);
  });

  test('a NextNumber that is too low, garbled or in conflict never gives a taken number', async () => {
    for (const [text, id] of [
      ['1\n', 3],
      ['three', 3],
      ['<<<<<<< a\n7\n=======\n9\n>>>>>>> b\n', 9],
    ]) {
      const { relation } = await made({ 'Additions/NextNumber': text });
      expect(await relation.add({ Title: 'New' })).toBe(id);
    }
  });

  test('words after the number are a mistake that neither renumbers a record nor brings it back', async () => {
    const Stable = '%0 V 7 # check this\nTitle: Kept\n\n%0 I 8 sold\nTitle: Gone\n';
    const { folder, relation, titles, places } = await made({ Stable });
    expect(await titles()).toEqual(['7 Kept']);
    expect(await places()).toEqual(['Stable:1', 'Stable:4']);
    await relation.change(7, { Year: 1 });
    await relation.stabilize();
    expect(textOf(folder)).toBe(`%0 V 7\n# ${Stable.replace('Kept\n', 'Kept\nYear: 1\n')}`);
  });

  test("another clone's addition under a number that Stable has, or had, keeps its text under a fresh one", async () => {
    const { folder, relation, edit, titles } = await made();
    await relation.delete(2);
    writeFiles(folder, { 'Additions/1': '%0 V 1\nTitle: Theirs\n', 'Additions/2': '%0 V 2\nTitle: Also\n' });
    edit('Stable', '\n%0 V 2\nTitle: Two\n', '');
    await relation.stabilize();
    expect(await titles()).toEqual(['1 One', '3 Theirs', '4 Also']);
  });

  test('an addition that Stable already holds is not doubled', async () => {
    const { folder, relation } = await made({ 'Additions/2': '%0 V 2\nTitle: Two\n' });
    await relation.stabilize();
    expect(textOf(folder)).toBe(STABLE);
  });
});

describe('mistakes', () => {
  const FAULTY = '%0 V 1\nTitle: One\nstray words\nShelf: 4\nYear: 18O5\n<<<<<<< HEAD\nSubject: sea\n\nloose words\n';

  test('cost only themselves, are listed with their lines, and outlast writes to the same record', async () => {
    const { folder, relation, warnings, places } = await made({ Stable: FAULTY });
    expect(await valuesById(relation)).toEqual({ 1: { Title: 'One', Year: '18O5', Subject: ['sea'] } });
    expect(await relation.count('18O5')).toBe(1);
    expect(warnings).toEqual([expect.stringMatching(/mistakes.*qdb check/)]);
    expect(await places()).toEqual([3, 4, 5, 6, 9].map((line) => `Stable:${line}`));
    await relation.change(1, { Title: 'Uno' });
    await relation.stabilize();
    expect(textOf(folder)).toBe(FAULTY.replace('One', 'Uno'));
  });

  test('stray files are reported, and neither loaded nor deleted', async () => {
    const names = ['Additions/007', 'Changes/1 (conflicted copy)', 'Changes/1~'];
    const strays = Object.fromEntries(names.map((name) => [name, '%0 V 1\nTitle: Stray\n']));
    const { folder, relation, warnings, places } = await made(strays);
    await relation.change(1, { Year: 1 });
    await relation.stabilize();
    expect(await relation.count('stray')).toBe(0);
    expect(warnings).toEqual([expect.stringMatching(/3 stray files/)]);
    expect(await places()).toEqual(names.map((name) => `${name}:1`));
    expect(visibleFiles(folder)).toMatchObject(strays);
  });

  test('a line above the record in a pending file does not join the record before it in Stable', async () => {
    const Stable = STABLE.replace('\n\n', '\n');
    const { relation, titles } = await made({ Stable, 'Changes/2': '+ stray\n%0 V 2\nTitle: Deux\n' });
    await relation.stabilize();
    expect(await titles()).toEqual(['1 One', '2 Deux']);
  });

  test('what is typed under a deletion goes into Stable with it', async () => {
    const { folder, relation, titles } = await made({ 'Changes/1': '%0 I 1\n# sold in May\n' });
    await relation.stabilize();
    expect(await titles()).toEqual(['2 Two']);
    expect(textOf(folder)).toBe('%0 I 1\n# sold in May\n\n%0 V 2\nTitle: Two\n');
  });

  test('the note of a change stays out of Stable when the %0 line under it is removed', async () => {
    const { folder, relation, edit } = await made();
    await relation.change(1, { Title: 'Uno' });
    edit('Changes/1', '%0 V 1\n', '');
    await relation.stabilize();
    expect(textOf(folder)).toBe(STABLE.replace('One', 'Uno'));
  });
});

describe('a record edited in Stable while another version waits', () => {
  test.each([
    ['stable', '1 By hand'],
    ['changes', '1 By command'],
  ])('is kept in both places until the user prefers %s', async (prefer, title) => {
    const { folder, relation, edit, titles, places } = await made();
    await relation.change(1, { Title: 'By command' });
    edit('Stable', 'One', 'By hand');
    rmSync(join(folder, '.qdb'), { recursive: true });
    await relation.change(1, { Year: 1 });
    await relation.transaction((batch) => Promise.all(Array.from({ length: 40 }, () => batch.add({ Year: 2 }))));
    expect(await places()).toEqual(['Stable:1', 'Changes/1:2']);
    const files = visibleFiles(folder);
    await expect(relation.stabilize()).rejects.toThrow(/--prefer stable\|changes/);
    expect(visibleFiles(folder)).toEqual(files);
    await relation.stabilize({ prefer });
    expect((await titles())[0]).toBe(title);
    expect(await places()).toEqual([]);
  });

  test('is a clash too when one side is a deletion', async () => {
    const { relation, edit, titles, places } = await made();
    await relation.delete(1);
    await relation.change(2, { Title: 'Deux' });
    edit('Stable', STABLE, '%0 V 1\nTitle: Uno\n');
    expect(await places()).toEqual(['Stable:1', 'Changes/1:2', 'Changes/2:2']);
    await relation.stabilize({ prefer: 'stable' });
    expect(await titles()).toEqual(['1 Uno']);
  });

  test('is no clash once the two are alike, nor after a further change', async () => {
    const { relation, edit, places } = await made();
    await relation.change(1, { Title: 'Uno' });
    edit('Stable', 'One', 'Uno');
    await relation.change(1, { Year: 1 });
    expect(await places()).toEqual([]);
  });

  test('shows for a change that was typed by hand, once a command has written to it', async () => {
    const { relation, edit, places } = await made({ 'Changes/1': '%0 V 1\nTitle: Uno\n' });
    await relation.change(1, { Year: 1 });
    edit('Stable', 'One', 'Eins');
    expect(await places()).toEqual(['Stable:1', 'Changes/1:2']);
  });
});

test('an edit of the same size and time during a transaction stops it', async () => {
  const { folder, relation, edit, titles } = await made();
  const path = join(folder, 'Stable');
  utimesSync(path, 1e9, 1e9);
  const written = relation.transaction(async (batch) => {
    await batch.change(1, { Title: 'Uno' });
    edit('Stable', 'One', 'Ein');
    utimesSync(path, 1e9, 1e9);
  });
  await expect(written).rejects.toMatchObject({ code: 'conflict' });
  expect(await titles()).toEqual(['1 Ein', '2 Two']);
});

test('a batch that was cut off halfway gives way to a later hand edit, and keeps its own version beside it', async () => {
  const { folder, relation, warnings, titles } = await made();
  const fileSystem = intercepted((_, call, [path, to]) => {
    if (call === 'rename' && to.endsWith('Changes/2')) throw systemError('EIO', call, path);
  });
  const both = (batch) => Promise.all([1, 2].map((id) => batch.change(id, { Title: 'Written' })));
  await using(folder, (dying) => dying.transaction(both), { fileSystem });
  writeFiles(folder, { 'Changes/2': 'Title: By hand\n' });
  await relation.stabilize();
  expect(await titles()).toEqual(['1 Written', '2 By hand']);
  expect(textOf(folder, /Changes\/2\.unsaved-[\w-]+/.exec(warnings[0])[0])).toContain('%0 V 2\nTitle: Written\n');
});
