import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { data, scratch, timed } from './measure.js';

export const TOKENIZER = "tokenize='unicode61 remove_diacritics 2'";

export function tateFile(name) {
  const bytes = readFileSync(join(data, 'tate', name));
  return (name.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
}

/**
 * Gives a function that makes a further copy of a text. By Heaps' law the vocabulary of real text grows as a power of its
 * length. That power is measured on the text, and each copy respells as many of the words that occur once as it asks.
 */
function copier(text) {
  const [uses, word] = [new Map(), /\b[A-Za-z]{3,}\b/g];
  const records = text.split('\n\n');
  const inHalf = new Set();
  for (const [at, record] of records.entries()) {
    for (const one of record.toLowerCase().match(word) ?? []) {
      uses.set(one, (uses.get(one) ?? 0) + 1);
      if (at % 2 === 0) inHalf.add(one);
    }
  }
  const power = Math.log2(uses.size / inHalf.size);
  // The text is cut after each of the rare words, so that a copy is only joined.
  const ends = [...text.matchAll(word)].flatMap(({ 0: one, index }) =>
    uses.get(one.toLowerCase()) === 1 ? index + one.length : [],
  );
  const pieces = [0, ...ends].map((start, at) => text.slice(start, ends[at]));
  return (copy) => {
    const share = (uses.size * ((copy + 1) ** power - copy ** power)) / ends.length;
    const ending = `q${[...copy.toString(26)].map((digit) => String.fromCharCode(97 + Number.parseInt(digit, 26))).join('')}`;
    const isRespelt = (at) => at < ends.length && ((at + copy * 7919) * 0.618034) % 1 < share;
    return pieces.map((piece, at) => (isRespelt(at) ? piece + ending : piece)).join('');
  };
}

/** A scratch relation of the Tate records. Further copies get numbers, accession numbers and rare words of their own. */
export function tateRelation(copies = 1) {
  const folder = join(scratch(), 'tate');
  mkdirSync(folder);
  writeFileSync(join(folder, 'Schema'), tateFile('Schema'));
  const stable = tateFile('Stable.gz');
  writeFileSync(join(folder, 'Stable'), stable);
  const copyOf = copies > 1 && copier(stable);
  for (let copy = 1; copy < copies; copy++) {
    const renumber = (_, id) => `%0 V ${Number(id) + copy * 100_000}\nAccession: C${copy}`;
    appendFileSync(join(folder, 'Stable'), `\n${copyOf(copy).replace(/^%0 V (\d+)\nAccession: /gm, renumber)}`);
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
