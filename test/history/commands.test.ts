import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { textOf } from '../store/support.js';
import { run, scratch } from '../support/scratch.js';
import { SCHEMA, STABLE } from './support.js';

function desk(files) {
  const cwd = scratch(files);
  return { cwd, qdb: (...words) => run('qdb', words, { cwd }) };
}

test('an import says how to undo it, whether it creates the relation or adds to it', () => {
  const { qdb } = desk({ 'a.csv': 'Title,Year\nMill,1839\nBarn,1840\n' });
  expect(qdb('import', 'art', 'a.csv').stderr).toMatch(/To take this back: qdb undo art 1\n$/);
  expect(qdb('import', 'art', 'a.csv').stderr).toMatch(/To take this back: qdb undo art 2\n$/);
  expect(qdb('undo', 'art', '1').stderr).toContain('Undid operation 1 (qdb import art a.csv): 2 records removed.');
  const log = qdb('log', 'art', '--format', 'jsonl').stdout.trim().split('\n').map(JSON.parse);
  expect(log).toMatchObject([
    { operation: 3, undoes: 1 },
    { operation: 2, added: 2 },
    { operation: 1, undoneBy: 3 },
  ]);
  expect(qdb('info', 'art').stdout).toMatch(/^History +3 operations, \d+ kB in /m);
});

test('forgetting a record also erases the arguments that quoted it', () => {
  const { qdb } = desk({ 'art/Schema': SCHEMA, 'art/Stable': STABLE });
  qdb('set', 'art', 'mill or storm', 'Notes=secret');
  qdb('set', 'art', 'mill or storm', 'Notes=');
  expect(qdb('log', 'art', '--forget', 'secret').stderr).toMatch(/^Nothing was erased.*does not search earlier values/);
  expect(qdb('log', 'art', '--forget', '#2').stderr).toContain('Erased their past from 2 operations');
  expect(qdb('log', 'art').stdout).toMatch(/ {2}qdb set\n +changed 1 record\n$/);
});

test('undo puts back a Schema that an edit has broken, and keeps the broken one', () => {
  const { cwd, qdb } = desk({ 'art/Schema': SCHEMA, 'art/Stable': STABLE });
  qdb('info', 'art');
  writeFileSync(join(cwd, 'art/Schema'), 'Title (');
  expect(qdb('undo', 'art')).toMatchObject({ status: 0, stderr: expect.stringContaining('last Schema that worked') });
  const kept = readdirSync(join(cwd, 'art')).find((name) => name.startsWith('Schema.broken'));
  expect([textOf(cwd, 'art/Schema'), textOf(cwd, `art/${kept}`)]).toEqual([SCHEMA, 'Title (']);
});
