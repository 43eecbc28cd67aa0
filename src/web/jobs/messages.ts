import type { Progress, Relation } from '../../index.js';
import type { Failure } from '../api.js';

/** What a job works on. */
export interface JobContext {
  readonly relation: Relation;
  /** Says that the job is getting on, which renews its time limit. */
  readonly keepAlive: () => void;
  /** What the relation has warned of during this job. The server's log has it too. */
  readonly warnings: readonly string[];
}

export interface JobMessage {
  /** As the command line named it. */
  readonly relation: string;
  readonly job: string;
  readonly input: unknown;
  /** Who asks for a write. Undefined stands for the account that runs the server. */
  readonly user?: string | undefined;
}

export interface JobResult {
  readonly output: unknown;
  /** The number of the operation that the job has recorded. */
  readonly operation?: number | undefined;
}

export type JobReply = JobResult | { readonly status: number; readonly failure: Failure };

/** What a worker tells the server apart from its replies. */
export type WorkerNote =
  | { readonly kind: 'ready' }
  | { readonly kind: 'progress'; readonly progress?: Progress }
  | { readonly kind: 'warning'; readonly message: string };

/** JSON is made in the worker, so that a large answer holds up no other. */
export function json<Value>(value: Value): string {
  return JSON.stringify(value);
}
