import type { Reporter } from '../../base/reporter.js';
import type { Origin } from '../../history/operation.js';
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
