import type { CommandEntry } from './framework/command.js';

/** In the order of the help. Only the command that is run gets loaded. */
export const COMMANDS: readonly CommandEntry[] = [
  {
    name: 'completion',
    summary: 'print a completion script for bash or zsh',
    load: () => import('./commands/completion.js'),
  },
];
