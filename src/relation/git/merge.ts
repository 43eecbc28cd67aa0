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
  return (await import('./merge-files.js')).mergeFiles(base, ours, theirs, options);
}
