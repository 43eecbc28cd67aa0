import { describeProblem, QdbError, systemCode } from '../../base/errors.js';

const SYSTEM_REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of that path is not a folder',
  EISDIR: 'that is a folder, not a file',
  EEXIST: 'that exists already',
  EACCES: 'permission was denied',
  EPERM: 'permission was denied',
  EBUSY: 'another program has it open. Close it there, and try again',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  ENAMETOOLONG: 'the name is too long',
};

/** What to tell the user, and the exit status: 2 for a fault in what was asked, else 1. */
export function describeFailure(error: unknown): { message: string; status: 1 | 2 } {
  if (error instanceof QdbError) {
    const unsaid = error.problems.filter((problem) => !error.message.includes(problem.message));
    const message = [error.message, ...unsaid.map(describeProblem)].join('\n');
    return { message, status: error.code === 'query' || error.code === 'usage' ? 2 : 1 };
  }
  if (!(error instanceof Error)) return { message: String(error), status: 1 };
  const code = systemCode(error);
  if (code !== undefined) {
    const { path, syscall } = error as NodeJS.ErrnoException;
    const reason = SYSTEM_REASONS[code];
    return { message: reason ? `${path ?? `Cannot ${syscall}`}: ${reason}.` : error.message, status: 1 };
  }
  if (process.env.QDB_DEBUG) return { message: error.stack ?? error.message, status: 1 };
  return { message: `Unexpected failure: ${error.message}\nSet QDB_DEBUG=1 to see where it happened.`, status: 1 };
}
