import { messageOf, QdbError, systemCode } from '../../base/errors.js';
import { loadHashing } from '../../base/hashing.js';
import type { MergeOptions, MergeReport } from './merge-files.js';

/**
 * Merges three versions of `Stable`, or of a pending file, record by record, and leaves the result in the file `ours`.
 *
 * @example
 * const { conflicts } = await mergeFiles('Stable.old', 'paintings/Stable', 'Stable.theirs');
 */
export async function mergeFiles(
  base: string,
  ours: string,
  theirs: string,
  options: MergeOptions = {},
): Promise<MergeReport> {
  await loadHashing();
  try {
    return await (await import('./merge-files.js')).merge({ base, ours, theirs }, options);
  } catch (error) {
    if (!systemCode(error)) throw error;
    const message = `Cannot merge (${messageOf(error)}). ${ours} is as it was. Check that file, and try again.`;
    throw new QdbError('io', message, { cause: error });
  }
}
