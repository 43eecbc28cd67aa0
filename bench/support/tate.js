import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { data, scratch, timed } from './measure.js';

export const TOKENIZER = "tokenize='unicode61 remove_diacritics 2'";

export function tateFile(name) {
  const bytes = readFileSync(join(data, 'tate', name));
  return (name.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
}

/** A scratch relation of the Tate records. Further copies get numbers and accession numbers of their own. */
export function tateRelation(copies = 1) {
  const folder = join(scratch(), 'tate');
  mkdirSync(folder);
  writeFileSync(join(folder, 'Schema'), tateFile('Schema'));
  const stable = tateFile('Stable.gz');
  writeFileSync(join(folder, 'Stable'), stable);
  for (let copy = 1; copy < copies; copy++) {
    const renumber = (_, id) => `%0 V ${Number(id) + copy * 100_000}\nAccession: C${copy}`;
    appendFileSync(join(folder, 'Stable'), `\n${stable.replace(/^%0 V (\d+)\nAccession: /gm, renumber)}`);
  }
  return folder;
}

/** Each record as a list of its `[name, value]`, without its groups' own lines. */
export function tateRecords() {
  const paragraphs = tateFile('Stable.gz')
    .replaceAll(/\n *\+ ?/g, ' ')
    .trim()
    .split('\n\n');
  return paragraphs.map((lines) => [...lines.matchAll(/^ *(\w+): (.+)$/gm)].map(([, name, value]) => [name, value]));
}

/** Gives a function that imports `artworks.csv` into a new FTS5 table, and the database's path. */
export function fts5Import() {
  const folder = scratch();
  const csv = tateFile('artworks.csv.gz');
  writeFileSync(join(folder, 'artworks.csv'), csv);
  const columns = csv.slice(0, csv.indexOf('\n')).trim().replace(/\w+/g, '"$&"');
  const database = join(folder, 'artworks.db');
  const steps = [
    `create virtual table art using fts5(${columns}, ${TOKENIZER})`,
    '.import --csv --skip 1 artworks.csv art',
  ];
  const run = () => {
    writeFileSync(database, '');
    return timed(['sqlite3', database, ...steps], { cwd: folder });
  };
  return { run, database };
}
