import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { root } from './scratch.js';

/** The terminal comes from `script`, whose flags differ on other systems. */
export const hasTerminal = process.platform === 'linux';

/** Starts a program of `bin/` on a terminal. The screen is all that it wrote, to either stream. */
export function onTerminal(program, args, { columns = 80, env = {} } = {}) {
  const words = [process.execPath, join(root, 'bin', program), ...args];
  const line = words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ');
  const child = spawn('script', ['-qec', `stty cols ${columns} rows 24; exec ${line}`, '/dev/null'], {
    env: { ...process.env, SHELL: '/bin/sh', TERM: 'xterm', NO_COLOR: '1', ...env },
  });
  onTestFinished(() => void child.kill());
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text.replaceAll('\r', '');
  });
  return {
    type: (keys) => child.stdin.write(keys),
    shows: (pattern) => vi.waitUntil(() => pattern.test(screen), { timeout: 60_000 }),
    ended: once(child, 'close').then(([status]) => ({ status, screen })),
  };
}
