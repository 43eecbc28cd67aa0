// The two ends of a process that does one kind of work for this one.
import { type ChildProcess, fork, type Serializable } from 'node:child_process';
import { Worker } from 'node:worker_threads';
import { workerFile } from '../base/assets.js';

/** In a thread of its own, since a decoder or a model can hold up the main one for many seconds. */
const WATCH_PARENT = `
  const parent = require('node:worker_threads').workerData;
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 50);`;

/** Starts `NAME.worker.ts`, which calls `serveParent`, and asks it one thing at a time. */
export class Child<Request extends Serializable, Reply> {
  readonly process: ChildProcess;
  readonly ended: Promise<void>;
  #end: Error | undefined;
  #settle: ((reply: Reply | Error) => void) | undefined;

  constructor(name: string, execArgv: string[] = [], env: NodeJS.ProcessEnv = {}) {
    this.process = fork(workerFile(name), [String(process.pid)], {
      execArgv,
      env: { ...process.env, ...env },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.process.on('message', (reply) => this.#settle?.(reply as Reply));
    this.ended = new Promise((resolve) => {
      const end = (reason: Error) => {
        this.#end ??= reason;
        this.#settle?.(this.#end);
        resolve();
      };
      this.process.on('error', end);
      this.process.on('exit', (status, signal) =>
        end(new Error(`its process ended with ${signal ?? `status ${status}`}`)),
      );
    });
  }

  get hasEnded(): boolean {
    return this.#end !== undefined;
  }

  /** Gives an error if the process ends first. */
  async ask(request: Request): Promise<Reply | Error> {
    if (this.#end) return this.#end;
    return new Promise((resolve) => {
      this.#settle = resolve;
      this.process.send(request);
    });
  }
}

/** Answers each of the parent's messages, and ends with the parent, however that ends. */
export function serveParent<Request>(answer: (request: Request) => Promise<unknown>): void {
  new Worker(WATCH_PARENT, { eval: true, workerData: Number(process.argv[2]) }).unref();
  // Ctrl-C reaches the children too. A parent that goes on must not take that for a fault of the picture.
  process.on('SIGINT', () => {});
  process.on('message', async (request: Request) => process.send!(await answer(request)));
}
