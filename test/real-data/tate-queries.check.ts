import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { root, run, scratch } from '../support/scratch.js';

const read = (name) => readFileSync(join(root, '../shared/data/tate', name));

test('all 240 queries on Tate give the count and the sum that a plain scan gave', () => {
  const folder = scratch({ Schema: read('Schema'), Stable: gunzipSync(read('Stable.gz')) });
  const expected = read('queries.tsv')
    .toString()
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));
  const input = expected.map(([query]) => `${query}\n`).join('');
  const { stdout, stderr, status } = run('qs', [folder, '--format', 'numbers'], { input });
  const answers = stdout
    .split('\n')
    .slice(0, -1)
    .map((line, at) => {
      const ids = line.split(' ').filter(Boolean).map(Number);
      return [expected[at][0], String(ids.length), String(ids.reduce((sum, id) => sum + id, 0))];
    });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(answers).toHaveLength(240);
  expect(answers).toEqual(expected);
});
