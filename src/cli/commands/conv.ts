import { resolve } from 'node:path';
import { QdbError } from '../../base/errors.js';
import { defineCommand } from '../framework/command.js';
import { IMPORT_OPTIONS, importAndReport } from '../importing.js';

export default defineCommand({
  arguments: {
    source: { describe: 'a Qddb folder, or a file in presentation or classic form; - is standard input' },
    relation: { describe: 'the relation to add to, or a folder for a new one' },
  },
  options: IMPORT_OPTIONS,
  examples: [
    ['qdb conv old/Addresses addresses', 'a whole Qddb relation, with its Schema and pending changes'],
    ['qconv books.txt books --schema old/Books/Schema', 'records in presentation form'],
  ],
  async run({ source, relation, ...options }) {
    if (resolve(source) === resolve(relation))
      throw new QdbError('usage', 'Convert into a new folder. The old one is left as it is.');
    await importAndReport(relation, [source], options);
  },
});
