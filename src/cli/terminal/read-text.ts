import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { decodeFile, toScannable } from '../../records/encoding.js';
import { warn } from './reporting.js';

export const STANDARD_INPUT = 'standard input';

/** A text file however it was saved; `-` is standard input. */
export function readText(file: string): string {
  return decodeFile(readFileSync(file === '-' ? 0 : file));
}

/** Text however an editor or another program wrote it, with a warning if its encoding is a guess. */
export function enteredText(bytes: Buffer, name: string): string {
  if (!isUtf8(toScannable(bytes).bytes)) warn(`${name} is not UTF-8, so it is read as Windows-1252.`);
  return decodeFile(bytes);
}
