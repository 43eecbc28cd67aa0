import { appendFileSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { flush, tell } from './output.js';
import { stateFolder } from './state-folder.js';

const HISTORY_SIZE = 1000;

/** Asks for lines until Ctrl-D. Ctrl-C drops a half-typed line, and otherwise ends the program. */
export async function* promptedLines(prompt: () => string, program: string): AsyncGenerator<string> {
  const file = join(stateFolder(), `${program}-history`);
  const history = readHistory(file);
  const terminal = createInterface({
    input: process.stdin,
    output: process.stderr,
    prompt: prompt(),
    history,
    historySize: HISTORY_SIZE,
  });
  let open = true;
  terminal.on('close', () => {
    open = false;
  });
  terminal.on('SIGINT', () => {
    if (terminal.line === '') process.kill(process.pid, 'SIGINT');
    terminal.write(null, { ctrl: true, name: 'e' });
    terminal.write(null, { ctrl: true, name: 'u' });
  });
  try {
    terminal.prompt();
    for await (const line of terminal) {
      if (line.trim() !== '') {
        remember(file, line);
        yield line;
        flush();
      }
      terminal.setPrompt(prompt());
      if (open) terminal.prompt();
    }
    tell('');
  } finally {
    terminal.close();
  }
}

/** Newest first. */
function readHistory(file: string): string[] {
  try {
    return [...new Set(readFileSync(file, 'utf8').split('\n').filter(Boolean).reverse())].slice(0, HISTORY_SIZE);
  } catch {
    return [];
  }
}

function remember(file: string, line: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    appendFileSync(file, `${line}\n`, { mode: 0o600 });
  } catch {
    // Without a home to write in, the history lasts as long as the program.
  }
}
