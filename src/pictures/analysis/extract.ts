import { QdbError } from '../../base/errors.js';
import type { PicturePart, PictureSource } from '../decode/decode.js';
import { isHosted, obstacleTo, type TabledFeature } from '../known-features.js';
import type { readContent } from './content.js';
import type { Job, JobResult } from './job.js';

/** A picture's content, ready to decode. */
export interface Subject {
  readonly source: PictureSource;
  readonly part?: PicturePart | undefined;
  /** For messages. */
  readonly name: string;
}

export interface Extraction {
  readonly vectors: Map<TabledFeature, Uint8Array>;
  /** Why some vector is lacking. */
  readonly problem?: string | undefined;
  readonly decoded: boolean;
}

/** What runs the jobs of one analysis. */
export interface Runner {
  /** How many pictures to work on at once, if not a few for each core. */
  readonly concurrency?: number;
  /** How it reads and hashes a file, if not by `readContent`. */
  readonly read?: typeof readContent;
  run(job: Job): Promise<JobResult>;
  close?(): Promise<void>;
}

/** For a job whose thread or process ended while it ran. */
export function failedJob({ name }: Job, { message }: Error): JobResult {
  return { problem: `${name}: the picture cannot be analysed (${message})` };
}

/** For a few pictures, which are done sooner than a worker starts. */
export const IN_THIS_THREAD: Runner = { run: async (job) => (await import('./job.js')).runJob(job) };

/** Decodes a picture once for all the features. */
export async function extract(
  { source, part, name }: Subject,
  features: readonly TabledFeature[],
  runner = IN_THIS_THREAD,
): Promise<Extraction> {
  const obstacle = features.map(obstacleTo).find(Boolean);
  if (obstacle) throw new QdbError('not-found', obstacle);
  const builtIn = features.filter((feature) => !isHosted(feature));
  const hosted = features.filter(isHosted);
  const result = await runner.run({
    source,
    part,
    name,
    features: builtIn.map(({ name }) => name),
    sides: hosted.map(({ side }) => side),
  });
  if ('problem' in result) return { vectors: new Map(), problem: result.problem, decoded: false };
  const vectors = new Map<TabledFeature, Uint8Array>(builtIn.map((feature, at) => [feature, result.vectors[at]!]));
  let problem: string | undefined;
  for (const [at, feature] of hosted.entries()) {
    const vector = await feature.describe(result.pictures[at]!);
    if (vector instanceof Uint8Array) vectors.set(feature, vector);
    else problem = `${name}: ${vector.problem}`;
  }
  return { vectors, problem, decoded: true };
}
