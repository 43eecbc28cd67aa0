// Importing and indexing the Tate CSV against SQLite's import into FTS5, and ten times that CSV against once.
import { equal } from 'node:assert/strict';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { program, race, reportMemory, reportRatio, scratch, timed, weighed } from './support/measure.js';
import { fts5Import, tateFile } from './support/tate.js';

const folder = scratch();
const relation = join(folder, 'tate');
const [once, tenfold] = [join(folder, 'once.csv'), join(folder, 'tenfold.csv')];
const csv = tateFile('artworks.csv.gz');
writeFileSync(once, csv);
writeFileSync(tenfold, csv);
for (let copy = 1; copy < 10; copy++) appendFileSync(tenfold, csv.slice(csv.indexOf('\n') + 1));

function imported(file) {
  rmSync(relation, { recursive: true, force: true });
  return weighed(program('qdb', 'import', relation, file));
}
const count = (query) => Number(timed(program('qdb', 'search', relation, query, '--count')).output);

const fts5 = fts5Import();
const times = race(5, { ours: () => imported(once), theirs: fts5.run });
const theirCount = (where) => Number(timed(['sqlite3', fts5.database, `select count(*) from art ${where}`]).output);
const expected = { all: theirCount(''), venice: theirCount("where art match 'venice'") };
equal(count('*'), expected.all);
equal(count('venice'), expected.venice);
reportRatio('Importing and indexing the Tate CSV / FTS5 import', times.ours, times.theirs, 1.5);

const large = imported(tenfold);
equal(count('*'), expected.all * 10);
equal(count('venice'), expected.venice * 10);
reportRatio('Ten times that CSV / once', large.ms, times.ours, 12);
reportMemory('Peak memory for ten times', large.megabytes, 512);
