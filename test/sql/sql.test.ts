import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { root, run, scratch } from '../support/scratch.js';

const SCHEMA = `Title required unique  Group  Order type integer  Price type real  Made type date
Lease ( Begin End )  Subject*  Copy ( Mark Cost type real Loan ( Who Phone* )* )*  Kind defaultvalue "book"`;

const STABLE = `%0 V 1
# a comment
Title: Trees
Group: oaks
Order: 007
Price: 7.50
Made: 1890s
Lease:
  Begin: spring
Subject: wood
Subject: leaf
Copy:
  Mark: a
  Cost: 1.50
  Loan:
    Who: Joe
    Phone: 1
    Phone: 2
  Loan:
    Who: Jane
Copy:
  # the worn one
  Mark: b
  Cost: 2.50

%0 V 5
Title: Sea
Order: 18O5
Price: 2,5
a stray line
Group: first
Group: second
`;

function shelf(files = {}) {
  const parent = scratch({ 'art/Schema': SCHEMA, 'art/Stable': STABLE, ...files });
  const folder = join(parent, 'art');
  const sql = (text, ...more) => run('qsql', [folder, ...more, '--format', 'jsonl', '-e', text]);
  const rows = (text, ...more) => {
    const { stdout, status, stderr } = sql(text, ...more);
    expect(status, stderr).toBe(0);
    return stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => Object.values(JSON.parse(line)));
  };
  const stable = async () => {
    await (await Relation.open(folder)).stabilize();
    return readFileSync(join(folder, 'Stable'), 'utf8');
  };
  return { parent, folder, sql, rows, stable };
}

/** A `qsql` that stays open, so that the text can change between its statements. */
function conversation(folder) {
  const child = spawn(process.execPath, [join(root, 'bin/qsql'), folder, '--format', 'numbers']);
  onTestFinished(() => child.kill());
  let errors = '';
  child.stderr.on('data', (data) => {
    errors += data;
  });
  const ask = async (sql) => {
    child.stdin.write(`${sql}\n`);
    return String((await once(child.stdout, 'data'))[0]).trim();
  };
  const end = async (sql) => {
    child.stdin.end(sql);
    return { status: (await once(child, 'close'))[0], errors };
  };
  return { ask, end };
}

describe('reading', () => {
  test('a record is a row, its repeats are child rows, and keywords work as names', () => {
    const { rows } = shelf();
    expect(
      rows(`SELECT _id, "Group", "Order", Price, Lease_Begin, last_day(Made) FROM art;
        SELECT _parent, _position, Subject FROM art_Subject;
        SELECT Mark, Who FROM art_Copy c JOIN art_Copy_Loan l ON l._parent = c._id`),
    ).toEqual([
      [1, 'oaks', 7, 7.5, 'spring', '1899-12-31'],
      [5, 'first', '18O5', '2,5', null, null],
      [1, 1, 'wood'],
      [1, 2, 'leaf'],
      ['a', 'Joe'],
      ['a', 'Jane'],
    ]);
  });

  test('the logical rows combine repeats within their common group', () => {
    const query = `SELECT Copy_Mark, Copy_Loan_Who, Copy_Loan_Phone FROM art_rows WHERE Subject = 'leaf'; SELECT count(*) FROM art_rows`;
    expect(shelf().rows(query)).toEqual([
      ['a', 'Joe', '1'],
      ['a', 'Joe', '2'],
      ['a', 'Jane', null],
      ['b', null, null],
      [9],
    ]);
  });

  test('relations join, and matches() takes a query that differs by row', () => {
    const words = Array.from({ length: 40 }, (_, at) => `Word: ${at === 30 ? 'sea' : at === 35 ? 'wood' : `w${at}`}\n`);
    const { rows, parent } = shelf({ 'my words/Schema': 'Word', 'my words/Stable': words.join('\n') });
    const query = `SELECT Word, Title, distance('art', art._id, Word) FROM "my words" JOIN art ON matches('art', art._id, Word) ORDER BY 1`;
    expect(rows(query, join(parent, 'my words'))).toEqual([
      ['sea', 'Sea', 0],
      ['wood', 'Trees', 0],
    ]);
  });

  test('a hand edit, a new Schema and a deletion show in the next statement', async () => {
    const { folder } = shelf();
    const { ask } = conversation(folder);
    expect(await ask('SELECT Title FROM art ORDER BY _id;')).toBe('Trees Sea');
    writeFileSync(join(folder, 'Stable'), `${STABLE.replace('Trees', 'Roots')}\nTitle: Sky\nNote: new\n`);
    expect(await ask('SELECT Title FROM art ORDER BY _id;')).toBe('Roots Sea Sky');
    writeFileSync(join(folder, 'Schema'), `${SCHEMA} Note`);
    expect(await ask('SELECT Note FROM art WHERE _id = 6;')).toBe('new');
    await (await Relation.open(folder)).delete(1);
    expect(await ask('SELECT count(*) FROM art_Copy_Loan_Phone;')).toBe('0');
  });

  test('a damaged mirror is built again, as is one of a renamed folder', () => {
    const { rows, folder, parent } = shelf();
    rows('SELECT 1');
    const mirror = join(folder, '.qdb/Mirror.sql');
    writeFileSync(mirror, readFileSync(mirror).fill(1, 9000, 30_000));
    expect(rows('SELECT count(*) FROM art_Subject')).toEqual([[2]]);
    renameSync(folder, join(parent, 'craft'));
    expect(
      run('qsql', [join(parent, 'craft'), '--format', 'numbers', '-e', 'SELECT _id FROM craft ORDER BY 1']).stdout,
    ).toBe('1 5\n');
  });

  test('a script stops at a mistake, with its place', () => {
    const input = '.tables\n-- count\nSELECT 1 AS a;\nSELECT Title,\n  Titel FROM art;\nSELECT 2 AS b;\n';
    const { status, stdout, stderr } = run('qsql', [shelf().folder], { input });
    expect([status, stdout]).toEqual([
      2,
      'art\nart_Subject\nart_Copy\nart_Copy_Loan\nart_Copy_Loan_Phone\nart_rows\na: 1\n\n',
    ]);
    expect(stderr).toContain('sql:5:3: no such column: Titel. ".schema" lists them.\n  Titel FROM art;\n  ^^^^^');
  });
});

describe('writing', () => {
  test('an update rewrites only its own lines: comments, spellings and mistakes stay', async () => {
    const { rows, stable } = shelf();
    rows(
      `UPDATE art SET Title = upper(Title), Lease_End = iif(_id = 1, 'fall', NULL); UPDATE art_Copy SET Mark = 'c' WHERE Mark = 'b'`,
    );
    const expected = STABLE.replace('Trees', 'TREES')
      .replace('Sea', 'SEA')
      .replace('spring\n', 'spring\n  End: fall\n');
    expect(await stable()).toBe(expected.replace('Mark: b', 'Mark: c'));
  });

  test('child rows are inserted, placed and deleted, and a record takes its own along', async () => {
    const { rows, stable } = shelf();
    const left = rows(`INSERT INTO art_Subject (_parent, _position, Subject) VALUES (1, 2, 'bark'), (1, NULL, 'root');
      DELETE FROM art_Copy_Loan_Phone WHERE _id = 1; DELETE FROM art_Copy_Loan WHERE Who = 'Jane';
      SELECT _id, Phone FROM art_Copy_Loan_Phone; DELETE FROM art WHERE _id = 5`);
    expect(left).toEqual([[2, '2']]);
    const first = STABLE.slice(0, STABLE.indexOf('%0 V 5')).replace(
      'Subject: leaf\n',
      'Subject: bark\nSubject: leaf\nSubject: root\n',
    );
    expect((await stable()).trimEnd()).toBe(
      first.replace('    Phone: 1\n', '').replace('  Loan:\n    Who: Jane\n', '').trimEnd(),
    );
  });

  test('a new record gets its defaults and a number that was never used', () => {
    const { rows } = shelf();
    expect(
      rows(`DELETE FROM art WHERE _id = 5; INSERT INTO art (Title) VALUES ('a' || char(10, 10) || '%0 V 9');
        INSERT INTO art_Copy (_parent, Mark) VALUES (last_insert_rowid(), 'm');
        INSERT INTO art_Copy_Loan (_parent, Who) VALUES (last_insert_rowid(), 'Ann');
        SELECT _id, Title, Kind, Copy_Mark, Copy_Loan_Who FROM art_rows WHERE _id > 1`),
    ).toEqual([[6, 'a\n\n%0 V 9', 'book', 'm', 'Ann']]);
  });

  test('big integers stay exact', async () => {
    const { sql, stable } = shelf();
    const huge = '123456789012345678901234567890';
    const { stdout } = sql(`UPDATE art SET "Order" = iif(_id = 1, 9007199254740992 + 1, CAST('${huge}' AS BLOB));
      UPDATE art SET Kind = 'x'; SELECT "Order" AS n FROM art ORDER BY _id`);
    expect(stdout).toBe(`{"n":9007199254740993}\n{"n":${huge}}\n`);
    expect((await stable()).match(/^Order.*/gm)).toEqual(['Order: 9007199254740993', `Order: ${huge}`]);
  });

  test.each([
    [`UPDATE art SET "Order" = iif(_id = 1, 3, 2.5)`, 1, 'Record 5: Order must be a whole number, but is "2.5"'],
    [`UPDATE art SET "Order" = 123456789012345678901 WHERE _id = 1`, 1, 'Record 1: Order would be rounded'],
    [`UPDATE art SET Title = 'same'`, 1, 'Title must be unique'],
    [`INSERT INTO art ("Group") VALUES ('x')`, 1, 'Title is required'],
    [`UPDATE art SET Title = x'ff00' WHERE _id = 1`, 1, 'Record 1: Title cannot hold binary data'],
    [`BEGIN; UPDATE art SET Kind = 'x'`, 1, 'without COMMIT'],
    [
      `BEGIN; UPDATE art SET Kind = 'x'; UPDATE art_Copy SET Cost = 'much'; COMMIT`,
      1,
      'Record 1: Copy.Cost must be a number',
    ],
    [`INSERT INTO art_Subject (_parent, Subject) VALUES (99, 'x')`, 1, 'FOREIGN KEY'],
    ['UPDATE art SET _id = 9 WHERE _id = 5', 2, '_id cannot be changed'],
    [`DELETE FROM art WHERE matches('art', _id, 'Titel:x')`, 2, 'Did you mean "Title"?'],
    [`DELETE FROM art WHERE matches('arts', _id, 'x')`, 2, 'Did you mean "art"?'],
    ['ALTER TABLE art ADD x', 2, 'qschemamod'],
    ['DROP TABLE art_Subject', 2, 'qschemamod'],
    ['CREATE TABLE more (x)', 2, 'qschemamod'],
    [`ATTACH 'other.db' AS other`, 2, 'name them all'],
    ['PRAGMA foreign_keys = OFF', 2, 'pragmas'],
    ['DELETE FROM _versions', 2, 'cannot be changed'],
  ])('%s is refused, and changes nothing', (statement, status, message) => {
    const { sql, folder } = shelf();
    expect(sql(statement)).toMatchObject({ status, stderr: expect.stringContaining(message) });
    expect(readFileSync(join(folder, 'Stable'), 'utf8')).toBe(STABLE);
    expect([existsSync(join(folder, 'Changes')), existsSync(join(folder, 'Additions'))]).toEqual([false, false]);
  });

  test('a transaction is checked whole, and ROLLBACK takes it back', async () => {
    const { rows, stable } = shelf();
    expect(
      rows(`BEGIN; DELETE FROM art; SELECT count(*) FROM art_Subject; ROLLBACK; SELECT count(*) FROM art_Subject;
        BEGIN; UPDATE art SET Title = NULL WHERE _id = 1; UPDATE art SET Title = 'Trees' WHERE _id = 5;
        UPDATE art SET Title = 'Sea' WHERE _id = 1; COMMIT`),
    ).toEqual([[0], [2]]);
    expect((await stable()).match(/^Title.*/gm)).toEqual(['Title: Sea', 'Title: Trees']);
  });

  test('COMMIT does not overwrite what someone else has changed meanwhile', async () => {
    const { folder } = shelf();
    const { ask, end } = conversation(folder);
    await ask(`BEGIN; UPDATE art SET Kind = 'mine' WHERE _id = 1 RETURNING _id;`);
    const other = await Relation.open(folder);
    await other.change(1, { Kind: 'theirs' });
    expect(await end('COMMIT;')).toEqual({
      status: 1,
      errors: expect.stringContaining('Record 1: Someone else has changed it'),
    });
    expect((await other.get(1)).record.Kind).toBe('theirs');
  });

  test('updates that race each count', async () => {
    const { folder, rows } = shelf();
    const script = 'UPDATE art SET "Order" = "Order" + 1 WHERE _id = 1;\n'.repeat(5);
    const ends = await Promise.all([1, 2, 3].map(() => conversation(folder).end(script)));
    expect(ends.map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(rows('SELECT "Order" FROM art WHERE _id = 1')).toEqual([[22]]);
  });
});

test('an export is a database that the sqlite3 program opens', ({ skip }) => {
  const { folder, parent } = shelf();
  const file = join(parent, 'art.sqlite');
  expect(run('qdb', ['export', folder, 'trees', '-o', file]).status).toBe(0);
  expect(readFileSync(file).toString('latin1', 0, 15)).toBe('SQLite format 3');
  if (!process.env.PATH.split(':').some((path) => existsSync(join(path, 'sqlite3')))) skip('sqlite3 is not installed');
  const checks = [
    'PRAGMA integrity_check',
    'PRAGMA foreign_key_check',
    'SELECT count(*) FROM art_rows',
    '.indexes art',
  ];
  expect(execFileSync('sqlite3', [file, ...checks], { encoding: 'utf8' })).toBe('ok\n8\nart by Title\n');
});

describe('slips', () => {
  test('computing with a mistyped number says what the text was, once, and only then', () => {
    const { sql } = shelf();
    expect(sql("UPDATE art SET Made = '1900'").stderr).not.toContain(' was ');
    expect(sql('UPDATE art SET Price = Price * 2').stderr.match(/Record .* is now \d+/g)).toEqual([
      'Record 5: Price was "2,5" and is now 4',
    ]);
    expect(sql('BEGIN; UPDATE art SET "Order" = "Order" + 1; COMMIT').stderr.match(/Record .* is now \d+/g)).toEqual([
      'Record 5: Order was "18O5" and is now 19',
    ]);
  });

  const SCRIPT = "-- two lines\nUPDATE art SET Title = 'Été\nZoë' WHERE _id = 5;\n";
  test.each([
    ['Windows-1252', Buffer.from(SCRIPT.replaceAll('\n', '\r\n'), 'latin1'), true],
    ['big-endian UTF-16', Buffer.from(`\ufeff${SCRIPT}`, 'utf16le').swap16(), false],
    ['lines that end in a carriage return', SCRIPT.replaceAll('\n', '\r'), false],
  ])('a script saved as %s stores what was typed', (_, input, isGuess) => {
    const { folder, rows } = shelf();
    expect(run('qsql', [folder], { input }).stderr.includes('read as Windows-1252')).toBe(isGuess);
    expect(rows('SELECT Title FROM art WHERE _id = 5')).toEqual([['Été\nZoë']]);
  });

  test('JSON keeps every column of a join', () => {
    expect(shelf().sql('SELECT 1 AS a, 2 AS a, 3 AS a_2').stdout).toBe('{"a":1,"a_3":2,"a_2":3}\n');
  });

  test.each([
    ["INSERT INTO art_Subject (_parent, Subject) VALUES (99, 'x')", 1, '_parent must be the _id of a row'],
    ["INSERT INTO art (_id, Title) VALUES (1, 'x')", 1, 'leave _id out'],
    ['CREATE INDEX i ON art (Title)', 2, 'qschemamod'],
    ['SELECT * FROM my-art', 2, 'needs double quotes'],
    ['SELECT Title\u00a0FROM art', 2, 'no-break space'],
    ['SELECT * FROM art WHERE Title = ‘Sea’', 2, 'straight quotes'],
  ])('%s is refused with the way out', (text, status, wayOut) => {
    expect(shelf().sql(text)).toMatchObject({ status, stderr: expect.stringContaining(wayOut) });
  });
});
