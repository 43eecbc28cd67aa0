// On the Tate records: one `qadd` against a small query, and work on all of them against a full `qindex`.
// Every side is a whole process, with its syncs.
import { equal } from 'node:assert/strict';
import { closeSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

const [schemaFile, tableFile] = ['Schema', 'table'].map((name) => join(scratch(), name));

function changeSchema(edit, ...flags) {
  writeFileSync(schemaFile, edit(readFileSync(join(tate, 'Schema'), 'utf8')));
  return timed(program('qschemamod', tate, schemaFile, ...flags));
}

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
  // Into a file, or the time would include our own reading of it.
  table() {
    const file = openSync(tableFile, 'w');
    const result = timed(program('qdb', 'search', tate, '--format', 'table'), { stdio: ['ignore', file, 'pipe'] });
    closeSync(file);
    equal(readFileSync(tableFile, 'utf8').match(/^ *\d+ /gm).length, total);
    return result;
  },
  // Nearly every record has these attributes, and so is rewritten. A change of Schema also indexes the new text.
  rename(round) {
    const [from, to] = [`Acquired${round || ''}`, `Acquired${round + 1}`];
    const holders = count(`has(${from})`);
    const result = changeSchema((text) => text.replace(from, to), '--rename', `${from}=${to}`);
    expectCount(`has(${to})`, holders);
    return result;
  },
  // Into a group and out of it in turn.
  move(round) {
    const [alone, grouped] = ['Dimensions', 'Size ( Dimensions )'];
    const holders = count('has(Dimensions)');
    const result = changeSchema((text) => (round % 2 ? text.replace(grouped, alone) : text.replace(alone, grouped)));
    expectCount(round % 2 ? 'has(Dimensions)' : 'has(Size.Dimensions)', holders);
    return result;
  },
  // With a mirror that is up to date. It leaves the indexing to the next command.
  update(round) {
    timed(program('qsql', tate, '-e', 'SELECT 1'));
    const result = timed(program('qsql', tate, '-e', `UPDATE tate SET Medium = 'Round ${round}'`));
    expectCount(`Medium="Round ${round}"`, total);
    return result;
  },
});
reportRatio('a table of all records / full qindex', batches.table, batches.index, 1.5);
reportRatio('schemamod that renames in all records / full qindex', batches.rename, batches.index, 3);
reportRatio('schemamod that moves in all records / full qindex', batches.move, batches.index, 3);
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
