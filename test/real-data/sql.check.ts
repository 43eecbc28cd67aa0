import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { root, run, scratch } from '../support/scratch.js';

const read = (name) => readFileSync(join(root, '../shared/data/tate', name));

test('on Tate, SQL agrees with a plain scan, and follows changes both ways', () => {
  const stable = gunzipSync(read('Stable.gz')).toString();
  const tate = join(scratch({ 'tate/Schema': read('Schema'), 'tate/Stable': stable }), 'tate');
  const rows = (sql) => JSON.parse(run('qsql', [tate, '--format', 'json', '-e', sql]).stdout).map(Object.values);
  const subjectCounts = (text) => {
    const counts = {};
    for (const [, subject] of text.matchAll(/^Subject: (.*)$/gm)) counts[subject] = (counts[subject] ?? 0) + 1;
    return counts;
  };

  expect(Object.fromEntries(rows('SELECT Subject, count(*) FROM tate_Subject GROUP BY 1'))).toEqual(
    subjectCounts(stable),
  );
  const venetian = stable.split('\n\n').filter((record) => /^Title: .*\bvenice\b/im.test(record));
  const joined = `SELECT Subject, count(*) FROM tate JOIN tate_Subject s ON s._parent = tate._id
    WHERE matches('tate', tate._id, 'Title:venice') GROUP BY 1`;
  expect(venetian.length).toBeGreaterThan(100);
  expect(Object.fromEntries(rows(joined))).toEqual(subjectCounts(venetian.join('\n')));

  rows(`UPDATE tate SET "Group" = 'quagga' WHERE _id = 17 RETURNING _id`);
  expect(run('qs', [tate, '--format', 'numbers'], { input: 'Group:quagga\n' }).stdout).toBe('17\n');
  writeFileSync(join(tate, 'Stable'), stable.replace('Accession: T01000\n', 'Accession: T01000\nSubject: okapis\n'));
  expect(rows(`SELECT Accession FROM tate_rows WHERE Subject = 'okapis'`)).toEqual([['T01000']]);
});
