import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where the user's own history and drafts are kept. It may not exist yet. */
export function stateFolder(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'qdb');
}
