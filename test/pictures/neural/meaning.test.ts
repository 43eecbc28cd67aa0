import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { loadHashing } from '../../../src/base/hashing.js';
import { featurePath, modelFile, readModel, vocabularyFile } from '../../../src/pictures/neural/model.js';
import { runtimeFolder } from '../../../src/pictures/neural/runtime.js';
import { MOST_SENTENCES, vectorOfSentence } from '../../../src/pictures/sentences.js';
import { DiskCache } from '../../../src/store/disk-cache.js';
import { realFileSystem } from '../../../src/store/file-system.js';
import { scratch } from '../../support/scratch.js';
import { paint, patchworks, spy, stable, watch } from '../gallery.js';
import { modelWith, newMachine, qdb, serve } from './machine.js';
import { installTinySiglip } from './tiny-siglip.js';

const COMMAND = 'Run "qdb model install --feature meaning"';

async function colours(more = '') {
  return scratch({
    Schema: `${more} Title Image type image Part type region`,
    Stable: stable([
      'Title: plain\nImage: red.png',
      'Title: plain\nImage: blue.png',
      'Title: mixed\nImage: both.png\nPart: left 0,0,50,100',
      'Title: none',
    ]),
    'red.png': await paint('red'),
    'blue.png': await paint('blue'),
    'both.png': await paint('blue', [['red', 0, 0, 50, 100]]),
  });
}

async function withModel() {
  await newMachine({ runtime: true });
  return installTinySiglip();
}

const numbers = async (...args) => (await qdb('search', ...args, '--format', 'numbers')).stdout.trim();

test('shows: is a picture term like the others', async () => {
  await withModel();
  const { relation, ranking, ids, progress, warnings } = await watch(await colours());
  const [best, ...others] = await ranking('shows:"red"');
  expect(best).toEqual([1, expect.closeTo(1 - 0.2 / 0.25, 1)]);
  expect(others.map(([id]) => id)).toEqual([3, 2]);
  expect(progress.at(-1)).toMatchObject({ task: 'Analysing pictures', done: 3, total: 3 });
  expect(await ids('shows:BLUE')).toEqual([2, 3, 1]);
  expect(await ids('plain shows:"blue"')).toEqual([2, 1]);
  expect(await ids('shows:("blue", top=2) plain')).toEqual([2]);
  expect(await ids('shows:("red", within=0.4)')).toEqual([1]);
  expect(await ids('not shows:("red", top=1)')).toEqual([2, 3, 4]);
  expect(await ids('shows:("red", top=2) then only shows:"blue"')).toEqual([3, 1]);
  expect(await ids('shows:"red" and shows:("blue", weight=3)')).toEqual([2, 3, 1]);
  expect(await ranking('shows:("red", top=1, meaning=2)')).toEqual([[1, 2 * best[1]]]);
  expect(await relation.search('Part:(shows:"red")')).toMatchObject([{ id: 3, region: 'left', distance: best[1] }]);
  expect(await ids('like(#2, meaning)')).toEqual([2, 3, 1]);
  expect(await ranking('like(#3/left, meaning, top=1)')).toEqual([[1, 0]]);
  expect(warnings).toEqual([]);

  for (const query of ['Part:shows:"red"', 'shows("red")', 'shows: "red"']) expect(await ids(query)).toEqual([]);
  expect(warnings).toContainEqual(expect.stringContaining('NAME:(shows:"…")'));
  expect(await ids(`shows:"red${' x'.repeat(20)} blue blue"`)).toEqual([1, 3, 2]);
  expect(warnings.at(-1)).toContain('its end was left out');
  for (const [query, message] of [
    ['shows:" "', 'takes a sentence in quotes'],
    ['shows:*', 'takes a sentence in quotes'],
    ['shows:#1', 'like(#1, meaning)'],
    ['shows:(a dog, a cat)', 'shows: does not take "a cat"'],
    ['shows:("red", tops=1)', 'Did you mean "top"'],
    ['shows:("red", weight=0)', 'weight of 0'],
    ['-shows:"red"', 'Bound it'],
    ['Title:(shows:"red")', 'not in Title'],
  ]) {
    await expect(ids(query)).rejects.toThrow(message);
  }
});

test('it serves SQL and reports', async () => {
  await withModel();
  const folder = await colours();
  const name = folder.split(/[\\/]/).at(-1);
  const sql = `SELECT _id FROM "${name}" WHERE matches('${name}', _id, 'shows:("blue", top=1)')`;
  expect((await qdb('sql', folder, '--format', 'csv', '-e', sql)).stdout).toMatch(/^_id\s+2\s*$/);
  const template = join(scratch({ 'a.liquid': '{% for one in records %}{{ one.Title }};{% endfor %}' }), 'a.liquid');
  expect((await qdb('report', folder, 'shows:("red", top=2)', '-t', template)).stdout).toContain('plain;mixed;');
});

test('nothing is computed twice, and what is known needs no model', async () => {
  const { model, runs } = await withModel();
  const folder = await colours();
  expect(await numbers(folder, 'mixed shows:"red"')).toBe('3');
  expect(runs()).toEqual({ pictures: 1, sentences: 1 });
  expect(await numbers(folder, 'shows:" Red "')).toBe('1 3 2');
  expect(runs()).toEqual({ pictures: 3, sentences: 1 });
  writeFileSync(modelFile(model), 'The half for pictures is not even read.');
  expect(await numbers(folder, 'shows:"blue"')).toBe('2 3 1');

  writeFileSync(vocabularyFile(model), readFileSync(vocabularyFile(model)).fill(7, 0, 20_000));
  expect(await numbers(folder, 'shows:"blue"')).toBe('2 3 1');
  expect((await qdb('search', folder, 'shows:"green"')).stderr).toContain(`vocabulary is damaged). ${COMMAND} again.`);
  expect(runs()).toEqual({ pictures: 3, sentences: 2 });
});

test('processes that need the same pictures share the work', async () => {
  const { runs } = await withModel();
  const folder = await patchworks(30);
  const answers = await Promise.all([1, 2, 3].map(() => numbers(folder, 'shows:"red"')));
  expect(answers[0]).toMatch(/^\d+( \d+){19}$/);
  expect([new Set(answers).size, runs().pictures]).toEqual([1, 30]);
});

test("the public view shares the pictures' vectors, but not the owner's sentences", async () => {
  const { runs } = await withModel();
  const folder = await colours('Public = "Title:plain"\n');
  expect(await numbers(folder, 'shows:"red"')).toBe('1 3 2');
  for (let twice = 0; twice < 2; twice++) expect(await numbers(folder, 'shows:"red"', '--public')).toBe('1 2');
  expect(runs()).toEqual({ pictures: 3, sentences: 2 });
});

test('only the last sentences are kept, and a damaged file of them is made again', async () => {
  await loadHashing();
  const cache = new DiskCache(scratch(), realFileSystem, {});
  const describeSentence = vi.fn(async (text) => ({ vector: Uint8Array.of(Number(text) % 256), isCut: false }));
  const ask = async (number) =>
    (await vectorOfSentence(cache, { version: 1, describeSentence }, String(number))).vector;
  for (let number = 0; number <= MOST_SENTENCES; number++) await ask(number);
  describeSentence.mockClear();
  expect([...(await ask(1)), ...(await ask(0))]).toEqual([1, 0]);
  expect(describeSentence.mock.calls).toEqual([['0']]);
  writeFileSync(cache.path('Sentences.known'), 'damaged');
  expect([...(await ask(7))]).toEqual([7]);
});

test('without the model the error gives the command, and all else works', async () => {
  const { requests } = await newMachine();
  const { relation, ids, warnings } = await watch(
    await patchworks(2, 'Title Image type image features "histogram meaning"'),
  );
  for (const query of ['shows:"a dog"', 'like(#1, meaning)']) await expect(ids(query)).rejects.toThrow(COMMAND);
  await relation.index();
  expect(warnings).toEqual([expect.stringContaining(COMMAND)]);
  expect(await ids('like(#2)')).toEqual([2, 1]);
  const lacking = (await relation.features()).filter(({ missingModel }) => missingModel).map(({ name }) => name);
  expect([lacking, requests]).toEqual([['neural', 'meaning'], []]);
});

test("an attribute named Shows, and a feature of the user's named meaning, keep their names", async () => {
  await withModel();
  expect(
    await (await watch(scratch({ Schema: 'Shows', Stable: stable(['Shows: a dog']) }))).ids('shows:"a dog"'),
  ).toEqual([1]);
  const own = { ...spy(), name: 'meaning' };
  const { ids } = await watch(await patchworks(2), { features: [own] });
  expect(await ids('like(#2, meaning)')).toEqual([2, 1]);
  await expect(ids('shows:"red"')).rejects.toThrow('one of your own has that name');
});

test('a wrong download or folder is refused, and nothing is installed', async () => {
  await newMachine({ runtime: true });
  const hub = await serve((_, response) => response.end('not weights'));
  vi.stubEnv('HF_ENDPOINT', hub.url);
  for (const [args, status, message] of [
    [[], 1, /siglip2-base-patch16-224 \(Apache-2.0, 1501 MB\).*tokenizer.json.*is not the expected file/s],
    [[scratch({ 'model.safetensors': '' })], 1, /tokenizer.json: no such file/],
    [[scratch({ 'model.safetensors': '', 'tokenizer.json': '' })], 1, /the checksum is wrong/],
    [[modelWith()], 2, /Only the feature neural takes a model of your own/],
    [['--size', '64'], 2, /are for a model of the feature neural/],
  ]) {
    const stderr = expect.stringMatching(message);
    expect(await qdb('model', 'install', '--feature', 'meaning', ...args)).toEqual({ status, stdout: '', stderr });
  }
  expect(readdirSync(featurePath('meaning'))).toEqual([]);
});

test('the two models are installed, shown and removed each for itself', async () => {
  const { model } = await withModel();
  expect(await qdb('model', 'install', '--feature', 'meaning')).toMatchObject({ status: 0, stderr: '' });
  await qdb('model', 'install', modelWith());
  expect(await qdb('model')).toMatchObject({
    stdout: expect.stringMatching(/neural\n.*Feature +meaning\n/s),
    stderr: '',
  });
  await qdb('model', 'remove', '--feature', 'neural');
  expect([readModel(), existsSync(modelFile(model))]).toEqual([undefined, true]);
  writeFileSync(vocabularyFile(model), '');
  expect(await qdb('model')).toMatchObject({
    stdout: expect.stringContaining('vocabulary, which is damaged'),
    stderr: expect.stringContaining(COMMAND),
  });
  await qdb('model', 'remove', '--feature', 'meaning');
  expect([featurePath('meaning'), runtimeFolder()].map(existsSync)).toEqual([false, true]);
});
