import { tell } from './output.js';
import { showProgress } from './progress-bar.js';

const told = new Set<string>();

/** Tells a warning once a run, however many queries meet its cause. */
export function warn(message: string): void {
  if (!told.has(message)) tell(message);
  told.add(message);
}

/** The options that send a relation's progress and warnings to standard error. */
export const reporting = { onProgress: showProgress, onWarning: warn };
