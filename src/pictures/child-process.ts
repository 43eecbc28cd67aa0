// The two ends of a process that does one kind of work for this one.
import { type ChildProcess, fork } from 'node:child_process';
import { Worker } from 'node:worker_threads';
import { workerFile } from '../base/assets.js';

/** In a thread of its own, since a decoder or a model can hold up the main one for many seconds. */
const WATCH_PARENT = `
  const parent = require('node:worker_threads').workerData;
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 50);`;

/** Starts `NAME.worker.ts`, which calls `serveParent`. */
export function startChild(name: string, execArgv: string[] = [], env: NodeJS.ProcessEnv = {}): ChildProcess {
  return fork(workerFile(name), [String(process.pid)], {
    execArgv,
    env: { ...process.env, ...env },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
}

/** Answers each of the parent's messages, and ends with the parent, however that ends. */
export function serveParent<Request>(answer: (request: Request) => Promise<unknown>): void {
  new Worker(WATCH_PARENT, { eval: true, workerData: Number(process.argv[2]) }).unref();
  // Ctrl-C reaches the children too. A parent that goes on must not take that for a fault of the picture.
  process.on('SIGINT', () => {});
  process.on('message', async (request: Request) => process.send!(await answer(request)));
}
