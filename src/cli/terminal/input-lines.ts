import { readSync } from 'node:fs';
import { systemCode } from '../../base/errors.js';
import { HEAD_BYTES, needsConversion } from '../../records/encoding.js';
import { flush } from './output.js';
import { enteredText, STANDARD_INPUT } from './read-text.js';
import { isTerminal, pause } from './streams.js';

let arrival = {};

/** The same for all lines that came in one piece, and so had all been written before the first was given. */
export function latestArrival(): object {
  return isTerminal('stdin') ? {} : arrival;
}

/** The lines of standard input. On a terminal they are asked for, with a history kept under the program's name. */
export async function inputLines(
  prompt: () => string,
  program: string,
): Promise<AsyncIterable<string> | Iterable<string>> {
  return isTerminal('stdin') ? (await import('./prompt.js')).promptedLines(prompt, program) : pipedLines();
}

/** All of standard input. */
export function inputBytes(): Buffer {
  return Buffer.concat([...inputPieces()]);
}

/** Each line is given as soon as it is whole, and is decoded as a relation's files are. */
function* pipedLines(): Generator<string> {
  let unfinished: Buffer[] | undefined;
  for (const piece of inputPieces()) {
    // UTF-16 or bare carriage returns come from a saved file, which waits for no answers.
    if (!unfinished && needsConversion(piece.subarray(0, HEAD_BYTES))) return yield* linesOf([piece, inputBytes()]);
    unfinished ??= [];
    const end = piece.lastIndexOf(0x0a) + 1;
    if (end > 0) yield* linesOf([...unfinished.splice(0), piece.subarray(0, end)]);
    unfinished.push(piece.subarray(end));
  }
  yield* linesOf(unfinished ?? []);
}

function linesOf(pieces: readonly Buffer[]): string[] {
  const text = enteredText(Buffer.concat(pieces), STANDARD_INPUT);
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

function* inputPieces(): Generator<Buffer> {
  const bytes = Buffer.allocUnsafe(64 * 1024);
  for (let size = readInput(bytes); size > 0; size = readInput(bytes)) yield Buffer.from(bytes.subarray(0, size));
}

/** The answers so far go out first, for a program that waits for them before it asks again. */
function readInput(bytes: Uint8Array): number {
  flush();
  arrival = {};
  for (;;) {
    try {
      return readSync(0, bytes);
    } catch (error) {
      if (systemCode(error) === 'EOF') return 0;
      if (systemCode(error) !== 'EAGAIN') throw error;
      pause();
    }
  }
}
