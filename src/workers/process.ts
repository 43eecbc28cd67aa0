import { type ChildProcess, fork } from 'node:child_process';
import { workerFile } from '../system/assets.js';
import { type Call, type Message, Worker } from './worker.js';

export interface ProcessOptions {
  readonly args?: readonly string[];
  readonly nodeFlags?: string[];
  readonly env?: NodeJS.ProcessEnv;
  readonly stderr?: 'ignore' | 'inherit';
}

/** Safe to stop at any moment. If it crashes or runs out of memory, only its calls fail. */
export class WorkerProcess<Request, Reply, Note = never> extends Worker<Request, Reply, Note> {
  readonly #child: ChildProcess;

  constructor(name: string, { args = [], nodeFlags = [], env, stderr = 'ignore' }: ProcessOptions = {}) {
    super();
    this.#child = fork(workerFile(name), args, {
      execArgv: nodeFlags,
      env: { ...process.env, ...env, QDB_PARENT_PID: String(process.pid) },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', stderr, 'ipc'],
    });
    this.#child.on('message', (message) => this.onMessage(message as Message<Reply, Note>));
    this.#child.on('error', (error) => this.onExit(error));
    this.#child.on('exit', (status, signal) =>
      this.onExit(new Error(`its process ended with ${signal ?? `status ${status}`}`)),
    );
    this.keepProgramAlive(false);
  }

  protected send(call: Call<Request>): void {
    // Sending fails only if the process has died, which its exit reports.
    this.#child.send(call, () => {});
  }

  protected keepProgramAlive(isWanted: boolean): void {
    for (const handle of [this.#child, this.#child.channel]) handle?.[isWanted ? 'ref' : 'unref']();
  }

  protected kill(): void {
    this.#child.kill('SIGKILL');
  }
}
