import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runs } from '../support/runs.js';
import { root, scratch } from '../support/scratch.js';
import { opened, SCHEMA } from './support.js';

const counting = () => scratch({ Schema: SCHEMA, Stable: '%0 V 1\nYear: 0\n\n%0 V 2\nYear: 0\n' });

function start(...args) {
  const child = spawn(process.execPath, [join(root, 'test/store/child.js'), ...args.map(String)]);
  onTestFinished(() => void child.kill('SIGKILL'));
  let [output, errors] = ['', ''];
  child.stdout.on('data', (text) => (output += text));
  child.stderr.on('data', (text) => (errors += text));
  const ready = once(child.stdout, 'data');
  const acknowledged = once(child, 'close').then(() => {
    expect(errors).toBe('');
    return output.split('\n').slice(1, -1);
  });
  return { child, ready, acknowledged };
}

/** Makes sure that every batch is there whole, and gives each as its writer would acknowledge it. */
async function wholeBatches(relation) {
  const [first, second, ...added] = await relation.search('', { limit: Infinity });
  const batches = Array.from({ length: first.record.Year }, () => []);
  expect(second.record.Year).toBe(batches.length);
  for (const hit of added) batches[hit.record.Year - 1].push(hit);
  return batches.map((hits) => {
    const { Title, Notes } = hits[0].values;
    expect(hits.map(({ values }) => values.Title)).toEqual(Array(Number(Notes)).fill(Title));
    return [Title, ...hits.map(({ id }) => id)].join(' ');
  });
}

test('writers killed at random moments lose nothing that they acknowledged, and block nobody', async () => {
  const folder = counting();
  const { relation } = await opened(folder);
  for (const [round, delay] of fc.sample(fc.noBias(fc.integer({ min: 20, max: 400 })), runs(4)).entries()) {
    const before = await wholeBatches(relation);
    const writers = ['a', 'b'].map((name) => start('write', folder, `${name}${round}`));
    await Promise.all(writers.map(({ ready }) => ready));
    for (const { child } of writers) {
      await pause(delay);
      child.kill('SIGKILL');
    }
    const acknowledged = (await Promise.all(writers.map(({ acknowledged }) => acknowledged))).flat();
    expect(await wholeBatches(relation)).toEqual(expect.arrayContaining([...before, ...acknowledged]));
  }
  const batches = await wholeBatches(relation);
  await relation.stabilize();
  expect(await wholeBatches(relation)).toEqual(batches);
  expect(await relation.check()).toEqual([]);
  expect(readdirSync(join(folder, '.qdb-write'))).toEqual(['.gitignore']);
});

test('six racing writers lose nothing, and a reader beside them sees only whole batches', async () => {
  const folder = counting();
  const { relation, warnings } = await opened(folder);
  const { numRuns } = runs(5);
  const writers = [...'abcdef'].map((name) => start('write', folder, name, numRuns));
  let running = true;
  const all = Promise.all(writers.map(({ acknowledged }) => acknowledged)).finally(() => (running = false));
  for (let seen = []; running; await pause(1)) {
    const now = await wholeBatches(relation);
    expect(now.slice(0, seen.length)).toEqual(seen);
    seen = now;
  }
  const acknowledged = (await all).flat();
  expect(acknowledged).toHaveLength(6 * numRuns);
  expect((await wholeBatches(relation)).sort()).toEqual(acknowledged.sort());
  expect(warnings).toEqual([]);
});

test.skipIf(process.platform === 'win32')('a paused writer keeps its lock, and readers go on', async () => {
  const folder = counting();
  const { relation, warnings } = await opened(folder);
  const { child, ready, acknowledged } = start('hold', folder, 'paused');
  await ready;
  child.kill('SIGSTOP');
  const waiting = relation.change(2, { Title: 'Later' }).then(() => relation.get(2));
  await vi.waitUntil(() => warnings.length > 0, { timeout: 60_000 });
  expect(warnings).toEqual([`Waiting for another writer, process ${child.pid}, to finish.`]);
  expect((await relation.get(2)).values).toEqual({ Year: '0' });
  child.kill('SIGCONT');
  child.stdin.end();
  expect(await acknowledged).toEqual(['paused 3 4']);
  expect((await waiting).values).toEqual({ Title: 'Later', Year: '1' });
});

test('a lock does not hold in a copy of the relation, nor once its writer is killed', async () => {
  const folder = counting();
  const { child, ready } = start('hold', folder, 'held');
  await ready;
  const copy = join(scratch(), 'copy');
  cpSync(folder, copy, { recursive: true });
  expect(await (await opened(copy)).relation.add({ Title: 'In the copy' })).toBe(3);
  const waiting = (await opened(folder)).relation.add({ Title: 'Next' });
  child.kill('SIGKILL');
  expect(await waiting).toBe(3);
});

test('writes that one process starts together take turns', async () => {
  const folder = counting();
  const relations = [(await opened(folder)).relation, (await opened(folder)).relation];
  const ids = await Promise.all([0, 1, 0, 1, 0, 1].map((which) => relations[which].add({ Title: 'Together' })));
  expect(ids.sort()).toEqual([3, 4, 5, 6, 7, 8]);
  expect(await relations[0].count('together')).toBe(6);
});
