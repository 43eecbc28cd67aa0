import { neutralised } from '../../base/control-characters.js';
import { clearProgress } from './progress-bar.js';
import { isTerminal, writeNow } from './streams.js';

const BATCH_LENGTH = 32 * 1024;

let batch = '';

/** Writes results to standard output: exactly to a file or pipe, without control characters to a terminal. */
export function print(content: string | Uint8Array): void {
  if (typeof content === 'string') {
    batch += isTerminal('stdout') ? neutralised(content) : content;
    if (batch.length >= BATCH_LENGTH) flush();
  } else {
    flush();
    writeNow('stdout', content);
  }
}

export function printLine(line = ''): void {
  print(`${line}\n`);
}

/** Prints a line of our own making, whose terminal styles are meant. Stored text in it must be neutralised. */
export function printStyledLine(line: string): void {
  batch += `${line}\n`;
  if (batch.length >= BATCH_LENGTH) flush();
}

/** Sends what was printed. That happens by itself at the end; a command calls it before it waits. */
export function flush(): void {
  if (batch === '') return;
  const text = batch;
  batch = '';
  clearProgress();
  writeNow('stdout', text);
}

/** Writes a line that is no result to standard error, after the results so far. */
export function tell(message: string): void {
  flush();
  clearProgress();
  writeNow('stderr', `${neutralised(message)}\n`);
}
