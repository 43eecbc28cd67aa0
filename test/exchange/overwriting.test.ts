import { describe, expect, test } from 'vitest';
import { withSheet } from './sheet-support.js';
import { imported } from './support.js';

const BY_NUMBER = { key: '_id' };
const tableOf = (stable) => withSheet('Title Year', stable, { ids: true });

test.each(['_id', 'Title'])('an old export with --key %s restores, and warns', async (key) => {
  const table = await tableOf('%0 V 1\nTitle: Quay\nYear: 1\n%0 V 2\nTitle: Pier\n%0 V 3\nTitle: Mill\nYear: 3\n');
  await table.write((batch) => Promise.all([batch.change(1, { Year: 5 }), batch.delete(2)]));
  table.rows[2].Year = '4';
  table.rows.push({ Title: 'Dock' });
  for (const dryRun of [true, false]) {
    expect(await table.import({ key, dryRun })).toMatchObject({
      ...{ added: 2, changed: 2 },
      notes: expect.stringMatching(/1 value goes back .*: Year of record 1 .* 1 deleted record returns: record 2 /),
    });
  }
  table.rows.pop();
  table.rows[0].Year = '6';
  expect((await table.import({ key })).notes).toBe('');
});

describe('--key _id where numbers have shifted', () => {
  const [QUAY, PIER, MILL] = ['Title: Quay\nYear: 1\n', 'Title: Pier\nYear: 2\n', 'Title: Mill\nYear: 3\n'];
  const typed = (...records) => records.join('\n');

  test.each([
    ['one typed above', typed(MILL, QUAY, PIER)],
    ['two changing places', typed(PIER, QUAY)],
  ])('with %s, an unedited export changes nothing', async (_, after) => {
    const table = await tableOf(typed(QUAY, PIER));
    table.type('Stable', after);
    const report = await table.import(BY_NUMBER);
    expect(report).toMatchObject({ added: 0, changed: 0, unchanged: 2 });
    expect(report.notes).toContain('1 has become 2');
  });

  test.each([
    ['an edited row', typed(MILL, QUAY, PIER), '9'],
    ['a record removed above', PIER, undefined],
    ['numbers written down since', `%0 V 1\n${MILL}%0 V 2\n${QUAY}%0 V 3\n${PIER}`, undefined],
  ])('%s is refused', async (_, after, Year) => {
    const table = await tableOf(typed(QUAY, PIER));
    table.type('Stable', after);
    if (Year) for (const row of table.rows) row.Year = Year;
    await expect(table.import(BY_NUMBER)).rejects.toThrow(/Nothing was imported.*--for-editing/);
  });

  test('where nothing has shifted, edits go in', async () => {
    const table = await tableOf(typed(QUAY, PIER));
    Object.assign(table.rows[0], { Title: 'Dock', Year: '7' });
    table.rows[1].Year = '7';
    await table.import(BY_NUMBER);
    expect(await table.values()).toEqual({ 1: { Title: 'Dock', Year: '7' }, 2: { Title: 'Pier', Year: '7' } });
  });
});

test.each([
  [['007'], '007; 7', ['007', '7']],
  [['007'], '7; 007', ['7', '007']],
  [['007'], '7; 9', ['007', '9']],
  [['007'], '7; 7', ['007', '7']],
  [['True'], 'True; TRUE', ['True', 'TRUE']],
  [['007', 'x'], '7; x', ['7', 'x']],
])('a repeat that holds %j takes %j as %j', async (before, cell, after) => {
  const files = { 'out/Schema': 'No Code*', 'out/Stable': `No: a\n${before.map((one) => `Code: ${one}\n`).join('')}` };
  expect((await imported(`No,Code\na,${cell}\n`, { files, key: 'No' })).values[0].Code).toEqual(after);
});
