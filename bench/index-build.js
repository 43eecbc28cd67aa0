// Building the Tate index from nothing against SQLite's FTS5, and the first query after an edit against that build.
import { equal } from 'node:assert/strict';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { program, race, reportRatio, timed } from './support/measure.js';
import { fts5Import, tateRelation } from './support/tate.js';

const tate = tateRelation();
const fts5 = fts5Import();
const build = race(7, {
  ours() {
    rmSync(join(tate, '.qdb'), { recursive: true, force: true });
    return timed(program('qindex', tate));
  },
  theirs: fts5.run,
});
const info = JSON.parse(timed(program('qdb', 'info', tate, '--format', 'json')).output);
equal(info.records, Number(timed(['sqlite3', fts5.database, 'select count(*) from art']).output));
reportRatio('qindex of Tate / FTS5 import', build.ours, build.theirs, 1);
const sizes = [info.keywords.bytes, statSync(fts5.database).size].map((bytes) => bytes / 2 ** 20);
reportRatio("Index size / FTS5's database, which holds the text too", ...sizes, undefined, 'MB');

const stable = readFileSync(join(tate, 'Stable'), 'utf8');
const search = (word) => timed(program('qdb', 'search', tate, word, '--format', 'numbers'));
const query = race(15, {
  edited(round) {
    writeFileSync(join(tate, 'Stable'), stable.replace(/(%0 V 30000\n.*\nTitle: )/, `$1edit${round}x `));
    const result = search(`edit${round}x`);
    equal(result.output, '30000\n');
    return result;
  },
  unedited: (round) => search(`edit${round}x`),
});
reportRatio(
  'First query after a hand edit, beyond a small query / full build',
  query.edited - query.unedited,
  build.ours,
  0.2,
);
