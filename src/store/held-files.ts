// Windows lets nobody replace a file that is open anywhere: in a virus scanner, a sync tool or another process's query.
import { accessSync, constants } from 'node:fs';
import { dirname } from 'node:path';
import { systemCode } from '../base/errors.js';

const PATIENCE_MS = 3000;
const LONGEST_PAUSE_MS = 50;

/** Whether the user may change a file, or make it if it is not there. */
export function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch (error) {
    return systemCode(error) === 'ENOENT' && path !== dirname(path) && isWritable(dirname(path));
  }
}

/**
 * Tries a call on a file again for a moment while it is refused. Windows has the same codes for a file that is open
 * as for one that is read-only, so the two are told apart here: the first always ends in `EBUSY`.
 */
export function retryWhileHeld<Result>(path: string, call: () => Result): Result {
  for (let waited = 0, pause = 1; ; waited += pause, pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return call();
    } catch (cause) {
      if (!/^(EPERM|EBUSY|EACCES)$/.test(systemCode(cause) ?? '') || !isWritable(dirname(path))) throw cause;
      if (waited > PATIENCE_MS) {
        const held = new Error(`${path} is in use`, { cause });
        throw isWritable(path) ? Object.assign(held, cause, { code: 'EBUSY', path }) : cause;
      }
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
}
