import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { flush } from '../terminal/output.js';

const isWindows = process.platform === 'win32';
/** The shell's statuses for a program that it cannot find or start. */
const NOT_STARTED = [126, 127, 9009];

/** Returns when the editor has ended, with what went wrong if anything did. */
export async function runEditor(file: string): Promise<string | undefined> {
  const editor = process.env.VISUAL?.trim() || process.env.EDITOR?.trim() || (isWindows ? 'notepad' : 'vi');
  flush();
  // The editor is a command line of the user's own. The file's name reaches it as a variable, never as shell text.
  // The trap keeps the shell waiting for an editor that outlives a Ctrl-C.
  const child = spawn(isWindows ? `${editor} "%QDB_DRAFT%"` : `trap : INT; ${editor} "$QDB_DRAFT"`, {
    shell: true,
    stdio: 'inherit',
    env: { ...process.env, QDB_DRAFT: file },
  });
  const [status, signal] = await once(child, 'close');
  if (status === 0) return undefined;
  if (NOT_STARTED.includes(status)) return `The editor "${editor}" could not be started. Name one in VISUAL or EDITOR.`;
  return `The editor ended with ${signal ?? `status ${status}`}.`;
}
