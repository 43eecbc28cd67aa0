import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { loadHashing } from '../../src/base/hashing.js';
import { WINDOW_BYTES } from '../../src/pictures/tables/chunk.js';
import { FileTable } from '../../src/pictures/tables/file-table.js';
import { KeyedTable } from '../../src/pictures/tables/keyed-table.js';
import { DiskCache } from '../../src/store/disk-cache.js';
import { realFileSystem } from '../../src/store/file-system.js';
import { scratch } from '../support/scratch.js';

beforeAll(loadHashing);

const newCache = () => new DiskCache(scratch(), realFileSystem);
const rowOf = (key, width = 48) => Uint8Array.from({ length: width }, (_, at) => (Number(key) * 31 + at) % 256);

test('two writers with no lock between them lose no row, and keep few files', () => {
  const step = fc.record({
    writer: fc.nat(1),
    keys: fc.array(fc.bigInt({ min: 1n, max: 300n }), { maxLength: 9 }),
    compact: fc.nat(30),
  });
  fc.assert(
    fc.property(fc.array(step, { minLength: 40, maxLength: 60 }), (steps) => {
      const cache = newCache();
      const writers = [new KeyedTable(cache, 'table'), new KeyedTable(cache, 'table')];
      for (const { writer, keys, compact } of steps) {
        for (const key of keys) writers[writer].add(key, rowOf(key));
        writers[writer].save();
        if (compact === 7) writers[1 - writer].compact();
      }
      const reader = new KeyedTable(cache, 'table');
      for (const key of steps.flatMap(({ keys }) => keys)) expect(reader.get(key)).toEqual(rowOf(key));
      expect(reader.get(301n)).toBeUndefined();
      expect(reader.chunks.length).toBeLessThan(22);
    }),
    { seed: 2, numRuns: 10 },
  );
});

test('streaming visits every wanted row, and passes over long stretches of others', () => {
  const table = new KeyedTable(newCache(), 'table');
  for (let key = 1n; key <= 9000n; key++) table.add(key, rowOf(key, 112));
  table.save();
  const [chunk] = table.chunks;
  const visit = (wanted) => {
    const visited = [];
    chunk.stream(wanted, new Uint8Array(WINDOW_BYTES), (bytes, from, to) => {
      for (let row = from; row < to; row++) {
        if (bytes[(row - from) * 112 + 5] === rowOf(row + 1)[5]) visited.push(row);
      }
    });
    return visited;
  };
  expect(visit(new Uint8Array(9000).fill(1))).toHaveLength(9000);
  const few = [0, 36, 4000, 8999];
  expect(visit(Uint8Array.from({ length: 9000 }, (_, row) => +few.includes(row))).slice(36)).toEqual(few.slice(1));
});

test('the latest facts of a path hold through merges', () => {
  const cache = newCache();
  const files = new FileTable(cache, 'files');
  for (let size = 1; size <= 20; size++) {
    files.set('a.png', { content: BigInt(size), stamp: 5n, size, state: 'sound' });
    files.rows.save();
    expect(new FileTable(cache, 'files').get('a.png').size).toBe(size);
  }
  files.rows.compact();
  expect([files.rows.rows, files.get('a.png').content]).toEqual([1, 20n]);
});
