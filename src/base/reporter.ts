/** How far a long task has come. The last report of a task has `done === total`. */
export interface Progress {
  /** Such as `Analysing pictures`. */
  readonly task: string;
  readonly done: number;
  readonly total: number;
  /** What is being counted. */
  readonly unit: 'pictures' | 'records' | 'bytes';
}

/** Where the library sends what is not a result. It never prints. */
export interface Reporter {
  progress(progress: Progress): void;
  warn(message: string): void;
}

export const SILENT: Reporter = { progress() {}, warn() {} };
