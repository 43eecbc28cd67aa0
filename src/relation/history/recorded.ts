import type { Reporter } from '../../base/reporter.js';
import type { Operation, Origin } from '../../history/operation.js';
import type { Cache } from '../../reading/cache.js';
import type { FileSystem } from '../../store/file-system.js';

/** What keeping the history needs of an open relation. */
export interface Recorded {
  readonly folder: string;
  readonly shownFolder: string;
  readonly files: FileSystem;
  readonly cache: Cache;
  readonly reporter: Reporter;
  readonly origin: Origin;
}

export interface HistoryOptions {
  /** Who makes the changes and by what, for the history. */
  readonly origin?: Origin;
  /** Called with what each write has recorded in the history, and the relation's folder as it was named. */
  readonly onOperation?: (operation: Operation, relation: string) => void;
}
