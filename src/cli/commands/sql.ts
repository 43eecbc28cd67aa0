import { QdbError } from '../../base/errors.js';
import { Relation } from '../../relation/relation.js';
import { SqlConnection } from '../../sql/connection.js';
import { DRY_RUN } from '../editing/revisions.js';
import { defineCommand } from '../framework/command.js';
import { defaultFormat, RESULT_OPTIONS } from '../results/options.js';
import { SqlShell } from '../sql-shell.js';
import { inputLines } from '../terminal/input-lines.js';
import { warn } from '../terminal/reporting.js';
import { isTerminal } from '../terminal/streams.js';
import { openOptions, PUBLIC, RELATION } from '../with-relation.js';

export default defineCommand({
  arguments: { relations: { ...RELATION, many: true } },
  options: {
    execute: { short: 'e', value: 'SQL', many: true, describe: 'run this, in place of reading standard input' },
    format: RESULT_OPTIONS.format,
    public: PUBLIC,
    dryRun: DRY_RUN,
  },
  examples: [
    [`qsql flags -e 'SELECT Continent, count(*) FROM flags GROUP BY 1'`, 'count by a value'],
    ['qsql objects loans', 'a prompt over two relations; .tables lists their tables'],
  ],
  async run({ relations: names, execute, dryRun, format = defaultFormat(), ...given }) {
    if (execute.length === 0 && names.some((name) => /^\s*(select|insert|update|delete|with)\s/i.test(name)))
      throw new QdbError('usage', `SQL goes after -e, as in: qsql REL -e 'SELECT …'`);
    const relations: Relation[] = [];
    for (const name of names) relations.push(await Relation.open(name, openOptions(given)));
    const connection = await SqlConnection.open(relations, warn);
    connection.isDryRun = dryRun;
    const shell = new SqlShell(connection, format, execute.length === 0 && isTerminal('stdin'));
    if (execute.length === 0) await shell.read(await inputLines(() => shell.prompt, 'qsql'));
    for (const sql of execute) await shell.read(sql.split('\n'));
    if (connection.inTransaction)
      throw new QdbError('data', 'The input ended without COMMIT, so the transaction was rolled back.');
  },
});
