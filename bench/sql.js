// SQL on Tate: a GROUP BY against the sqlite3 program on the exported file, and refreshing the mirror against building it.
import { equal } from 'node:assert/strict';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { program, race, reportMemory, reportRatio, scratch, timed } from './support/measure.js';
import { tateRelation } from './support/tate.js';

const GROUP_BY = `SELECT count(*) AS n FROM tate_Subject GROUP BY Subject ORDER BY n DESC, Subject LIMIT 20;`;
/** One run of it is lost in the noise of starting a process. */
const REPEATS = 20;

const tate = tateRelation();
const exported = join(scratch(), 'tate.sqlite');
timed(program('qdb', 'export', tate, '-o', exported));
const ours = (sql) => timed(program('qsql', tate, '--format', 'numbers', '-e', sql));
const theirs = (sql) => timed(['sqlite3', exported, sql]);
equal(ours(GROUP_BY).output.trim(), theirs(GROUP_BY).output.trim().replaceAll('\n', ' '));

const ms = race(15, {
  ours: () => ours(GROUP_BY),
  oursRepeated: () => ours(GROUP_BY.repeat(REPEATS)),
  ourStart: () => ours('SELECT 1'),
  theirs: () => theirs(GROUP_BY),
  theirsRepeated: () => theirs(GROUP_BY.repeat(REPEATS)),
  theirStart: () => theirs('SELECT 1'),
});
reportRatio('A GROUP BY over the subjects / sqlite3, as whole processes', ms.ours, ms.theirs);
reportRatio(
  'A GROUP BY over the subjects / sqlite3, beyond start-up',
  ms.ours - ms.ourStart,
  ms.theirs - ms.theirStart,
  2.5,
);
reportRatio(
  `${REPEATS} of them / sqlite3, beyond start-up`,
  ms.oursRepeated - ms.ourStart,
  ms.theirsRepeated - ms.theirStart,
  3,
);

const mirror = join(tate, '.qdb/Mirror.sql');
const stable = readFileSync(join(tate, 'Stable'), 'utf8');
function build() {
  rmSync(mirror);
  return ours('SELECT 1');
}
const upkeep = race(5, {
  build,
  refresh(round) {
    writeFileSync(join(tate, 'Stable'), stable.replace(/(%0 V 30000\n.*\nTitle: ).*/, `$1${round}`));
    const result = ours('SELECT Title FROM tate WHERE _id = 30000');
    equal(result.output, `${round}\n`);
    return result;
  },
});
reportRatio(
  'Refreshing the mirror after an edit / building it, beyond start-up',
  upkeep.refresh - ms.ourStart,
  upkeep.build - ms.ourStart,
  0.2,
);

const wholesale = race(3, {
  afterUpdate(round) {
    ours(`UPDATE tate SET Medium = 'Round ${round}'`);
    timed(program('qindex', tate));
    const result = ours(`SELECT count(*) FROM tate WHERE Medium IS NOT 'Round ${round}'`);
    equal(result.output, '0\n');
    return result;
  },
  build,
});
reportRatio(
  'The first statement after an update of all records / building the mirror',
  wholesale.afterUpdate,
  wholesale.build,
);
reportMemory('The mirror of Tate', statSync(mirror).size / 2 ** 20);
