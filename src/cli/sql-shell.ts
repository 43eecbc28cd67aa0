import { isUtf8 } from 'node:buffer';
import { QdbError } from '../base/errors.js';
import { counted, quoted } from '../base/text.js';
import type { SqlConnection } from '../sql/connection.js';
import type { SqlValue } from '../sqlite/engine.js';
import { printRevisions } from './editing/revisions.js';
import { describeFailure } from './framework/failure.js';
import type { Format } from './results/options.js';
import { type Cell, printRows } from './results/print-rows.js';
import { printLine, tell } from './terminal/output.js';

const HELP = `.tables          list the tables
.schema [NAME]   show the columns of every table, or of one
.quit            end; so does Ctrl-D
Anything else is SQL, which runs at its closing semicolon.`;

const NOT_SEEN =
  'What follows does not see that change. To try statements together, put them between BEGIN and COMMIT.';

/** A blob is mostly a number that SQLite's own types cannot hold. */
function shown(value: SqlValue): Cell {
  if (!(value instanceof Uint8Array)) return value;
  const bytes = Buffer.from(value);
  if (/^-?[1-9]\d*$/.test(bytes.toString('latin1'))) return BigInt(bytes.toString());
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : `x'${bytes.toString('hex')}'`;
}

/** Gathers lines into statements and runs them. At a prompt it goes on after an error; a script stops. */
export class SqlShell {
  #unfinished = '';
  /** A dry run has passed over a change, and the user has not been told what that means for what follows. */
  #owesNote = false;

  constructor(
    private readonly connection: SqlConnection,
    private readonly format: Format,
    private readonly interactive: boolean,
  ) {}

  get prompt(): string {
    return this.#unfinished ? '...> ' : this.connection.inTransaction ? 'sql*> ' : 'sql> ';
  }

  async read(lines: AsyncIterable<string> | Iterable<string>): Promise<void> {
    let [lineNumber, firstLine] = [0, 1];
    for await (const line of lines) {
      lineNumber++;
      if (!this.#unfinished) {
        if (/^\s*(--.*)?$/.test(line)) continue;
        if (/^\s*\.(quit|exit)\s*;?\s*$/.test(line)) return;
        if (/^\s*\./.test(line)) {
          await this.#attempt(() => this.#command(line));
          continue;
        }
        firstLine = this.interactive ? 1 : lineNumber;
      }
      this.#unfinished += `${line}\n`;
      if (line.includes(';') && this.connection.isComplete(this.#unfinished))
        await this.#attempt(() => this.#run(firstLine));
    }
    // What was half typed when the user left was not meant to run.
    if (!this.interactive) await this.#run(firstLine);
  }

  async #attempt(task: () => Promise<void>): Promise<void> {
    try {
      await task();
    } catch (error) {
      if (!(this.interactive && error instanceof QdbError)) throw error;
      tell(describeFailure(error).message);
    }
  }

  async #run(firstLine: number): Promise<void> {
    const sql = this.#unfinished.trimEnd();
    this.#unfinished = '';
    for await (const { columns, rows, changes, warnings, revisions } of this.connection.run(sql, firstLine)) {
      if (this.#owesNote) tell(NOT_SEEN);
      this.#owesNote = Boolean(revisions?.length);
      if (columns.length > 0)
        await printRows(
          columns,
          rows.map((row) => row.map(shown)),
          this.format,
        );
      for (const warning of warnings) tell(warning);
      printRevisions(revisions ?? []);
      if (revisions) tell(`Would change ${counted(revisions.length, 'record')}.`);
      else if (changes !== undefined && this.interactive) tell(`${counted(changes, 'row')} changed`);
    }
  }

  async #command(line: string): Promise<void> {
    const [, command, wanted] = /^(\S+)(?:\s+"?(.*?)"?)?$/s.exec(line.trim().replace(/;$/, '').trimEnd())!;
    if (command === '.help') return printLine(HELP);
    if (command !== '.tables' && command !== '.schema')
      throw new QdbError('usage', `There is no ${command}. There is:\n${HELP}`);
    const all = await this.connection.definitions();
    const chosen = all.filter(({ name }) => !wanted || name.toLowerCase() === wanted.toLowerCase());
    if (chosen.length === 0) throw new QdbError('usage', `There is no table ${quoted(wanted!)}. ".tables" lists them.`);
    for (const { name, sql } of chosen) printLine(command === '.tables' ? name : `${sql};`);
  }
}
