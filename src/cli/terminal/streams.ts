// Node's stream machinery costs a small query several milliseconds to load, so files and pipes are written directly.
import { fstatSync, statSync, writeSync } from 'node:fs';
import { systemCode } from '../../base/errors.js';

const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 } as const;
type Stream = keyof typeof DESCRIPTORS;
type Output = Exclude<Stream, 'stdin'>;

/** Whoever was reading the results has gone. That ends the command, but is no failure. */
export class OutputClosed extends Error {}

const terminals: Partial<Record<Stream, boolean>> = {};

function mayBeTerminal(stream: Stream): boolean {
  const stats = fstatSync(DESCRIPTORS[stream]);
  return stats.isCharacterDevice() && (process.platform === 'win32' || stats.rdev !== statSync('/dev/null').rdev);
}

export function isTerminal(stream: Stream): boolean {
  terminals[stream] ??= mayBeTerminal(stream) && process[stream].isTTY === true;
  return terminals[stream];
}

/** The width of the terminal, or undefined when the stream is none. */
export function columnsOf(stream: Output): number | undefined {
  return isTerminal(stream) ? process[stream].columns || 80 : undefined;
}

/** Waits a moment for a pipe that another program has set not to block. */
export function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
}

/** Returns when all is written, so a slow reader holds the writer back. */
export function writeNow(stream: Output, content: string | Uint8Array): void {
  // A Windows console takes UTF-8 only through Node's own stream.
  if (process.platform === 'win32' && isTerminal(stream)) {
    process[stream].write(content);
    return;
  }
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(DESCRIPTORS[stream], bytes, written);
    } catch (error) {
      const code = systemCode(error);
      if (code === 'EAGAIN') pause();
      else if (stream === 'stderr') return;
      else throw code === 'EPIPE' || code === 'ECONNRESET' || code === 'EOF' ? new OutputClosed() : error;
    }
  }
}
