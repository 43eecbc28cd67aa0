import { messageOf } from '../base/errors.js';
import { type Engine, SqliteError, type SqlValue, TRANSIENT } from './engine.js';

const [OK, ROW, DONE] = [0, 100, 101];
const READ_WRITE_CREATE = 6;
const FREE_ON_CLOSE_AND_RESIZE = 3;
const UTF8 = 1;

export function quotedName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export class Statement {
  constructor(
    private readonly database: Database,
    private readonly pointer: number,
  ) {}

  get columns(): string[] {
    const { engine } = this.database;
    const length = engine.c.sqlite3_column_count(this.pointer);
    return Array.from({ length }, (_, at) => engine.textAt(engine.c.sqlite3_column_name(this.pointer, at)));
  }

  get parameterCount(): number {
    return this.database.engine.c.sqlite3_bind_parameter_count(this.pointer);
  }

  /** Runs it to its end, and gives its rows. */
  run(parameters: readonly SqlValue[] = []): SqlValue[][] {
    const { database, pointer } = this;
    const { engine } = database;
    const { c } = engine;
    for (let at = 0; at < parameters.length; at++) {
      const value = parameters[at]!;
      if (value === null) c.sqlite3_bind_null(pointer, at + 1);
      else if (typeof value === 'bigint') c.sqlite3_bind_int64(pointer, at + 1, value);
      else if (typeof value === 'number') c.sqlite3_bind_double(pointer, at + 1, value);
      else {
        const [start, length] = engine.lend(value);
        (typeof value === 'string' ? c.sqlite3_bind_text : c.sqlite3_bind_blob)(
          pointer,
          at + 1,
          start,
          length,
          TRANSIENT,
        );
      }
    }
    const rows: SqlValue[][] = [];
    try {
      for (let status = c.sqlite3_step(pointer); status !== DONE; status = c.sqlite3_step(pointer)) {
        if (status !== ROW) throw database.lastError();
        const row = new Array<SqlValue>(c.sqlite3_column_count(pointer));
        for (let at = 0; at < row.length; at++) row[at] = engine.valueAt(c.sqlite3_column_value(pointer, at));
        rows.push(row);
      }
      return rows;
    } finally {
      c.sqlite3_reset(pointer);
    }
  }

  close(): void {
    this.database.engine.c.sqlite3_finalize(this.pointer);
  }
}

/** An SQLite connection whose databases are all in memory. */
export class Database {
  readonly #pointer: number;
  /** Room for what SQLite hands back through pointers. */
  readonly #out: number;
  readonly #kept = new Map<string, Statement>();
  readonly #callbacks: number[] = [];

  constructor(readonly engine: Engine) {
    this.#out = engine.allocate(16);
    engine.c.sqlite3_open_v2(engine.lend(':memory:')[0], this.#out, READ_WRITE_CREATE, 0);
    this.#pointer = engine.heap.readUInt32LE(this.#out);
  }

  get inTransaction(): boolean {
    return this.engine.c.sqlite3_get_autocommit(this.#pointer) === 0;
  }

  /** How many rows the latest statement changed, not counting those of triggers and cascades. */
  get changes(): number {
    return this.engine.c.sqlite3_changes(this.#pointer);
  }

  lastError(): SqliteError {
    const { c } = this.engine;
    return new SqliteError(this.engine.textAt(c.sqlite3_errmsg(this.#pointer)), c.sqlite3_error_offset(this.#pointer));
  }

  /** The first statement of a text, none if that is only a comment, and how many bytes it took. */
  prepareFirst(sql: Uint8Array): { statement?: Statement; length: number } {
    const { engine } = this;
    const [start, length] = engine.lend(sql);
    if (engine.c.sqlite3_prepare_v3(this.#pointer, start, length + 1, 0, this.#out, this.#out + 4) !== OK)
      throw this.lastError();
    const pointer = engine.heap.readUInt32LE(this.#out);
    return {
      statement: pointer ? new Statement(this, pointer) : undefined,
      length: engine.heap.readUInt32LE(this.#out + 4) - start,
    };
  }

  /** A statement of our own, which is kept for the next time. */
  statement(sql: string): Statement {
    let statement = this.#kept.get(sql);
    if (!statement) {
      statement = this.prepareFirst(Buffer.from(sql)).statement!;
      this.#kept.set(sql, statement);
    }
    return statement;
  }

  run(sql: string, ...parameters: SqlValue[]): SqlValue[][] {
    return this.statement(sql).run(parameters);
  }

  /** Runs a task whose inserts the user's `last_insert_rowid()` must not see. */
  unseen<Result>(task: () => Result): Result {
    const latest = this.engine.c.sqlite3_last_insert_rowid(this.#pointer);
    try {
      return task();
    } finally {
      this.engine.c.sqlite3_set_last_insert_rowid(this.#pointer, latest);
    }
  }

  /** `refuses` is asked about each thing that a statement does, as it is prepared. */
  authorize(refuses: (action: number, first: string, second: string, database: string) => boolean): void {
    const text = (pointer: number) => this.engine.textAt(pointer);
    const ask = (_: number, action: number, first: number, second: number, database: number) =>
      Number(refuses(action, text(first), text(second), text(database)));
    this.engine.c.sqlite3_set_authorizer(this.#pointer, this.#install(ask, 'i(pipppp)'), 0);
  }

  /** What `compute` throws becomes the statement's error. */
  define(name: string, count: number, compute: (...values: SqlValue[]) => string | number | boolean | null): void {
    const { engine } = this;
    const { c } = engine;
    const call = (context: number, _: number, list: number) => {
      try {
        const values: SqlValue[] = [];
        for (let at = 0; at < count; at++) values.push(engine.valueAt(engine.heap.readUInt32LE(list + at * 4)));
        const result = compute(...values);
        if (result === null) c.sqlite3_result_null(context);
        else if (typeof result === 'boolean') c.sqlite3_result_int(context, Number(result));
        else if (typeof result === 'number') c.sqlite3_result_double(context, result);
        else c.sqlite3_result_text(context, ...engine.lend(result), TRANSIENT);
      } catch (error) {
        c.sqlite3_result_error(context, ...engine.lend(messageOf(error)));
      }
    };
    const callback = this.#install(call, 'v(pip)');
    c.sqlite3_create_function_v2(this.#pointer, engine.lend(name)[0], count, UTF8, 0, callback, 0, 0, 0);
  }

  /** `compare` gets SQLite's memory, and the place and length of each text in it. */
  defineCollation(
    name: string,
    compare: (heap: Buffer, a: number, aLength: number, b: number, bLength: number) => number,
  ): void {
    const { engine } = this;
    const call = (_: number, aLength: number, a: number, bLength: number, b: number) =>
      compare(engine.heap, a >>> 0, aLength, b >>> 0, bLength);
    engine.c.sqlite3_create_collation_v2(
      this.#pointer,
      engine.lend(name)[0],
      UTF8,
      0,
      this.#install(call, 'i(pipip)'),
      0,
    );
  }

  /** Hands `use` one of its databases as the bytes of a file. They last only as long as the call. */
  withFile<Result>(name: string, use: (file: Uint8Array) => Result): Result {
    const { engine } = this;
    const start = engine.c.sqlite3_serialize(this.#pointer, engine.lend(name)[0], this.#out, 0) >>> 0;
    if (start === 0) throw new SqliteError('out of memory');
    try {
      return use(engine.heap.subarray(start, start + engine.heap.readUInt32LE(this.#out)));
    } finally {
      engine.c.sqlite3_free(start);
    }
  }

  /** Replaces one of its databases by a file of this many bytes, which `fill` puts in place. */
  load(name: string, bytes: number, fill: (file: Uint8Array) => void): void {
    const { engine } = this;
    // Without room to grow, the first new page would copy the whole file.
    const room = bytes + (bytes >>> 4);
    const start = engine.allocate(room);
    try {
      fill(engine.heap.subarray(start, start + bytes));
    } catch (error) {
      engine.c.sqlite3_free(start);
      throw error;
    }
    const [schema] = engine.lend(name);
    const status = engine.c.sqlite3_deserialize(
      this.#pointer,
      schema,
      start,
      BigInt(bytes),
      BigInt(room),
      FREE_ON_CLOSE_AND_RESIZE,
    );
    if (status !== OK) throw this.lastError();
  }

  /** Drops the statements that are kept, as must be done before a database is detached. */
  forgetStatements(): void {
    for (const statement of this.#kept.values()) statement.close();
    this.#kept.clear();
  }

  close(): void {
    this.forgetStatements();
    this.engine.c.sqlite3_close_v2(this.#pointer);
    this.engine.c.sqlite3_free(this.#out);
    for (const callback of this.#callbacks) this.engine.wasm.uninstallFunction(callback);
  }

  #install(callback: (...values: number[]) => unknown, signature: string): number {
    const pointer = this.engine.wasm.installFunction(callback, signature);
    this.#callbacks.push(pointer);
    return pointer;
  }
}
