import type { Session } from '../session.js';
import { isSetUpForGit } from './attributes.js';

/** A clone gets the attributes but not the driver, and git then merges line by line without a word. */
export async function warnOfMissingDriver({ folder, shownFolder, reporter }: Session): Promise<void> {
  if (!isSetUpForGit(folder)) return;
  const { spawnSync } = await import('node:child_process');
  // It exits with 1 only inside a repository that lacks the setting.
  const isUnset = (...scope: string[]) =>
    spawnSync('git', ['-C', folder, 'config', ...scope, 'merge.qdb.driver'], { stdio: 'ignore' }).status === 1;
  if (!isUnset('--local') || !isUnset()) return;
  reporter.warn(`This clone merges records line by line, which can mix them. Run "qdb merge --setup ${shownFolder}".`);
}
