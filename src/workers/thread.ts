import { createRequire } from 'node:module';
import type * as threads from 'node:worker_threads';
import { workerFile } from '../system/assets.js';
import { Worker } from './worker.js';

/** Quick to start, and can share memory. It must not be stopped while native code runs in it. */
export class WorkerThread<Request, Reply, Note = never> extends Worker<Request, Reply, Note> {
  /** The uncaught error that ended it, if one did. */
  crash: Error | undefined;
  protected readonly thread: threads.Worker;

  constructor(name: string, options: threads.WorkerOptions = {}) {
    super();
    // Loaded only now: most queries start no thread, and a scan that does cannot await an import.
    const { Worker: Thread }: typeof threads = createRequire(import.meta.url)('node:worker_threads');
    // The parent's flags, such as --input-type or a loader, are not meant for this script.
    this.thread = new Thread(workerFile(name), { execArgv: [], ...options });
    this.thread.on('message', (message) => this.onMessage(message));
    this.thread.on('error', (error: Error) => {
      this.crash = error;
    });
    this.thread.on('exit', (status) => this.onExit(this.crash ?? new Error(`its thread ended with status ${status}`)));
    this.keepProgramAlive(false);
  }

  /** Called directly, it sends a message that gets no reply, for a worker that reads its port itself. */
  send(message: unknown): void {
    this.thread.postMessage(message);
  }

  protected keepProgramAlive(isWanted: boolean): void {
    this.thread[isWanted ? 'ref' : 'unref']();
  }

  protected kill(): void {
    void this.thread.terminate();
  }
}
