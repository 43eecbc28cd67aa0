import { readdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeFiles } from '../support/scratch.js';
import { halves, serve, sharedFolder } from './server.js';

/** Features that compute without pause for as long as the test wants, as a costly query does. */
const PLUGIN = `
import { existsSync, writeFileSync } from 'node:fs';
const hold = (name) => {
  writeFileSync('began-' + name + '-' + process.pid, '');
  while (!existsSync('end-' + name)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  return 0;
};
const feature = (name, distance) => ({ name, version: 1, extract: () => [0], distance });
export default [
  ...['costly', 'endless', 'abandoned', 'crowding', 'blocking'].map((name) => feature(name, () => hold(name))),
  feature('fatal', () => process.exit(1)),
  { ...feature('slow', () => 0), extract: () => [hold('slow')] },
];`;

const folder = sharedFolder({
  'features.mjs': PLUGIN,
  'art/Schema': 'Title  Image type image',
  'art/Stable': 'Title: Sea\nImage: a.png\n',
  'art/a.png': await halves('red', 'blue'),
});
const workersIn = (name) =>
  readdirSync(folder).flatMap((file) => RegExp(`^began-${name}-(\\d+)`).exec(file)?.[1] ?? []);
const until = (condition) => vi.waitUntil(condition, { timeout: 100_000 });

function isRunning(pid) {
  try {
    return process.kill(Number(pid), 0);
  } catch {
    return false;
  }
}

async function start(...flags) {
  const server = await serve(folder, ['art', '--plugin', 'features.mjs', ...flags]);
  onTestFinished(() => server.stop());
  return { ...server, search: (q, options) => server.get('/api/relations/art/search', { q }, options) };
}

test('costly queries and a long analysis hold up no other request', async () => {
  const { search, ask, get } = await start('--time-limit', '200');
  const held = ['costly', 'costly', 'slow'].map((name) => search(`like(#1, ${name})`));
  await until(() => workersIn('costly').length === 2 && workersIn('slow').length === 1);

  expect((await search('sea')).json.total).toBe(1);
  expect((await get('/api/relations/art/records/1/pictures/1')).status).toBe(200);
  expect((await ask('POST', '/api/relations/art/records', { body: { values: { Title: 'B' } } })).status).toBe(201);
  for (const name of ['costly', 'slow']) writeFileSync(join(folder, `end-${name}`), '');
  expect((await Promise.all(held)).map(({ status }) => status)).toEqual([200, 200, 200]);

  // Work that nobody waits for is stopped, and a worker that dies costs only its own request.
  const leaving = new AbortController();
  search('like(#1, abandoned)', leaving).catch(() => {});
  await until(() => workersIn('abandoned').length === 1);
  leaving.abort();
  await until(() => !workersIn('abandoned').some(isRunning));
  expect([(await search('like(#1, fatal)')).status, (await search('sea')).status]).toEqual([500, 200]);
});

test('when long queries hold every worker, one of them makes way', async () => {
  const { search } = await start('--time-limit', '200');
  const workers = Math.min(4, Math.max(2, availableParallelism())) + 4;
  const held = Array.from({ length: workers }, () => search('like(#1, crowding)'));
  await until(() => workersIn('crowding').length === workers);
  expect((await search('sea')).json.total).toBe(1);
  writeFileSync(join(folder, 'end-crowding'), '');
  const statuses = (await Promise.all(held)).map(({ status }) => status);
  expect(statuses.sort()).toEqual([...Array(workers - 1).fill(200), 503]);
});

test('a query is stopped at the time limit', async () => {
  const { search } = await start('--time-limit', '3');
  const { status, json } = await search('like(#1, endless)');
  expect([status, json.error.message]).toEqual([422, expect.stringContaining('limit of 3 s')]);
  await until(() => !workersIn('endless').some(isRunning));
  expect((await search('sea')).status).toBe(200);
});

test('searches that were handed to a worker behind a long or fatal one are answered by another', async () => {
  const { search } = await start('--time-limit', '200');
  const many = () => Array.from({ length: 40 }, () => search('sea'));
  // Only a worker whose jobs have been quick is handed several.
  for (let round = 0; round < 5; round++) await Promise.all(many());
  const [before, held, between, fatal] = [many(), search('like(#1, blocking)'), many(), search('like(#1, fatal)')];
  const answers = await Promise.all([...before, ...between, ...many()]);
  expect(answers.map(({ json }) => json.total)).toEqual(Array(120).fill(1));
  expect((await fatal).status).toBe(500);
  writeFileSync(join(folder, 'end-blocking'), '');
  expect([(await held).status, workersIn('blocking').length]).toEqual([200, 1]);
});

test('under load, a search finds a hand edit that was made just before it was sent', async () => {
  const { search } = await start();
  let isDone = false;
  const others = Array.from({ length: 20 }, async () => {
    while (!isDone) await search('sea');
  });
  const totals = [];
  for (let edit = 0; edit < 15; edit++) {
    writeFiles(folder, { 'art/Additions/900': `Title: edit${edit}\n` });
    totals.push((await search(`edit${edit}`)).json.total);
  }
  isDone = true;
  await Promise.all(others);
  expect(totals).toEqual(Array(15).fill(1));
});
