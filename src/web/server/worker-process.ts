import { type ChildProcess, fork } from 'node:child_process';
import { workerFile } from '../../base/assets.js';
import type { JobMessage, WorkerMessage } from '../jobs/messages.js';

/**
 * A process, not a thread: a thread cannot be stopped safely in the middle of a decode, and one that runs out of
 * memory would take the server with it.
 */
export class WorkerProcess {
  readonly #child: ChildProcess;
  readonly ended: Promise<void>;

  constructor(plugins: readonly string[], onMessage: (message: WorkerMessage) => void) {
    this.#child = fork(workerFile('serve'), plugins, {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#child.on('message', onMessage);
    this.ended = new Promise((resolve) => this.#child.on('exit', () => resolve()).on('error', () => resolve()));
  }

  give(job: JobMessage): void {
    // If it has died, `ended` tells.
    this.#child.send(job, () => {});
  }

  /** Safe at any moment: writes are all or nothing, and an analysis goes on where it stopped. */
  stop(): void {
    this.#child.kill('SIGKILL');
  }
}
