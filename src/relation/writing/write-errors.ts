import { join } from 'node:path';
import { messageOf, QdbError, systemCode } from '../../base/errors.js';
import { NAMES } from '../../reading/names.js';
import { TextChanged } from '../../reading/storage.js';
import { writeAdvice } from '../../store/file-system.js';

/** The write has let go of its locks for another, and should start again. The message is the busy relation. */
export class GaveWay extends Error {}

/** Tells a failure to put a large batch aside from one in the caller's own code. */
export function isOfWorkFolder(error: unknown, folder: string): boolean {
  return String((error as NodeJS.ErrnoException)?.path).startsWith(join(folder, NAMES.work));
}

/** The error of a failed write as the user should see it. */
export function explainWrite(error: unknown, shownFolder: string): unknown {
  if (error instanceof TextChanged) {
    return new QdbError(
      'conflict',
      `${shownFolder} was edited while this change was being made. Nothing was changed; try again.`,
    );
  }
  if (error instanceof GaveWay) {
    const message = `Another writer is busy with ${error.message} and waits for ${shownFolder}.`;
    return new QdbError('conflict', `${message} Nothing was changed; try again.`);
  }
  const code = systemCode(error);
  if (!code) return error;
  const message = `Cannot write to ${shownFolder} (${messageOf(error)}). Nothing was changed. ${writeAdvice(code)}, and try again.`;
  return new QdbError('io', message, { cause: error });
}
