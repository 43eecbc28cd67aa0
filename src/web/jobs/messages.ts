import type { Progress, Relation } from '../../index.js';
import type { ReadingRelation } from '../../relation/reading-relation.js';
import type { Failure } from '../api.js';

/** What a job works on that also runs in the browser, on a published site. */
export interface ReadingContext {
  readonly relation: ReadingRelation;
  /** All that are served, each as this asker sees it. */
  readonly served: () => Promise<ReadingRelation[]>;
  /** The content of an uploaded file, unless it is gone. */
  readonly uploaded: (file: string) => Uint8Array | undefined;
}

/** What a job works on in a server. */
export interface JobContext extends ReadingContext {
  readonly relation: Relation;
  readonly served: () => Promise<Relation[]>;
  /** Says that the job is getting on, which renews its time limit. */
  readonly keepAlive: () => void;
  /** What the relation has warned of during this job. The server's log has it too. */
  readonly warnings: readonly string[];
}

/** A visitor gets the public view of a relation that has anything private. `public` is that view of every relation. */
export type Audience = 'owner' | 'visitor' | 'public';

export interface JobMessage {
  readonly audience: Audience;
  /** All the relations that are served, as the command line named them. */
  readonly served: readonly string[];
  /** As the command line named it. */
  readonly relation: string;
  readonly job: string;
  readonly input: unknown;
  /** Who asks for a write. Undefined stands for the account that runs the server. */
  readonly user?: string | undefined;
  /** Whether an output that is text is wanted in UTF-8: that is half as much for the pipe, and ready for the socket. */
  readonly asBytes: boolean;
}

/** A job as a worker gets it. The server numbers the jobs as they arrive. */
export interface NumberedJob extends JobMessage {
  readonly number: number;
  /** The highest number that had arrived when this job was handed over. */
  readonly latest: number;
  /** For one that waits behind another: the time after which the worker must not begin it, but say `late`. */
  readonly beginBy?: number | undefined;
}

export interface JobResult {
  readonly output: unknown;
  /** The number of the operation that the job has recorded. */
  readonly operation?: number | undefined;
}

export type JobReply = JobResult | { readonly status: number; readonly failure: Failure } | 'late';

/** What a worker tells the server apart from its replies. */
export type WorkerNote =
  | { readonly kind: 'ready' }
  | { readonly kind: 'progress'; readonly progress?: Progress }
  | { readonly kind: 'warning'; readonly message: string };

/** JSON is made in the worker, so that a large answer holds up no other. */
export function json<Value>(value: Value): string {
  return JSON.stringify(value);
}
