import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemCode } from '../../base/errors.js';

export const ATTRIBUTES_FILE = '.gitattributes';

/** Whether `qdb merge --setup` has been run for a relation, in this clone or in another. */
export function isSetUpForGit(folder: string): boolean {
  try {
    return /^[^#\n]*\smerge=qdb(\s|$)/m.test(readFileSync(join(folder, ATTRIBUTES_FILE), 'utf8'));
  } catch (error) {
    if (!systemCode(error)) throw error;
    return false;
  }
}
