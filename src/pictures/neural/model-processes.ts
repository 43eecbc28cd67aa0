import { QdbError } from '../../base/errors.js';
import { Executor } from '../../workers/executor.js';
import { WorkerProcess } from '../../workers/process.js';
import { sha256Of } from './checksum.js';
import { featureOf, installCommand, type Model } from './model.js';
import { findRuntime, reasonOf } from './runtime.js';

/** A process that has had no work for this long gives its memory back. */
const IDLE_MS = 120_000;

export interface Request<Input> {
  readonly runtime: string;
  readonly model: Model;
  readonly threads: number;
  readonly input: Input;
}

/** How one ONNX file of a model is run. */
export interface Setting {
  readonly worker: 'embed' | 'sentence';
  readonly file: string;
  readonly sha256: string;
  readonly mostProcesses: number;
  /** For each process. */
  readonly threads: number;
}

class ModelProcess<Input, Output> extends WorkerProcess<Request<Input>, Output> {
  /** Set once it has done a job. */
  idleTimer: NodeJS.Timeout | undefined;
}

/** Hands out jobs to processes that start as they are needed. */
export class ModelProcesses<Input extends object, Output> extends Executor<Input, Output, ModelProcess<Input, Output>> {
  constructor(
    private readonly model: Model,
    private readonly setting: Setting,
  ) {
    super();
  }

  run(input: Input): Promise<Output> {
    return this.enqueue(input);
  }

  protected chooseWorker(): ModelProcess<Input, Output> | undefined {
    const { worker, mostProcesses } = this.setting;
    return this.idle[0] ?? (this.workers.length < mostProcesses ? this.add(new ModelProcess(worker)) : undefined);
  }

  protected async execute(input: Input, worker: ModelProcess<Input, Output>): Promise<Output> {
    const { model } = this;
    const { file, sha256, threads } = this.setting;
    clearTimeout(worker.idleTimer);
    try {
      // A new process is about to load the weights. Damaged ones would still run, and their vectors would be kept.
      if (!worker.idleTimer && (await sha256Of(file)) !== sha256) throw new Error(`${file} is damaged`);
      const output = await worker.call({ runtime: findRuntime() ?? '', model, threads, input });
      worker.idleTimer = setTimeout(() => worker.stop(), IDLE_MS).unref();
      return output;
    } catch (error) {
      void worker.stop();
      const feature = featureOf(model);
      const problem = `The feature ${feature} cannot run ${model.name} (${reasonOf(error)})`;
      throw new QdbError('data', `${problem}. Run ${installCommand(feature)} again.`);
    }
  }
}
