import { readFileSync } from 'node:fs';
import { decodeFile } from '../../records/encoding.js';

/** A text file however it was saved; `-` is standard input. */
export function readText(file: string): string {
  return decodeFile(readFileSync(file === '-' ? 0 : file));
}
