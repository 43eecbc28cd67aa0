// On the Tate records: one `qadd` against a small query, and a `set` on all of them plus `qstab` against a full `qindex`.
// Every side is a whole process, with its syncs.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { program, race, reportRatio, timed } from './support/measure.js';
import { tateRelation } from './support/tate.js';

const ADDS = 21;
const BATCHES = 3;

const tate = tateRelation();
const count = (query) => Number(timed(program('qdb', 'search', tate, query, '--count')).output);
function expectCount(query, expected) {
  if (count(query) !== expected) throw new Error(`"${query}" finds ${count(query)} records, not ${expected}`);
}
const total = count('*');

const batches = race(BATCHES, {
  index() {
    rmSync(join(tate, '.qdb'), { recursive: true });
    return timed(program('qindex', tate));
  },
  set(round) {
    const ms = timed(program('qdb', 'set', tate, '*', `Credit=Round ${round}`)).ms + timed(program('qstab', tate)).ms;
    expectCount(`Credit="Round ${round}"`, total);
    return { ms };
  },
});
reportRatio(`set on ${total} records, and qstab / full qindex`, batches.set, batches.index, 5);

// The queries have a copy of their own, or they would pay for indexing what was just added.
const untouched = tateRelation();
const query = () => timed(program('qdb', 'search', untouched, 'windmill harbour'));
const add = (round) => timed(program('qadd', tate, `Accession=BENCH-${round}`, 'Title=Dusk', 'Year=1839'));
// Each program fills its code cache on the first run, and a fresh file's times are not trusted at once.
race(3, { query, add: (round) => add(`warm-${round}`) });
const single = race(ADDS, { query, add });
expectCount('Accession:BENCH*', ADDS + 3);
reportRatio('one qadd / a small query', single.add, single.query, 2);
