import type { Progress, Relation } from '../../index.js';
import type { Failure } from '../api.js';

/** What a job works on. */
export interface JobContext {
  readonly relation: Relation;
  /** Says that the job is getting on, which renews its time limit. */
  readonly keepAlive: () => void;
}

export interface JobMessage {
  /** As the command line named it. */
  readonly relation: string;
  readonly job: string;
  readonly input: unknown;
}

export type JobReply = { readonly output: unknown } | { readonly status: number; readonly failure: Failure };

/** What a worker tells the server apart from its replies. */
export type WorkerNote =
  | { readonly kind: 'ready' }
  | { readonly kind: 'progress'; readonly progress?: Progress }
  | { readonly kind: 'warning'; readonly message: string };

/** JSON is made in the worker, so that a large answer holds up no other. */
export function json<Value>(value: Value): string {
  return JSON.stringify(value);
}
