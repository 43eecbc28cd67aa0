import { type BigIntStats, statSync } from 'node:fs';
import { unlessMissing } from '../base/errors.js';

/** What the file system says of a file, which changes whenever its content does. */
export interface Stamp {
  /** Size, inode and both times. Empty for a file that is not there. */
  readonly mark: string;
  /** False when the file is so fresh that another write could still get the same times. */
  readonly settled: boolean;
}

const FINE_TICK_MS = 25;
/** FAT counts in steps of two seconds. */
const COARSE_TICK_MS = 2100;

/** Take it before reading the content that it vouches for. */
export function stampOf(stats: BigIntStats | undefined): Stamp {
  if (!stats) return { mark: '', settled: true };
  const tick = stats.ctimeNs % 10_000_000n === 0n ? COARSE_TICK_MS : FINE_TICK_MS;
  return {
    mark: `${stats.size}:${stats.mtimeNs}:${stats.ino}:${stats.ctimeNs}`,
    settled: Date.now() - Number(stats.ctimeMs) > tick,
  };
}

export function stampFile(path: string): Stamp {
  return stampOf(unlessMissing(() => statSync(path, { bigint: true, throwIfNoEntry: false })));
}

/** Whether the content that was read under an earlier stamp is surely still the file's. */
export function isUnchanged(earlier: Stamp, now: Stamp): boolean {
  return earlier.settled && earlier.mark === now.mark;
}

/** The size and time of writing alone, which survive renaming, linking and a restart. */
export function markOfContent({ mark }: Stamp): string {
  return mark.split(':', 2).join(':');
}
