import { QdbError } from '../base/errors.js';
import { once } from '../base/once.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import type { RecordChange } from '../relation/writing/change-set.js';
import { Database, type Statement } from '../sqlite/database.js';
import { explainSqlite, loadEngine, SqliteError, type SqlValue } from '../sqlite/engine.js';
import { compareAsKeys, KEY_COLLATION } from '../sqlite/key-order.js';
import { createRowsView, createTable, rowsViewName } from '../sqlite/tables.js';
import { type Member, membersOf } from './linked-relations.js';
import { Mirror, TOUCH } from './mirror.js';
import { Permissions } from './permissions.js';
import { placed } from './placed-error.js';
import { QueryFunctions } from './query-functions.js';
import { defineRegexp } from './regexp.js';
import { tryWritingBack, writeBack } from './write-back.js';

const MOST_RELATIONS = 10;
const MOST_ATTEMPTS = 20;

export interface SqlResult {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly SqlValue[])[];
  /** For a statement that writes: how many rows it changed. */
  readonly changes?: number;
  readonly warnings: readonly string[];
  /** In a dry run, where a statement or a transaction ends: what it would have changed. */
  readonly revisions?: readonly RecordChange[];
}

/** SQL over some relations, and those that they link to. Statements see the text as it is when they, or their transaction, begin. */
export class SqlConnection {
  readonly #database: Database;
  readonly #mirrors: readonly Mirror[];
  readonly #queries: QueryFunctions;
  /** Set while a statement of the user's is being prepared or run. */
  #permissions: Permissions | undefined;
  /** The records that the running statement has touched, by mirror. */
  readonly #touched = new Map<Mirror, Set<number>>();
  readonly #defineRegexp = once(() => defineRegexp(this.#database));
  /** Set it to check each statement or transaction, report what it would change, and store nothing. */
  isDryRun = false;

  static async open(
    relations: readonly Relation[],
    warn: (message: string) => void = () => {},
  ): Promise<SqlConnection> {
    if (relations.length > MOST_RELATIONS)
      throw new QdbError('usage', `SQL takes at most ${MOST_RELATIONS} relations at once.`);
    return new SqlConnection(new Database(await loadEngine()), await membersOf(relations, MOST_RELATIONS, warn));
  }

  private constructor(database: Database, members: readonly Member[]) {
    this.#database = database;
    database.run('PRAGMA foreign_keys = ON');
    database.defineCollation(KEY_COLLATION, compareAsKeys);
    this.#mirrors = members.map((member, place) => new Mirror(database, member, place));
    this.#queries = new QueryFunctions(
      database,
      members.map(({ relation }) => relation),
    );
    database.authorize((...action) => this.#permissions?.refuses(...action) ?? false);
    database.define(TOUCH, 2, (place, id) => {
      const mirror = this.#mirrors[Number(place)];
      if (this.#permissions && mirror && id !== null)
        this.#touched.set(mirror, (this.#touched.get(mirror) ?? new Set<number>()).add(Number(id)));
      return null;
    });
  }

  get inTransaction(): boolean {
    return this.#database.inTransaction;
  }

  /** Whether a text ends with a whole statement. */
  isComplete(sql: string): boolean {
    const { engine } = this.#database;
    return engine.c.sqlite3_complete(engine.lend(sql)[0]) === 1;
  }

  /** Each table and view, with the SQL that would make it. */
  async definitions(): Promise<{ name: string; sql: string }[]> {
    await this.#refresh();
    return this.#mirrors.flatMap(({ tables, member }) => [
      ...tables.map((table) => ({ name: table.name, sql: createTable('', table, false, member.keys) })),
      { name: rowsViewName(tables), sql: createRowsView('', tables) },
    ]);
  }

  /** Runs each statement of a text in turn. One that fails changes nothing, and ends the run. */
  async *run(sql: string, firstLine = 1): AsyncGenerator<SqlResult> {
    if (sql.includes('\0')) throw new QdbError('query', 'This SQL has a NUL character in it. Save it as UTF-8.');
    if (/regexp/i.test(sql)) await this.#defineRegexp();
    const bytes = Buffer.from(sql);
    for (let start = 0; start < bytes.length; ) {
      try {
        const { length, result } = await this.#runFirst(bytes.subarray(start));
        start += length;
        if (result) yield result;
      } catch (error) {
        throw error instanceof SqliteError ? placed(error, bytes, start, firstLine) : error;
      }
    }
  }

  async #refresh(): Promise<void> {
    if (this.inTransaction) return;
    try {
      for (const mirror of this.#mirrors) await mirror.refresh();
    } catch (error) {
      throw explainSqlite(error);
    }
    const names = this.#mirrors.flatMap(({ tables }) => [...tables.map(({ name }) => name), rowsViewName(tables)]);
    const seen = new Set<string>();
    const twice = names.find((name) => seen.size === seen.add(name.toLowerCase()).size);
    if (twice) throw new QdbError('usage', `Two of the relations would have a table ${twice}. Rename one's folder.`);
  }

  #asUser<Result>(permissions: Permissions, task: () => Result): Result {
    this.#permissions = permissions;
    try {
      return task();
    } catch (error) {
      throw permissions.refusal ? new SqliteError(permissions.refusal) : error;
    } finally {
      this.#permissions = undefined;
    }
  }

  async #runFirst(sql: Buffer): Promise<{ length: number; result?: SqlResult }> {
    for (let attempt = 1; ; attempt++) {
      const alone = !this.inTransaction;
      await this.#refresh();
      const permissions = new Permissions();
      const { statement, length } = this.#asUser(permissions, () => this.#database.prepareFirst(sql));
      try {
        return { length, result: statement && (await this.#execute(statement, permissions)) };
      } catch (error) {
        // Another writer got in between. A statement on its own can simply run again, on what that one wrote.
        if (!(alone && error instanceof QdbError && error.code === 'conflict' && attempt < MOST_ATTEMPTS)) throw error;
      } finally {
        statement?.close();
        this.#touched.clear();
      }
    }
  }

  async #execute(statement: Statement, permissions: Permissions): Promise<SqlResult> {
    const database = this.#database;
    const { columns } = statement;
    const run = () => this.#asUser(permissions, () => statement.run());
    if (statement.parameterCount > 0)
      throw new SqliteError('Nothing gives this parameter a value. Write the value in its place.');
    if (permissions.usesSavepoint && !this.inTransaction) throw new SqliteError('A savepoint needs BEGIN before it.');
    const committed = permissions.control === 'COMMIT' && this.inTransaction ? await this.#store() : { warnings: [] };
    if (permissions.control || permissions.usesSavepoint) return { columns, rows: run(), ...committed };

    const alone = !this.inTransaction;
    const undo = () => database.inTransaction && database.run('ROLLBACK TO _statement');
    database.run('SAVEPOINT _statement');
    try {
      const pass = () => {
        this.#touched.clear();
        return run();
      };
      const rows = await this.#queries.run(pass, undo);
      for (const mirror of this.#mirrors) mirror.noteWrites(permissions.writes);
      const changes = permissions.writes.length > 0 ? database.changes : undefined;
      if (!alone) await this.#checkSoFar();
      const stored = alone ? await this.#store() : { warnings: [] };
      return { columns, rows, changes, ...stored, warnings: [...this.#queries.warnings, ...stored.warnings] };
    } catch (error) {
      undo();
      throw error;
    } finally {
      if (database.inTransaction) database.run('RELEASE _statement');
    }
  }

  /** Adds what the statement has touched to what the transaction has, and gives the one relation that all of it is in. */
  #written(): Mirror | undefined {
    const mirrors = this.#mirrors.filter((mirror) => mirror.touched.size > 0 || this.#touched.has(mirror));
    if (mirrors.length > 1)
      throw new SqliteError('A transaction can change only one relation. COMMIT before changing another.');
    if (mirrors[0]?.member.isNamed === false) {
      const { name } = mirrors[0].relation;
      throw new SqliteError(`${name} is here only to be joined. To change it, name it too when you start qsql.`);
    }
    for (const id of this.#touched.get(mirrors[0]!) ?? []) mirrors[0]!.touched.add(id);
    return mirrors[0];
  }

  /** Checks a statement within a transaction, so that a mistake shows where it was made. */
  async #checkSoFar(): Promise<void> {
    const mirror = this.#written();
    const ids = mirror && this.#touched.get(mirror);
    const mode = { dryRun: true, unfinished: true };
    if (ids) await mirror.relation[INTERNAL].write((batch) => writeBack(mirror, ids, batch, true), mode);
  }

  /** After a dry run the rows need no rolling back: the mirror takes those that were touched from the text again. */
  async #store(): Promise<Pick<SqlResult, 'warnings' | 'revisions'>> {
    const mirror = this.#written();
    if (!mirror) return { warnings: [] };
    const { relation, touched } = mirror;
    if (this.isDryRun) return relation[INTERNAL].write((batch) => tryWritingBack(mirror, batch), { dryRun: true });
    return {
      warnings: await relation[INTERNAL].write((batch) => writeBack(mirror, touched, batch), { runsOnce: true }),
    };
  }
}
