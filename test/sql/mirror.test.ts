import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SqlConnection } from '../../src/sql/connection.js';
import { using } from '../store/support.js';
import { runs } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';

const Schema = 'Title Year type integer Lease ( Begin End ) Subject* Copy ( Mark Loan ( Who )* )*';
const record = (id) =>
  `%0 V ${id}\nTitle: t${id}\nYear: 0${id}\nLease:\n  End: may\nSubject: a\nSubject: b${id % 2}\nCopy:\n  Mark: m\n  Loan:\n    Who: Jo\n`;
const stableOf = (count) => Array.from({ length: count }, (_, at) => record(at + 1)).join('\n');

const STATEMENTS = [
  'UPDATE art SET Title = Title || Year',
  'UPDATE art SET Year = Year + 1, Lease_Begin = Title WHERE _id % 2',
  "UPDATE art_Subject SET Subject = 'c' WHERE Subject = 'b1'",
  'UPDATE art_Subject SET _position = -_position',
  'UPDATE art_Copy_Loan SET _parent = (SELECT min(_id) FROM art_Copy)',
  'DELETE FROM art_Subject WHERE _position = 1',
  'DELETE FROM art_Copy WHERE _parent = 2',
  'DELETE FROM art WHERE _id = 3',
  "INSERT INTO art_Copy_Loan (_parent, Who) SELECT _id, 'Al' FROM art_Copy",
  "INSERT INTO art (Title) VALUES ('new')",
  "REPLACE INTO art (_id, Title) VALUES (1, 'other')",
  "INSERT INTO art (_id, Year) VALUES (2, 5) ON CONFLICT DO UPDATE SET Lease_End = 'june'",
];
const CONTENT = [
  'SELECT * FROM art ORDER BY _id',
  'SELECT _parent, Subject FROM art_Subject ORDER BY _parent, _position',
  `SELECT c._parent, Mark, Who FROM art_Copy c LEFT JOIN art_Copy_Loan l ON l._parent = c._id
   ORDER BY c._parent, c._position, Who`,
].join(';');

async function rowsOf(connection, sql) {
  const all = [];
  for await (const { rows } of connection.run(sql)) all.push(rows);
  return all;
}

async function builtAfresh(folder) {
  rmSync(join(folder, '.qdb'), { recursive: true });
  return using(folder, async (relation) => rowsOf(await SqlConnection.open([relation]), CONTENT));
}

test('all that a transaction does to the rows reaches the text, and the mirror follows the text', async () => {
  const folder = join(scratch(), 'art');
  const transactions = fc.array(fc.shuffledSubarray(STATEMENTS, { minLength: 1, maxLength: 2 }), {
    minLength: 1,
    maxLength: 2,
  });
  const property = fc.asyncProperty(transactions, async (transactions) => {
    rmSync(folder, { recursive: true, force: true });
    writeFiles(folder, { Schema, Stable: stableOf(4) });
    const followed = await using(folder, async (relation) => {
      const connection = await SqlConnection.open([relation]);
      for (const statements of transactions) {
        await rowsOf(connection, ['BEGIN', ...statements].join(';'));
        const meant = await rowsOf(connection, CONTENT);
        await rowsOf(connection, 'COMMIT');
        expect(await rowsOf(connection, CONTENT)).toEqual(meant);
      }
      await relation.changeAll('*', ['Subject+=outside']);
      return rowsOf(connection, CONTENT);
    });
    expect(followed).toEqual(await builtAfresh(folder));
  });
  await fc.assert(property, runs(30));
});

test('after a refresh of many records, a statement still changes the text', async () => {
  const folder = join(scratch({ 'art/Schema': Schema, 'art/Stable': stableOf(300) }), 'art');
  await using(folder, async (relation) => {
    const connection = await SqlConnection.open([relation]);
    await rowsOf(connection, "UPDATE art SET Title = 'all'; UPDATE art_Subject SET Subject = 'z' WHERE Subject = 'b1'");
    expect([await relation.count('Title=all'), await relation.count('Subject=z')]).toEqual([300, 150]);
  });
});
