// Relations that are large in one way each. Every one has a unique `Code`, and the word "old" in all values of `Note`.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { Relation } from '../../dist/index.js';

const lines = (count, lineOf) => Array.from({ length: count }, (_, at) => `${lineOf(at + 1)}\n`).join('');
const plain = (id) => `Note: old note ${id}\n`;

/**
 * `size` is the smaller of the two that are compared. Commands change the records that `query` finds, by default all.
 * `finish` adds what `Stable` does not hold.
 */
export const DIMENSIONS = {
  records: {
    size: 3000,
    schema: () => 'Note*\nYear type integer\n',
    count: (size) => size,
    record: (id) => `${plain(id)}Year: ${1500 + (id % 500)}\n`,
  },
  repeats: {
    size: 2000,
    schema: () => 'Note*\nLoan ( Borrower Year type integer Due type date )*\n',
    count: () => 2,
    record: (id, size) =>
      lines(size, (at) => `Note: old note ${id} ${at}`) +
      lines(size, (at) => `Loan:\n  Borrower: old friend ${id} ${at}\n  Year: ${at}\n  Due: ${1000 + (at % 1000)}`),
  },
  attributes: {
    // SQLite takes 2,000 columns.
    size: 480,
    schema: (size) => `Note*\n${lines(size, (at) => `Field${at}`)}`,
    count: () => 20,
    record: (id, size) => plain(id) + lines(size, (at) => `Field${at}: old ${id} ${at}`),
  },
  'value length': {
    size: 10_000,
    schema: () => 'Note*\n',
    count: () => 2,
    record: (id, size) => `Note: ${'old words '.repeat(size)}\n${lines(size, (at) => `+ old line ${id} ${at}`)}`,
  },
  'pending files': {
    size: 600,
    query: '#1 or #2',
    schema: () => 'Note*\n',
    count: (size) => size,
    record: plain,
    finish(folder, size) {
      for (const name of ['Changes', 'Additions']) mkdirSync(join(folder, name));
      for (let id = 1; id <= size; id += 2) {
        const pending = (number) => `%0 V ${number}\nCode: c${number}\nNote: old and pending\n`;
        writeFileSync(join(folder, 'Changes', `${id}`), pending(id));
        writeFileSync(join(folder, 'Additions', `${size + id}`), pending(size + id));
      }
    },
  },
  // The first record has as many as all the others.
  pictures: {
    size: 40,
    schema: () => 'Note*\nImage type image *\n',
    count: (size) => size,
    record: (id, size) => plain(id) + lines(id === 1 ? size : 1, (at) => `Image: ${id === 1 ? size + at : id}.png`),
    async finish(folder, size) {
      for (let at = 1; at <= 2 * size; at++) {
        const background = { r: at % 256, g: (at * 7) % 256, b: at >> 8 };
        await sharp({ create: { width: 32, height: 32, channels: 3, background } }).toFile(join(folder, `${at}.png`));
      }
    },
  },
  // A tree that is one chain, and a first record that links to all the others.
  links: {
    size: 1000,
    schema: () => 'Note*\nPartOf type link "." by "Code" role "parent"\nSee type link "." by "Code" *\n',
    count: (size) => size,
    record: (id, size) => plain(id) + (id > 1 ? `PartOf: c${id - 1}\n` : lines(size - 2, (at) => `See: c${at + 2}`)),
  },
  history: {
    size: 250,
    query: '#1 or #2',
    schema: () => 'Note*\n',
    count: () => 10,
    record: plain,
    async finish(folder, size) {
      const relation = await Relation.open(folder);
      for (let at = 0; at < size; at++) await relation.change(1 + (at % 2), { Note: `old version ${at}` });
      relation.close();
    },
  },
};

/** Makes the relation in a new folder, and gives the texts of its Schema and of its records. */
export async function makeRelation(folder, { schema, count, record, finish }, size) {
  const texts = {
    schema: `Code unique\n${schema(size)}`,
    stable: lines(count(size), (id) => `%0 V ${id}\nCode: c${id}\n${record(id, size)}`),
  };
  mkdirSync(folder);
  writeFileSync(join(folder, 'Schema'), texts.schema);
  writeFileSync(join(folder, 'Stable'), texts.stable);
  await finish?.(folder, size);
  return texts;
}
