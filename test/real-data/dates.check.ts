import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eachInterval, years } from '../../src/schema/dates/parsed-date.js';
import { parseDate } from '../../src/schema/dates.js';
import { root } from '../support/scratch.js';

test("of Tate's distinct dates, 98% are read and 95% cover the year that its cataloguers gave", () => {
  const lines = readFileSync(join(root, '../shared/data/tate-linked/dates.tsv'), 'utf8').trim().split('\n').slice(1);
  const read = lines.flatMap((line) => {
    const [text, year] = line.split('\t');
    const date = parseDate(text, 'mdy');
    return date ? { date, given: years(Number(year)) } : [];
  });
  const right = read.filter(({ date, given }) =>
    eachInterval(date).some(({ low, high }) => low <= given.high && high >= given.low),
  );
  expect(lines.length).toBeGreaterThan(2000);
  expect(read.length / lines.length).toBeGreaterThanOrEqual(0.98);
  expect(right.length / lines.length).toBeGreaterThanOrEqual(0.95);
});
