import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch, writeFiles } from '../support/scratch.js';
import { opened, SCHEMA, textOf, valuesById } from './support.js';

const LINES = 'Title: Quay\nSubject: sea\nNotes: torn\n';

/** A relation in which record 1 has a change waiting, and has then been edited in Stable. */
async function made(Stable, changes, edit) {
  const folder = scratch({ Schema: SCHEMA, Stable });
  const { relation, warnings } = await opened(folder);
  await relation.change(1, changes);
  const save = (from, to) => writeFiles(folder, { Stable: textOf(folder).replace(from, to) });
  save(...edit);
  return { folder, relation, warnings, save };
}

test.each([
  ['a numbered record', `%0 V 1\n${LINES}`],
  ['one without a number', LINES],
  ['one with CRLF', `%0 V 1\n${LINES}`.replaceAll('\n', '\r\n')],
])('queries, check, writes and stabilizing see both edits of %s', async (_, Stable) => {
  const { folder, relation, warnings, save } = await made(Stable, { Year: 1900 }, ['torn', 'mended']);
  const waiting = textOf(folder, 'Changes/1');
  expect(await relation.count('mended Year=1900')).toBe(1);
  expect(await relation.check()).toEqual([]);
  expect(textOf(folder, 'Changes/1')).toBe(waiting);
  await relation.change(1, { Subject: 'boat' });
  save('Quay', 'Pier');
  rmSync(join(folder, '.qdb'), { recursive: true });
  await relation.stabilize();
  expect(textOf(folder).replaceAll('\r', '')).toBe('%0 V 1\nTitle: Pier\nYear: 1900\nSubject: boat\nNotes: mended\n');
  expect(warnings).toEqual([]);
});

test('the only line of a record may be the one that is edited', async () => {
  const { relation } = await made('%0 V 1\nTitle: Quay\n', { Year: 1900 }, ['Quay', 'Pier']);
  expect(await valuesById(relation)).toEqual({ 1: { Title: 'Pier', Year: '1900' } });
});

test.each([
  ['both changed one value', { Notes: 'lost' }, ['torn', 'mended']],
  ['all its lines are new', { Year: 1900 }, [LINES, 'Title: Mill\n']],
  ['a copy was pasted above it', { Year: 1900 }, [/^/, `%0 V 1\n${LINES.replace('Quay', 'Mill')}\n`]],
  ['it was renumbered', { Year: 1900 }, [/^%0 V 1/, '%0 V 1\nTitle: Mill\nSubject: sea\n\n%0 V 2']],
])('it is a clash if %s', async (_, changes, edit) => {
  const { relation } = await made(`%0 V 1\n${LINES}`, changes, edit);
  expect((await relation.get(1)).values.Title).toBe('Quay');
  await expect(relation.stabilize()).rejects.toMatchObject({ code: 'conflict' });
});

test('without history the relation is read, with a clash', async () => {
  const { folder, relation } = await made(`%0 V 1\n${LINES}`, { Year: 1900 }, ['torn', 'mended']);
  rmSync(join(folder, '.qdb-history'), { recursive: true });
  expect((await relation.get(1)).values).toMatchObject({ Year: '1900', Notes: 'torn' });
  expect(await relation.check()).toHaveLength(2);
});
