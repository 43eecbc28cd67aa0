// 1,000 word, and, or, not, phrase and prefix queries counted on Tate by one process, against SQLite's FTS5.
import { deepEqual } from 'node:assert/strict';
import { join } from 'node:path';
import { program, race, reportRatio, scratch, timed } from './support/measure.js';
import { TOKENIZER, tateRecords, tateRelation } from './support/tate.js';
import { wordQueries } from './support/word-queries.js';

const tate = tateRelation();
const records = tateRecords();
const queries = wordQueries(records, 1000);

// The CSV lacks some attributes, so FTS5 gets the same records. A 0 between values keeps phrases within one.
const database = join(scratch(), 'tate.db');
const rows = records.map((record) => record.map(([, value]) => value.replaceAll("'", "''")).join(' 0 '));
const filling = rows.map((row) => `insert into art values ('${row}');`).join('\n');
const making = `create virtual table art using fts5(text, ${TOKENIZER}); begin; ${filling} commit;`;
timed(['sqlite3', database], { input: `${making} insert into art(art) values ('optimize');` });

const ours = (asked) => timed(program('qs', tate, '-n'), { input: asked.map((query) => `${query}\n`).join('') });
const theirs = (asked) =>
  timed(['sqlite3', database], { input: asked.map((query) => `select count(*) from art('${query}');\n`).join('') });
const answers = (side) =>
  side(queries)
    .output.trim()
    .split('\n')
    .map((count, at) => `${queries[at]}: ${count}`);
deepEqual(answers(ours), answers(theirs));

const ms = race(7, {
  ours: () => ours(queries),
  ourStart: () => ours(['longships']),
  theirs: () => theirs(queries),
  theirStart: () => theirs(['longships']),
});
reportRatio('1,000 counts by qs -n / by FTS5, beyond start-up', ms.ours - ms.ourStart, ms.theirs - ms.theirStart, 0.5);
