// Indexing Tate, and the counts and best hits of 1,000 queries, against tantivy. Its side is timed inside Python, without
// start-up. It needs a Python with tantivy: set PYTHON to name it.
import { deepEqual } from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Relation } from '../dist/index.js';
import { median, program, pythonPeer, race, reportRatio, scratch, timed } from './support/measure.js';
import { tateRecords, tateRelation } from './support/tate.js';
import { wordQueries } from './support/word-queries.js';

const tantivy = pythonPeer('tantivy_counts.py', 'tantivy', 'tantivy');
const tate = tateRelation();
const records = tateRecords();
const queries = wordQueries(records, 1000);
const asLines = (lines) => lines.map((line) => `${line}\n`).join('');
const files = [join(scratch(), 'records'), join(scratch(), 'queries')];
writeFileSync(files[0], asLines(records.map((record) => JSON.stringify({ text: record.map(([, value]) => value) }))));
writeFileSync(files[1], asLines(queries));

const count = (asked) => timed(program('qs', tate, '-n'), { input: asLines(asked) });
const theirs = [];
const ms = race(7, {
  build() {
    rmSync(join(tate, '.qdb'), { recursive: true, force: true });
    return timed(program('qindex', tate));
  },
  counts: () => count(queries),
  start: () => count(['longships']),
  theirBuild() {
    theirs.push(JSON.parse(timed([...tantivy, ...files, scratch()]).output));
    return { ms: theirs.at(-1).buildMs };
  },
});
const labelled = (counts) => counts.map((count, at) => `${queries[at]}: ${count}`);
deepEqual(labelled(count(queries).output.trim().split('\n')), labelled(theirs[0].counts));
reportRatio("qindex of Tate / tantivy's build", ms.build, ms.theirBuild, 1);
const theirCounts = median(theirs.map(({ queryMs }) => queryMs));
reportRatio('1,000 counts by qs -n / by tantivy, beyond start-up', ms.counts - ms.start, theirCounts, 0.5);

/** Each round opens the relation anew, as tantivy's does, so that nothing is remembered from the round before. */
async function bestTwenty() {
  const relation = await Relation.open(tate);
  const start = performance.now();
  const counts = [];
  for (const query of queries) {
    const hits = await relation.search(query, { sort: ['relevance'], limit: 20, suggest: false });
    counts.push(hits.map(({ values }) => values).length);
  }
  relation.close();
  return { queryMs: performance.now() - start, counts };
}
const best = { ours: [], theirs: [] };
for (let round = 0; round < 5; round++) {
  best.ours.push(await bestTwenty());
  best.theirs.push(JSON.parse(timed([...tantivy, ...files, scratch(), 'stored']).output));
}
deepEqual(labelled(best.ours[0].counts), labelled(best.theirs[0].counts));
const [ourBest, theirBest] = [best.ours, best.theirs].map((rounds) => median(rounds.map(({ queryMs }) => queryMs)));
reportRatio(
  'The best 20 of those queries with their records, in an open relation / by tantivy',
  ourBest,
  theirBest,
  1.5,
);
