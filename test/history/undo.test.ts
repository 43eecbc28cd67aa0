import { describe, expect, test } from 'vitest';
import { textOf } from '../store/support.js';
import { listOf, register, SCHEMA, STABLE } from './support.js';

describe('a deleted record returns with its number, place and comments', () => {
  test.each([7, 2, 5, '*'].flatMap((id) => ['\n', '\r\n'].map((end) => [id, end])))('%s, %j', async (id, end) => {
    const Stable = STABLE.replaceAll('\n', end);
    const { folder, relation } = await register({ Stable });
    await relation.deleteAll(id === '*' ? id : `#${id}`);
    await relation.stabilize();
    await relation.undo();
    expect(textOf(folder)).toBe(Stable);
  });

  test('after Stable was emptied, of which the next command warns', async () => {
    const { folder, relation, warnings, edit } = await register();
    await edit(() => '');
    expect(warnings).toEqual([expect.stringMatching(/removed 3 records of 3\. To get them back: qdb undo \S+ 1$/)]);
    expect(await relation.undo()).toMatchObject({ action: 'undo', added: [7, 2, 5] });
    expect(textOf(folder)).toBe(STABLE);
  });

  test('and leaves no clash with a change that was pending', async () => {
    const Stable = [1, 2, 3].map((id) => `%0 V ${id}\nTitle: Harbour ${id}\n`).join('\n');
    const { folder, relation, edit, values } = await register({ Stable });
    await relation.change(2, { Notes: 'pending' });
    await edit(() => '');
    await relation.undo();
    expect([textOf(folder), (await values(2)).Notes, await relation.check()]).toEqual([Stable, 'pending', []]);
  });

  test.each([7, 2, 5].flatMap((id) => ['change', 'delete'].map((call) => [call, id])))(
    'and keeps the comments beside a pending %s of record %d',
    async (call, id) => {
      const texts = [];
      for (const isEmptied of [false, true]) {
        const { folder, relation, edit } = await register();
        await (call === 'change' ? relation.change(id, { Notes: 'pending' }) : relation.delete(id));
        if (isEmptied) await edit(() => '');
        if (isEmptied) await relation.undo();
        await relation.stabilize();
        texts.push(textOf(folder).split('\n').filter(Boolean));
      }
      expect(texts[1]).toEqual(texts[0]);
    },
  );

  test('nor with one that was merged with a hand edit', async () => {
    const { folder, relation, edit } = await register();
    await relation.change(2, { Notes: 'pending' });
    await edit((text) => text.replace('Mill', 'Old Mill'));
    await edit(() => '');
    await relation.undo();
    await relation.stabilize();
    expect(textOf(folder)).toContain('Title: Old Mill\nNumber: A2\nNotes: pending\n');
  });

  test('under a fresh number if another record has taken its own', async () => {
    const { relation, warnings, values } = await register();
    await relation.delete(2);
    await relation.add({ _id: 2, Title: 'Another' });
    expect((await relation.undo(1)).added).toEqual([8]);
    expect([(await values(2)).Title, (await values(8)).Title]).toEqual(['Another', 'Mill']);
    expect(warnings).toEqual([expect.stringContaining('Record 2 comes back as record 8')]);
  });

  test('alone, out of a batch', async () => {
    const { relation } = await register();
    await relation.deleteAll('*');
    expect((await relation.deletedRecords()).map(({ values }) => values.Title)).toEqual(['Harbour', 'Mill', 'Storm']);
    expect(await relation.restore(2)).toBe(2);
    await expect(relation.restore(2)).rejects.toThrow('back already');
    expect((await relation.deletedRecords()).map(({ id }) => id)).toEqual([7, 5]);
    expect((await relation.undo(1)).added).toEqual([7, 5]);
  });
});

describe('taking back an earlier operation', () => {
  test('keeps later work in the same record, and a dry run changes nothing', async () => {
    const { relation, values } = await register();
    await relation.changeAll('#5', ['Subject+=wind', 'Title=Gale']);
    await relation.changeAll('#5', ['Subject+=ship', 'Year=1900']);
    expect((await relation.undo(1, { dryRun: true })).differences[0].attributes).toEqual([
      { attribute: 'Title', before: ['Gale'], after: ['Storm'] },
      { attribute: 'Subject', before: ['wind'], after: [] },
    ]);
    expect(await relation.log()).toHaveLength(2);
    await relation.undo(1);
    expect(await values(5)).toEqual({ Title: 'Storm', Number: 'A3', Year: '1900', Subject: ['sea', 'ship'] });
    await expect(relation.undo(1)).rejects.toThrow('taken back already, by operation 3');
  });

  test('names a value that was changed again, and changes nothing', async () => {
    const { relation, values } = await register();
    await relation.changeAll('*', ['Year=1900']);
    await relation.change(2, { Year: 1901 });
    await expect(relation.undo(1)).rejects.toMatchObject({
      code: 'conflict',
      message: expect.stringContaining('Record 2: Year has been changed since (its last change is operation 2)'),
      problems: [{ id: 2, attribute: 'Year' }],
    });
    expect((await values(7)).Year).toBe('1900');
  });

  test('does not break unique, unless it was broken before', async () => {
    const { relation, edit } = await register();
    await relation.delete(2);
    await relation.add({ Number: 'A2' });
    await expect(relation.undo(1)).rejects.toMatchObject({ problems: [{ id: 2, attribute: 'Number' }] });
    await edit((text) => text.replace('A3', 'A1'));
    await relation.delete(5);
    expect((await relation.undo()).added).toEqual([5]);
  });

  test('follows a record that a merge has renumbered', async () => {
    const { relation, edit, values } = await register();
    await relation.change(7, { Year: null });
    await relation.stabilize();
    await edit((text) => `%0 V 7\nTitle: Theirs\n\n${text.replace('%0 V 7', '%0 V 9')}`);
    await relation.undo(1);
    expect([await values(7), (await values(9)).Year]).toEqual([{ Title: 'Theirs' }, '1839']);
    expect((await relation.log('#9')).map(({ operation }) => operation)).toEqual([3, 2, 1]);
  });

  test('puts no value into another record that was typed under the same number', async () => {
    const { relation, edit } = await register();
    await relation.change(7, { Year: null });
    await relation.stabilize();
    await edit((text) => text.replace('Harbour\nNumber: A1', 'Other\nNumber: B1'));
    await expect(relation.undo(1)).rejects.toThrow('may be that of another record');
  });

  test('follows records without a number as their numbers shift', async () => {
    const { relation, edit } = await register({ Stable: 'Title: One\nYear: 1\n\nTitle: Two\nYear: 2\n' });
    await edit((text) => text.replace('Year: 1\n', ''));
    await edit((text) => `Title: Zero\n\n${text.replace('Year: 2', 'Year: 22')}`);
    expect((await relation.log())[0]).toMatchObject({ added: 1, changed: 1, deleted: 0 });
    expect((await listOf(relation.diff({ since: 0 }))).map(({ id, attributes }) => [id, attributes])).toEqual([
      [1, [{ attribute: 'Title', before: [], after: ['Zero'] }]],
      [2, [{ attribute: 'Year', before: ['1'], after: [] }]],
      [3, [{ attribute: 'Year', before: ['2'], after: ['22'] }]],
    ]);
    await relation.undo(1);
    const all = async () => (await relation.search()).map(({ values }) => Object.values(values).join());
    expect(await all()).toEqual(['Zero', 'One,1', 'Two,22']);
    await relation.undo(2);
    expect(await all()).toEqual(['One,1', 'Two,2']);
  });
});

describe('a change of Schema', () => {
  const rename = (relation) => relation.changeSchema(SCHEMA.replace('Year', 'Made'), { rename: { Year: 'Made' } });

  test('is undone with its records, and later work stays', async () => {
    const { relation, values } = await register();
    await rename(relation);
    await relation.change(7, { Notes: 'later' });
    await relation.undo(1);
    expect(await values(7)).toEqual({ Title: 'Harbour', Number: 'A1', Year: '1839', Notes: 'later' });
    expect(relation.schema.text).toBe(SCHEMA);
    await relation.redo();
    expect((await values(7)).Made).toBe('1839');
  });

  test('stays while later work uses a new attribute', async () => {
    const { relation } = await register();
    await rename(relation);
    await relation.change(2, { Made: 1700 });
    await expect(relation.undo(1)).rejects.toMatchObject({ problems: [{ id: 2, attribute: 'Made' }] });
  });

  test('keeps out a record that has values under an old name', async () => {
    const { relation } = await register();
    await relation.delete(7);
    await rename(relation);
    await expect(relation.undo(1)).rejects.toMatchObject({ problems: [{ id: 7, attribute: 'Year' }] });
  });

  test('by hand is undone beside a later one to other lines', async () => {
    const { folder, relation, edit } = await register();
    await edit((text) => text.replace('Title', 'Title required'), 'Schema');
    await edit((text) => `${text}Room\n`, 'Schema');
    await relation.undo(1);
    expect(textOf(folder, 'Schema')).toBe(`${SCHEMA}Room\n`);
  });
});

test('a stray blank line that was undone is no longer warned of', async () => {
  const { relation, warnings, edit } = await register();
  await edit((text) => text.replace('Year: 1839', '\nYear: 1839'));
  await relation.check();
  expect(warnings.join()).toContain('look like the rest');
  await relation.undo();
  warnings.length = 0;
  await relation.check();
  expect(warnings).toEqual([]);
});
