import { defineCommand } from '../framework/command.js';
import { parserFor } from '../framework/parser.js';

export default defineCommand({
  arguments: {},
  options: {},
  examples: [['qdb completion >> ~/.bashrc', 'complete commands and flags with the tab key']],
  async run() {
    parserFor({}).showCompletionScript();
  },
});
