/** What the file system says of a file, which changes whenever its content does. */
export interface Stamp {
  /** Size, time of writing, inode and time of status, with colons between. Empty for a file that is not there. */
  readonly mark: string;
  /** False when the file is so fresh that another write could still get the same times. */
  readonly settled: boolean;
  readonly isFile: boolean;
}

export const NO_STAMP: Stamp = { mark: '', settled: true, isFile: false };

/** Whether the content that was read under an earlier stamp is surely still the file's. */
export function isUnchanged(earlier: Stamp, now: Stamp): boolean {
  return earlier.settled && earlier.mark === now.mark;
}

/** The size and time of writing alone, which survive renaming, linking and a restart. */
export function markOfContent({ mark }: Stamp): string {
  return mark.split(':', 2).join(':');
}

export function inodeOf({ mark }: Stamp): string | undefined {
  return mark.split(':')[2];
}

/** Changes when a file, or a folder's list of names, does. Empty while it is too fresh to tell. */
export function markToWatch({ mark, settled }: Stamp): string {
  return settled ? mark || 'absent' : '';
}
