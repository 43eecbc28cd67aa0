import { join } from 'node:path';
import { NAMES } from '../../reading/names.js';
import { Relation } from '../../relation/relation.js';
import { defineCommand } from '../framework/command.js';
import { readSchemaFile } from '../schema-file.js';
import { STARTER_SCHEMA } from '../starter-schema.js';
import { tell } from '../terminal/output.js';
import { OPEN_OPTIONS } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: { describe: 'the folder to create' } },
  options: { schema: { value: 'FILE', describe: 'its Schema, or - for standard input; else a starter to edit' } },
  examples: [
    ['qdb new paintings', 'start from a Schema to edit'],
    ['qdb new books --schema relations/library/Schema', 'an empty relation like another'],
  ],
  async run({ relation: folder, schema: file }) {
    const text = file === undefined ? STARTER_SCHEMA : readSchemaFile(file);
    (await Relation.create(folder, text, OPEN_OPTIONS)).close();
    const first = file === undefined ? `Edit ${join(folder, NAMES.schema)} to suit, then type` : 'Type';
    tell(`Created ${folder}. ${first} records into ${join(folder, NAMES.stable)}, or use "qdb import".`);
  },
});
