// Queries across Tate's works, artists and subjects: as whole processes against a small query, and in an open relation
// against SQLite's indexed joins and recursive queries.
import { deepEqual } from 'node:assert/strict';
import { program, race, reportRatio, scratch, timed } from './support/measure.js';
import { buildLinkedTate } from './support/tate-linked.js';

const cwd = scratch();
buildLinkedTate(cwd);

const sqlite = (input) => timed(['sqlite3', 'tate.db'], { cwd, input });
sqlite(`
create table artists (id integer primary key, name, gender, dates, born integer, died, birthplace, deathplace, url);
create table subjects (id integer primary key, name, broader integer);
create table works (accession, title, date, medium collate nocase, artists, subjects);
.import --csv --skip 1 artists.csv artists
.import --csv --skip 1 subjects.csv subjects
.import --csv --skip 1 works.csv works
create table about (subject integer, work integer, primary key (subject, work)) without rowid;
insert or ignore into about select value, works.rowid from works, json_each('[' || replace(subjects, ';', ',') || ']');
create table made (artist integer, work integer, primary key (artist, work)) without rowid;
insert or ignore into made select value, works.rowid from works, json_each('[' || replace(artists, ';', ',') || ']');
-- As qdb compares values.
update works set medium = replace(replace(trim(medium, ' ' || char(10, 13, 160)), char(160), ' '), '  ', ' ');
create index by_birth on artists (gender, born);
create index by_broader on subjects (broader);
create index by_work on made (work, artist);
create index by_medium on works (medium);
analyze;`);

const column = (sql) => sqlite(sql).output.trim().split('\n');
const terms = column('select id from subjects where id in (select broader from subjects) order by id');
const media = column(`select medium from works where medium glob '[A-Z]*' and medium not glob '*[^A-Za-z ]*'
  group by medium order by count(*) desc, medium limit 50`);
const years = Array.from({ length: 100 }, (_, at) => 1700 + 3 * at);

/** Each kind's queries in pairs, ours and theirs. */
const KINDS = {
  'A link as a group': {
    relation: 'works',
    small: 'Artist(gender=Female yearOfBirth<1800)',
    pairs: years.flatMap((year) =>
      ['Female', 'Male'].map((gender) => [
        `Artist(gender=${gender} yearOfBirth<${year})`,
        `select count(distinct work) from artists join made on artist = id where gender = '${gender}' and born < ${year};`,
      ]),
    ),
  },
  'Under a term': {
    relation: 'works',
    small: 'Subject(under:"animals: mammals")',
    pairs: terms.map((id) => [
      `Subject(under:${id})`,
      `with recursive below(id) as (select ${id} union select subjects.id from subjects, below where broader = below.id)
       select count(distinct work) from about where subject in below;`,
    ]),
  },
  'The other way': {
    relation: 'artists',
    small: 'linked:works(Date<1700)',
    pairs: media.map((medium) => [
      `linked:works(Medium="${medium}")`,
      `select count(distinct id) from works join made on work = works.rowid join artists on artist = id
       where medium = '${medium}';`,
    ]),
  },
};

const search = (relation, query) => () => timed(program('qdb', 'search', relation, query, '--limit', '20'), { cwd });
const processes = {
  plain: search('works', 'Title:(eddystone or longships) Medium:graphite'),
  'A bare word, also behind links': search('works', 'longships'),
  'An attribute behind a link': search('works', 'Artist.yearOfBirth<1600'),
  ...Object.fromEntries(Object.entries(KINDS).map(([kind, { relation, small }]) => [kind, search(relation, small)])),
};
race(1, processes);
const { plain, ...whole } = race(21, processes);
for (const [kind, ms] of Object.entries(whole)) reportRatio(`${kind} / a small query, as processes`, ms, plain, 1.5);

const QUERIES = 1000;
for (const [kind, { relation, pairs }] of Object.entries(KINDS)) {
  const lines = (side, count) =>
    Array.from({ length: count }, (_, at) => `${pairs[at % pairs.length][side]}\n`).join('');
  const ours = (count) => timed(program('qs', relation, '-n'), { cwd, input: lines(0, count) });
  const theirs = (count) => sqlite(lines(1, count));
  deepEqual(ours(pairs.length).output, theirs(pairs.length).output);
  const ms = race(5, {
    ours: () => ours(QUERIES + 1),
    ourStart: () => ours(1),
    theirs: () => theirs(QUERIES + 1),
    theirStart: () => theirs(1),
  });
  reportRatio(
    `${kind}, ${QUERIES} counts / SQLite, beyond start-up`,
    ms.ours - ms.ourStart,
    ms.theirs - ms.theirStart,
    1,
  );
}
