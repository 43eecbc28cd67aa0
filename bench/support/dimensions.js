// Relations that are large in one way each. Every one has a unique `Code`, and the word "old" in all values of `Note`.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import sharp from 'sharp';
import xxhash from 'xxhash-wasm';

const { h32Raw } = await xxhash();

const lines = (count, lineOf) => Array.from({ length: count }, (_, at) => `${lineOf(at + 1)}\n`).join('');
/** Another word for each number. Values that differ in digits would never be compared as spellings. */
const word = (number) => `${number}`.replace(/\d/g, (digit) => 'ba ce di fo gu ha je ki lo mu'.split(' ')[digit]);
const plain = (id) => `Note: old note ${word(id)}\n`;

function frame(content) {
  const packed = brotliCompressSync(JSON.stringify(content), { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } });
  const head = Buffer.alloc(8);
  head.writeUInt32BE(packed.length);
  head.writeUInt32BE(h32Raw(packed), 4);
  return Buffer.concat([head, packed]);
}

/**
 * Puts operations in front of a history that has none, as docs/history-format.md has it. Through qdb, each would wait
 * for the disk. The first changes record 3, and the others records 1 and 2 in turn.
 */
function backdate(history, count) {
  const IN_A_FILE = 250;
  const text = (id, note) => `%0 V ${id}\nCode: c${id}\n${plain(note)}`;
  const changeBy = (operation) => {
    if (operation === 1) return { id: 3, before: text(3, 0), after: text(3, 3) };
    const id = 1 + (operation % 2);
    return { id, before: text(id, operation + 10), after: text(id, operation + 2 > count ? id : operation + 12) };
  };
  const about = { time: '2020-01-01T00:00:00.000Z', user: 'ann', command: 'qdb set', added: 0, changed: 1, deleted: 0 };
  const files = [];
  for (let first = 1; first <= count; first += IN_A_FILE) {
    const numbers = Array.from({ length: IN_A_FILE }, (_, at) => first + at);
    const file = { name: `operations.${first}-${numbers.at(-1)}.made`, first, last: numbers.at(-1) };
    const changes = numbers.map((operation) => ({ operation, changes: [changeBy(operation)] }));
    const operations = numbers.map((operation) => ({ operation, ...about }));
    writeFileSync(join(history, file.name), Buffer.concat([frame(changes), frame({ operations })]));
    files.push(file);
  }
  const head = JSON.parse(brotliDecompressSync(readFileSync(join(history, 'head')).subarray(8)));
  writeFileSync(join(history, 'head'), frame({ ...head, files, next: count + 1 }));
}

/**
 * Sizes go from `least` to `most`, each four times the last. Commands change the records that `query` finds, by default
 * all. `finish` adds what `Stable` does not hold.
 */
export const DIMENSIONS = {
  records: {
    least: 4000,
    most: 256_000,
    schema: () => 'Note*\nYear type integer\n',
    count: (size) => size,
    record: (id) => `${plain(id)}Year: ${1500 + (id % 500)}\n`,
  },
  repeats: {
    least: 1000,
    most: 64_000,
    schema: () => 'Note*\nLoan ( Borrower Year type integer Due type date )*\n',
    count: () => 2,
    record: (id, size) =>
      lines(size, (at) => `Note: old note ${word(2 * at + id)}`) +
      lines(size, (at) => `Loan:\n  Borrower: old friend ${id} ${at}\n  Year: ${at}\n  Due: ${1000 + (at % 1000)}`),
  },
  // Each record has its own half of them, and those of the first two lie between each other's.
  attributes: {
    least: 250,
    most: 16_000,
    schema: (size) => `Note*\n${lines(size, (at) => `Field${at}`)}`,
    count: () => 10,
    record: (id, size) => plain(id) + lines(size / 2, (at) => `Field${2 * at - (id % 2)}: old ${id} ${at}`),
  },
  // One value is a long line, and another has many. A size is about 35 bytes.
  'value length': {
    least: 500,
    most: 512_000,
    schema: () => 'Note*\n',
    count: () => 2,
    record: (id, size) =>
      `Note: ${'old words '.repeat(size)}${id}\nNote: old\n${lines(size, (at) => `+ old ${word(at + id)}`)}`,
  },
  // Past 10,000, a write would merge them all.
  'pending files': {
    least: 500,
    most: 8000,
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
    least: 125,
    most: 2000,
    schema: () => 'Note*\nImage type image *\n',
    count: (size) => size,
    record: (id, size) => plain(id) + lines(id === 1 ? size : 1, (at) => `Image: ${id === 1 ? size + at : id}.png`),
    async finish(folder, size) {
      for (let at = 1; at <= 2 * size; at++) {
        const pixels = Uint8Array.from({ length: 16 * 16 * 3 }, (_, place) => h32Raw(Buffer.from(`${place}`), at));
        await sharp(pixels, { raw: { width: 16, height: 16, channels: 3 } }).toFile(join(folder, `${at}.png`));
      }
    },
  },
  // A tree that is one chain, and a first record that links to all the others.
  links: {
    least: 1000,
    most: 64_000,
    schema: () => 'Note*\nPartOf type link "." by "Code" role "parent"\nSee type link "." by "Code" *\n',
    count: (size) => size,
    record: (id, size) => plain(id) + (id > 1 ? `PartOf: c${id - 1}\n` : lines(size - 2, (at) => `See: c${at + 2}`)),
  },
  history: {
    least: 16_000,
    most: 256_000,
    query: '#1 or #2',
    schema: () => 'Note*\n',
    count: () => 10,
    record: plain,
    finish(folder, size, index) {
      index();
      backdate(join(folder, '.qdb-history'), size);
    },
  },
};

/** Makes the relation in a new folder, and gives the texts of its Schema and of its records. `index` indexes it. */
export async function makeRelation(folder, { schema, count, record, finish }, size, index) {
  const texts = {
    count: count(size),
    schema: `Code unique\n${schema(size)}`,
    stable: lines(count(size), (id) => `%0 V ${id}\nCode: c${id}\n${record(id, size)}`),
  };
  mkdirSync(folder);
  writeFileSync(join(folder, 'Schema'), texts.schema);
  writeFileSync(join(folder, 'Stable'), texts.stable);
  await finish?.(folder, size, index);
  index();
  return texts;
}
