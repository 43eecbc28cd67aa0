// On the Tate records: one `qadd` against a small query, and work on all of them against a full `qindex`.
// Every side is a whole process, with its syncs.
import { equal } from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { program, race, reportRatio, scratch, timed } from './support/measure.js';
import { tateRelation } from './support/tate.js';

const ADDS = 21;
const BATCHES = 3;

const tate = tateRelation();
const count = (query) => Number(timed(program('qdb', 'search', tate, query, '--count')).output);
function expectCount(query, expected) {
  if (count(query) !== expected) throw new Error(`"${query}" finds ${count(query)} records, not ${expected}`);
}
const total = count('*');

const schemaFile = join(scratch(), 'Schema');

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
  table() {
    const result = timed(program('qdb', 'search', tate, '--format', 'table'));
    equal(result.output.match(/^ *\d+ /gm).length, total);
    return result;
  },
  // Nearly every record has the attribute, and so is rewritten.
  schemamod(round) {
    const [from, to] = [`Acquired${round || ''}`, `Acquired${round + 1}`];
    writeFileSync(schemaFile, readFileSync(join(tate, 'Schema'), 'utf8').replace(from, to));
    const holders = count(`has(${from})`);
    const result = timed(program('qschemamod', tate, schemaFile, '--rename', `${from}=${to}`));
    expectCount(`has(${to})`, holders);
    return result;
  },
  // With a mirror that is up to date.
  update(round) {
    timed(program('qsql', tate, '-e', 'SELECT 1'));
    const result = timed(program('qsql', tate, '-e', `UPDATE tate SET Medium = 'Round ${round}'`));
    expectCount(`Medium="Round ${round}"`, total);
    return result;
  },
});
reportRatio('a table of all records / full qindex', batches.table, batches.index, 1.5);
reportRatio('schemamod of all records / full qindex', batches.schemamod, batches.index, 3);
reportRatio('an SQL update of all records / full qindex', batches.update, batches.index, 4);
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
