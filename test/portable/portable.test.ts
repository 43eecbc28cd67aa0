import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import glob from 'fast-glob';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { Relation } from '../../src/index.js';
import { MemoryStorage } from '../../src/reading/memory-storage.js';
import { disk } from '../../src/store/disk.js';
import { sample } from '../support/samples.js';
import { root } from '../support/scratch.js';
import { chromiumPath, launchChromium } from '../web/chromium.js';
import { answer, FetchingStorage, readerOf } from './in-browser.js';

const WORDS = [
  { query: 'africa', facet: 'Colour' },
  { query: '(red or blue) not Continent=Europe Adopted:1950..1970', sort: ['-Adopted', 'Name'], limit: 15 },
  { query: '"côte d’ivoire" or s* or /ma.i/', sort: ['relevance'] },
  { query: 'atlantis' },
];
const PICTURES = [
  { query: 'like(#48)' },
  { query: 'africa and like(#48, histogram=2, edges=1)', limit: 10, facet: 'Continent' },
  { query: 'color(red 50%, white 50%)', limit: 5 },
  { query: 'draw("D100,100:R0,0,100,40,0,0,255")', limit: 5 },
];
const QUESTIONS = [...WORDS, ...PICTURES];

let folder: string;
let files: { path: string; size: number; stamp: object }[];
const expected = [];

const pieceOf = (path, offset, length) => readFileSync(join(folder, path)).subarray(offset, offset + length);

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'qdb-test-'));
  sample('flags', folder);
  const flags = await Relation.open(join(folder, 'flags'));
  await flags.add({ Name: 'Atlantis', Continent: 'Africa', Image: 'pictures/mali.svg' });
  await vi.waitUntil(() => glob.sync(`${folder}/flags/Additions/*`).every((path) => disk.stamp(path).settled), 5000);
  await flags.index();
  for (const { query, facet, ...options } of QUESTIONS) {
    const page = await flags.page(query, { ...options, facets: facet ? [facet] : [] });
    expect(page.hits).not.toEqual([]);
    expected.push({ total: page.total, hits: page.hits.map((hit) => ({ ...hit })), facet: page.facets[facet] });
  }
  files = glob
    .sync('flags/**', { cwd: folder, dot: true, stats: true, ignore: ['flags/pictures'] })
    .map(({ path, stats }) => ({ path, size: stats.size, stamp: disk.stamp(join(folder, path)) }));
  return () => rmSync(folder, { recursive: true });
});

function inMemory(isWanted) {
  const storage = new MemoryStorage();
  for (const { path, size } of files) if (isWanted(path)) storage.write(path, pieceOf(path, 0, size));
  return storage;
}

test('text in memory is indexed there, and an edit of it shows in the next answer', async () => {
  const storage = inMemory((path) => !path.includes('.qdb'));
  const reader = await readerOf(storage, 'flags');
  for (const [at, question] of WORDS.entries()) expect(await answer(reader, question)).toEqual(expected[at]);

  const stable = new TextDecoder().decode(storage.readFile('flags/Stable'));
  storage.write('flags/Stable', new TextEncoder().encode(stable.replace('Name: Mali', 'Name: Mu')));
  expect((await answer(reader, { query: 'mu' })).hits.map(({ id }) => id)).toEqual([48]);
});

test('without Node, a picture that would have to be analysed is refused', async () => {
  const reader = await readerOf(
    inMemory((path) => !path.includes('.qdb/pictures')),
    'flags',
  );
  for (const query of ['like(#48)', 'like("mali.png")']) {
    await expect(answer(reader, { query })).rejects.toThrow('No picture can be analysed here');
  }
});

test('a query waits for each piece that it needs, and a word query fetches no picture table', async () => {
  const fetched = new Set();
  const storage = new FetchingStorage(files, async (path, offset, length) => {
    fetched.add(path);
    return pieceOf(path, offset, length);
  });
  const reader = await readerOf(storage, 'flags');
  const ask = (questions) => Promise.all(questions.map((question) => answer(reader, question)));
  const hasPictures = () => [...fetched].some((path) => path.includes('pictures'));
  expect(await ask(WORDS)).toEqual(expected.slice(0, WORDS.length));
  expect(hasPictures()).toBe(false);
  expect(await ask(PICTURES)).toEqual(expected.slice(WORDS.length));
  expect(hasPictures()).toBe(true);
});

test('a failed fetch fails the query, and the next one tries again', async () => {
  let isOffline = true;
  const storage = new FetchingStorage(files, async (...piece) => {
    if (isOffline) throw new Error('offline');
    return pieceOf(...piece);
  });
  const reader = await readerOf(storage, 'flags');
  await expect(answer(reader, WORDS[0])).rejects.toThrow('offline');
  isOffline = false;
  expect(await answer(reader, WORDS[0])).toEqual(expected[0]);
});

describe('bundled for a browser, with no shim', () => {
  let bundle: string;

  beforeAll(async () => {
    const settings = { bundle: true, platform: 'browser', globalName: 'qdb', write: false };
    bundle = (await build({ ...settings, entryPoints: [join(root, 'test/portable/in-browser.ts')] })).outputFiles[0]
      .text;
  });

  test.skipIf(!chromiumPath)('it gives the answers in Chromium that the library gives in Node', async () => {
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.exposeFunction('fetchPiece', (...piece) => [...pieceOf(...piece)]);
      await page.addScriptTag({ content: bundle });
      const answers = await page.evaluate(`(async () => {
        const reader = await qdb.readerOf(new qdb.FetchingStorage(${JSON.stringify(files)}, fetchPiece), 'flags');
        return Promise.all(${JSON.stringify(QUESTIONS)}.map((question) => qdb.answer(reader, question)));
      })()`);
      expect(answers).toEqual(expected);
    } finally {
      await browser.close();
    }
  });
});
