import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Executor } from '../../src/workers/executor.js';
import { WorkerProcess } from '../../src/workers/process.js';
import { WorkerThread } from '../../src/workers/thread.js';
import { root, scratch } from '../support/scratch.js';

// A worker's name is then its path.
vi.mock('../../src/system/assets.js', () => ({ workerFile: (path) => path }));

const WORKER = `
  import { readFileSync } from 'node:fs';
  import { setTimeout } from 'node:timers/promises';
  import { notify, serve } from './src/workers/serve.ts';
  serve(async ({ say, after = 0, note, read, exit, spin }) => {
    if (note) notify(note);
    if (read) readFileSync(read);
    if (exit) process.exit(exit);
    while (spin);
    return setTimeout(after, say);
  });`;

function bundle(contents, outfile) {
  const define = { 'import.meta.url': JSON.stringify(pathToFileURL(outfile)) };
  buildSync({ stdin: { contents, resolveDir: root }, bundle: true, platform: 'node', define, outfile });
  return outfile;
}

function start(Kind, file = bundle(WORKER, join(scratch(), 'test.cjs'))) {
  const worker = new Kind(file);
  onTestFinished(() => worker.stop());
  return worker;
}

describe.each([
  ['thread', WorkerThread],
  ['process', WorkerProcess],
])('a worker %s', (kind, Kind) => {
  test('gives each of several calls its own reply, and passes notes on', async () => {
    const worker = start(Kind);
    worker.onNote = vi.fn();
    const calls = [worker.call({ say: 'slow', after: 50, note: 'halfway' }), worker.call({ say: 7n })];
    expect(await Promise.all(calls)).toEqual(['slow', 7n]);
    expect(worker.onNote.mock.calls).toEqual([['halfway']]);
  });

  test("passes on an error with the system's code, and goes on", async () => {
    const worker = start(Kind);
    const failure = { code: 'ENOENT', syscall: 'open', message: expect.stringContaining('absent') };
    await expect(worker.call({ read: join(scratch(), 'absent') })).rejects.toMatchObject(failure);
    expect(await worker.call({ say: 1 })).toBe(1);
  });

  test('that dies fails its calls, and all later ones', async () => {
    const worker = start(Kind);
    const ends = await Promise.allSettled([worker.call({ after: 60_000 }), worker.call({ exit: 3 })]);
    expect(ends.map(({ reason }) => reason.message)).toEqual(Array(2).fill(`its ${kind} ended with status 3`));
    expect(worker.isAlive).toBe(false);
    await expect(worker.call({})).rejects.toThrow('status 3');
  });

  test('can be stopped in an endless loop', async () => {
    const worker = start(Kind);
    worker.onNote = () => worker.stop(new Error('enough'));
    await expect(worker.call({ note: 'begun', spin: true })).rejects.toThrow('enough');
    await worker.exited;
  });

  test('keeps a program alive for its reply, and no longer', () => {
    const folder = scratch({ 'package.json': '{}' });
    bundle(WORKER, join(folder, 'dist/workers/test.worker.cjs'));
    const program = `import { ${Kind.name} as Kind } from './src/workers/${kind}.ts';
      new Kind('test');
      new Kind('test').call({ say: 'late', after: 200 }).then(console.log);`;
    const options = { encoding: 'utf8', timeout: 60_000 };
    const ran = spawnSync(process.execPath, [bundle(program, join(folder, 'main.cjs'))], options);
    expect(ran).toMatchObject({ status: 0, stdout: 'late\n' });
  });
});

test('an executor runs its queue in order, outlives a worker, and refuses what waits when it is closed', async () => {
  const file = bundle(WORKER, join(scratch(), 'test.cjs'));
  const started = [];
  const executor = new (class extends Executor {
    chooseWorker() {
      return this.workers.length === 0 ? this.add(start(WorkerThread, file)) : this.idle[0];
    }
    execute(job, worker) {
      started.push(job.say);
      return worker.call(job);
    }
  })();
  const outcomes = [{ say: 'a' }, { say: 'b', exit: 3 }, { say: 'c' }, { say: 'd', after: 60_000 }, { say: 'e' }].map(
    (job) => executor.enqueue(job).catch(({ message }) => message),
  );
  expect(started).toEqual(['a']);
  await vi.waitUntil(() => started.includes('d'), { timeout: 60_000 });
  await executor.close(new Error('closed'));
  expect(await Promise.all(outcomes)).toEqual(['a', 'its thread ended with status 3', 'c', 'closed', 'closed']);
  expect(started).toEqual(['a', 'b', 'c', 'd']);
});
