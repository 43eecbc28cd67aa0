import { defineCommand } from '../framework/command.js';
import { showCompletionScript } from '../framework/help.js';

export default defineCommand({
  arguments: {},
  options: {},
  examples: [['qdb completion >> ~/.bashrc', 'complete commands and flags with the tab key']],
  async run() {
    showCompletionScript();
  },
});
