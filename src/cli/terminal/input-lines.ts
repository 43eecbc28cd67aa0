import { readSync } from 'node:fs';
import { systemCode } from '../../base/errors.js';
import { flush } from './output.js';
import { isTerminal, pause } from './streams.js';

/** The lines of standard input. On a terminal they are asked for, with a history kept under the program's name. */
export async function inputLines(
  prompt: () => string,
  program: string,
): Promise<AsyncIterable<string> | Iterable<string>> {
  return isTerminal('stdin') ? (await import('./prompt.js')).promptedLines(prompt, program) : pipedLines();
}

/** All of standard input. */
export function inputBytes(): Buffer {
  const parts: Buffer[] = [];
  const bytes = Buffer.allocUnsafe(64 * 1024);
  for (let size = readInput(bytes); size > 0; size = readInput(bytes)) parts.push(Buffer.from(bytes.subarray(0, size)));
  return Buffer.concat(parts);
}

function* pipedLines(): Generator<string> {
  const bytes = Buffer.allocUnsafe(64 * 1024);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let unfinished = '';
  for (let size = readInput(bytes); size > 0; size = readInput(bytes)) {
    // Windows PowerShell saves UTF-16.
    decoder ??= new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8');
    const lines = decoder.decode(bytes.subarray(0, size), { stream: true }).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    for (const line of lines) yield line.endsWith('\r') ? line.slice(0, -1) : line;
  }
  unfinished += decoder?.decode() ?? '';
  if (unfinished !== '') yield unfinished;
}

/** The answers so far go out first, for a program that waits for them before it asks again. */
function readInput(bytes: Uint8Array): number {
  flush();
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
