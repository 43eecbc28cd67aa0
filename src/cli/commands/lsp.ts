import { defineCommand } from '../framework/command.js';

export default defineCommand({
  arguments: {},
  options: {
    stdio: { describe: 'changes nothing; some editors add it' },
  },
  examples: [['qdb lsp', 'the command to give your editor, which starts it']],
  run: async () => (await import('../../lsp/server.js')).serveEditor(process.stdin, process.stdout),
});
