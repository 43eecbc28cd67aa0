import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, scratch } from '../support/scratch.js';

const MADE = [
  '1934, printed 1976',
  'before 1900',
  'after 1900',
  '1900',
  '1950',
  'late 18th century',
  '1976; 1934',
  'see back',
  '2 avril 1914',
];

function relation(values = MADE, settings = '') {
  const stable = values.map((value, at) => `%0 V ${at + 1}\nMade: ${value}\n`).join('\n');
  return join(scratch({ 'r/Schema': `${settings}\nMade type date\n`, 'r/Stable': stable }), 'r');
}

const found = (folder, query, ...flags) =>
  run('qdb', ['search', folder, query, '--format', 'csv', '--print', 'Made', ...flags])
    .stdout.trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.replace(/^\d+,/, '').replaceAll('"', ''));

test('a value is found by each of its dates and not between them, and an open end reaches on', () => {
  const folder = relation();
  expect(found(folder, 'Made:1976')).toEqual(['1934, printed 1976', 'after 1900', '1976; 1934']);
  expect(found(folder, 'Made:1940..1960')).toEqual(['after 1900', '1950']);
  expect(found(folder, 'Made<1500')).toEqual(['before 1900']);
  expect(found(folder, 'Made>1950')).toEqual(['1934, printed 1976', 'after 1900', '1976; 1934']);
  expect(found(folder, 'Made="1934 and 1976"')).toEqual(['1934, printed 1976', '1976; 1934']);
  expect(found(folder, 'Made=1934')).toEqual([]);
});

test('a query takes the spellings after a name, and takes words for words', () => {
  const folder = relation();
  expect(found(folder, 'Made:"XVIIIe siècle"')).toEqual(['before 1900', 'late 18th century']);
  expect(found(folder, 'Made:"1914 or 1950"')).toEqual(['after 1900', '1950', '2 avril 1914']);
  expect(found(folder, 'Made:../1899')).toEqual(['before 1900', 'late 18th century']);
  expect(found(folder, 'Made:"printed 1976"')).toEqual(['1934, printed 1976']);
  expect(found(folder, '"after 1900"')).toEqual(['after 1900']);
});

test('an open end sorts at the end that is known, and several dates at the earliest', () => {
  expect(found(relation(), 'Made:*', '--sort', 'Made')).toEqual([5, 1, 3, 2, 8, 0, 6, 4, 7].map((at) => MADE[at]));
});

test('SQL gives the outer ends, and NULL for an open one', () => {
  const sql = 'SELECT first_day(Made), last_day(Made) FROM r WHERE _id <= 3 ORDER BY _id';
  expect(JSON.parse(run('qsql', [relation(), '--format', 'json', '-e', sql]).stdout).map(Object.values)).toEqual([
    ['1934-01-01', '1976-12-31'],
    [null, '1899-12-31'],
    ['1900-01-01', null],
  ]);
});

test('a report compares by each date, and files an open one under its known end', () => {
  const folder = relation(MADE.slice(0, 3));
  const template = join(folder, '..', 'decades.txt.liquid');
  writeFileSync(
    template,
    '{% for r in records %}{{ r.Made | decade }}{% if r.Made == 1950 %}!{% endif %} {% endfor %}',
  );
  expect(run('qdb', ['report', folder, '--template', template]).stdout.trim()).toBe('1930s 1890s 1900s!');
});

test('YearsFrom gives two-digit years their century, and a change of it keeps the days', () => {
  expect(run('qdb', ['check', relation(['12/25/96'])]).stdout).toContain('YearsFrom = 1950');
  const folder = relation(['12/25/96', '1/2/03'], 'YearsFrom = 1950');
  expect([found(folder, 'Made:1996'), found(folder, 'Made:1/2/03')]).toEqual([['12/25/96'], ['1/2/03']]);
  expect(run('qdb', ['schemamod', folder, '--setting', 'YearsFrom=1900']).status).toBe(0);
  expect(readFileSync(join(folder, 'Stable'), 'utf8').match(/(?<=Made: ).*/g)).toEqual(['12/25/96', '1/2/2003']);
});

test('a query loads the grammar only for a date that is not a common one', () => {
  const folder = relation(MADE, 'DateFormat = "%d %B %Y"');
  const spy = join(folder, '..', 'spy.cjs');
  writeFileSync(
    spy,
    `const fs = require('node:fs'), read = fs.readFileSync;
    fs.readFileSync = (path, ...rest) => (/rest.cjs$/.test(path) && console.error('LOADED'), read(path, ...rest));`,
  );
  const loads = (query) =>
    run('qdb', ['search', folder, query], {
      env: { NODE_OPTIONS: `--require ${JSON.stringify(spy)}` },
    }).stderr.includes('LOADED');
  loads('printed');
  expect(['printed', '"printed 1976"', 'Made:1950', 'Made:c.1780–90', 'Made:177X'].filter(loads)).toEqual([
    'Made:177X',
  ]);
});
