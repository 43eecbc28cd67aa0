import { isUtf8 } from 'node:buffer';
import { describeProblem, type Problem } from '../../base/errors.js';
import { decodeFile, toScannable } from '../../records/encoding.js';
import { listed } from '../../relation/writing/refusal.js';
import { warn } from '../terminal/reporting.js';

/** Text however an editor or another program wrote it. */
export function enteredText(bytes: Buffer, name: string): string {
  if (!isUtf8(toScannable(bytes).bytes)) warn(`${name} is not UTF-8, so it is read as Windows-1252.`);
  return decodeFile(bytes);
}

/** Problems in entered text, as `file:line: message`. */
export function problemsIn(file: string, problems: readonly Problem[]): string {
  return listed(problems.map((problem) => describeProblem({ ...problem, file })));
}

/** A word as it can be pasted into a shell. */
export function shellWord(word: string): string {
  if (/^[\w./@:+-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
