import { expect, test } from 'vitest';
import { catalog, STABLE } from '../support/editing.js';

test('REGEXP finds a part of a value, minds case, and passes NULL on', () => {
  const { qdb } = catalog();
  const ask = (sql) => qdb('sql', '--format', 'csv', '-e', sql);
  expect(ask(`SELECT _id FROM art WHERE Title REGEXP '^[HM].*r' OR Year regexp '50$'`).stdout).toBe('_id\n1\n3\n');
  const slow = `printf('%.5000c', 'a') || '!' REGEXP '^(a+)+$'`;
  expect(ask(`SELECT 'É' REGEXP 'é' a, 'É' REGEXP '(?i)é' b, NULL REGEXP 'x' c, ${slow} d`).stdout).toBe(
    'a,b,c,d\n0,1,,0\n',
  );
  expect(ask(`SELECT 'a' REGEXP '('`)).toMatchObject({ stdout: '', stderr: expect.stringContaining('cannot be used') });
});

test('a dry run shows and checks each change, and stores none', () => {
  const { qdb, text } = catalog();
  const dry = (sql) => qdb('sql', '--dry-run', '--format', 'csv', '-e', sql);
  const count = 'SELECT count(*) n FROM art WHERE Year = 1';
  const alone = dry(`UPDATE art SET Year = 1 WHERE _id = 3; ${count}`);
  expect(alone.stdout).toBe('@@ record 3 @@\n Title: Storm\n-Year: 1850\n+Year: 1\nn\n0\n');
  expect(alone.stderr).toContain('Would change 1 record.\nWhat follows does not see that change.');
  const together = dry(
    `BEGIN; INSERT INTO art (Title, Year) VALUES ('New', 1); ${count}; DELETE FROM art WHERE _id = 2; COMMIT`,
  );
  expect(together.stdout).toMatch(/^n\n1\n@@ record 4 @@\n\+Title: New\n.*@@ record 2 @@\n-Code: B/s);
  expect(dry(`UPDATE art SET Code = 'A'`)).toMatchObject({ status: 1, stderr: expect.stringContaining('unique') });
  expect(text()).toBe(STABLE);
  const next = qdb('sql', '--format', 'csv', '-e', `INSERT INTO art (Title) VALUES ('Real') RETURNING _id; ${count}`);
  expect(next.stdout).toBe('_id\n4\nn\n0\n');
});
