import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { packageFile } from '../../system/assets.js';
import { neuralPath } from './model.js';

export const RUNTIME = { name: 'onnxruntime-node', version: '1.31.1' } as const;

const FATAL_ONLY = 4;

export interface Tensor {
  readonly type: string;
  readonly dims: readonly number[];
  readonly data: Float32Array;
}

export interface Port {
  readonly name: string;
  readonly type?: string;
  /** A text is a size that may vary. */
  readonly shape?: readonly (number | string)[];
}

export interface Session {
  readonly inputMetadata: readonly Port[];
  readonly outputMetadata: readonly Port[];
  run(inputs: Record<string, Tensor>, outputs: readonly string[]): Promise<Record<string, Tensor>>;
  release(): Promise<void>;
}

/** What is used of ONNX Runtime, whose own types are not at hand in an install without it. */
export interface Runtime {
  readonly Tensor: new (type: 'float32', data: Float32Array, dims: readonly number[]) => Tensor;
  readonly InferenceSession: { create(path: string, options: object): Promise<Session> };
}

/** Where npm is told to put it. Machines of several kinds may share a home folder. */
export function runtimeFolder(): string {
  return neuralPath(`runtime-${RUNTIME.version}-${process.platform}-${process.arch}`);
}

export function packageIn(folder: string): string {
  return join(folder, 'node_modules', RUNTIME.name);
}

/** The package in the cache, or else one that the user has installed where qdb's own packages are found. */
export function findRuntime(): string | undefined {
  const beside = createRequire(packageFile('package.json')).resolve.paths(RUNTIME.name) ?? [];
  return [packageIn(runtimeFolder()), ...beside.map((folder) => join(folder, RUNTIME.name))].find((folder) =>
    existsSync(join(folder, 'package.json')),
  );
}

export function loadRuntime(folder: string): Runtime {
  // Unless it finds this when it is loaded, the library reports its use to its maker. Only a main thread can set it.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  return createRequire(packageFile('package.json'))(folder);
}

export function openSession(runtime: Runtime, file: string, threads: number): Promise<Session> {
  return runtime.InferenceSession.create(file, {
    graphOptimizationLevel: 'all',
    intraOpNumThreads: threads,
    // Threads that wait by spinning would take the cores from the other processes.
    extra: { session: { intra_op: { allow_spinning: '0' } } },
    // Its errors are thrown as well, and the library never prints.
    logSeverityLevel: FATAL_ONLY,
  });
}

/** The first line of what the runtime threw. */
export function reasonOf(error: unknown): string {
  return messageOf(error).trim().split('\n')[0]!.replace(/\.$/, '');
}
