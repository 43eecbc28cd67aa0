import { QdbError } from '../base/errors.js';
import { once } from '../base/once.js';
import { importModule } from '../system/import-module.js';

/** A value in SQL. A whole number is a bigint only where a number would not be exact. */
export type SqlValue = string | number | bigint | Uint8Array | null;

type CFunction = (...values: (number | bigint)[]) => number;
type Names<Prefix extends string, Rest extends string> = `sqlite3_${Prefix}${Rest}`;
type CName =
  | Names<'', 'open_v2' | 'close_v2' | 'errmsg' | 'error_offset' | 'prepare_v3' | 'step' | 'reset' | 'finalize'>
  | Names<'', 'malloc' | 'free' | 'serialize' | 'deserialize' | 'complete' | 'get_autocommit' | 'changes'>
  | Names<
      '',
      'set_authorizer' | 'create_function_v2' | 'create_collation_v2' | 'last_insert_rowid' | 'set_last_insert_rowid'
    >
  | Names<'bind_', 'null' | 'double' | 'int64' | 'text' | 'blob' | 'parameter_count'>
  | Names<'column_', 'count' | 'name' | 'value'>
  | Names<'value_', 'type' | 'double' | 'int64' | 'text' | 'bytes'>
  | Names<'result_', 'null' | 'double' | 'int' | 'text' | 'error'>;

interface Wasm {
  readonly exports: Record<CName, CFunction>;
  readonly memory: { readonly buffer: ArrayBuffer };
  installFunction(callback: (...values: number[]) => unknown, signature: string): number;
  uninstallFunction(pointer: number): void;
}

/** Tells SQLite to copy a text before the call returns. */
export const TRANSIENT = -1;
const [INTEGER, FLOAT, TEXT, BLOB] = [1, 2, 3, 4];

/** SQLite's C functions, and the memory that they work in. Its own JavaScript layer is several times slower. */
export class Engine {
  readonly c: Wasm['exports'];
  #heap: Buffer = Buffer.alloc(0);
  #scratch = 0;
  #scratchBytes = 0;

  constructor(readonly wasm: Wasm) {
    this.c = wasm.exports;
  }

  /** Growing the memory empties every earlier view of it. */
  get heap(): Buffer {
    if (this.#heap.length === 0) this.#heap = Buffer.from(this.wasm.memory.buffer);
    return this.#heap;
  }

  allocate(bytes: number): number {
    const pointer = this.c.sqlite3_malloc(Math.max(1, bytes)) >>> 0;
    if (pointer === 0 || bytes >= 2 ** 31) throw new SqliteError('out of memory');
    return pointer;
  }

  /** Puts a text, ended by a zero, where it lasts until the next call. Gives its place and length. */
  lend(content: string | Uint8Array): [pointer: number, length: number] {
    const room = content.length * 3 + 1;
    if (room > this.#scratchBytes) {
      const larger = this.allocate(room * 2);
      this.c.sqlite3_free(this.#scratch);
      [this.#scratch, this.#scratchBytes] = [larger, room * 2];
    }
    const { heap } = this;
    if (typeof content !== 'string') heap.set(content, this.#scratch);
    const length = typeof content === 'string' ? heap.write(content, this.#scratch) : content.length;
    heap[this.#scratch + length] = 0;
    return [this.#scratch, length];
  }

  textAt(pointer: number): string {
    return pointer === 0 ? '' : this.heap.toString('utf8', pointer, this.heap.indexOf(0, pointer));
  }

  valueAt(value: number): SqlValue {
    const { c } = this;
    const type = c.sqlite3_value_type(value);
    if (type === INTEGER || type === FLOAT) {
      const number = c.sqlite3_value_double(value);
      return type === FLOAT || Number.isSafeInteger(number) ? number : c.sqlite3_value_int64(value);
    }
    if (type !== TEXT && type !== BLOB) return null;
    const start = c.sqlite3_value_text(value);
    const end = start + c.sqlite3_value_bytes(value);
    return type === TEXT ? this.heap.toString('utf8', start, end) : Buffer.from(this.heap.subarray(start, end));
  }
}

/** SQLite's own complaint. `offset` counts bytes from the start of the statement. */
export class SqliteError extends Error {
  constructor(
    message: string,
    readonly offset = -1,
  ) {
    super(message);
  }
}

export const loadEngine = once(async () => {
  const sqlite = await importModule<{ default(): Promise<{ wasm: Wasm }> }>('@sqlite.org/sqlite-wasm');
  return new Engine((await sqlite.default()).wasm);
});

/** The error as the user should see it, when it is not about SQL that the user wrote. */
export function explainSqlite(error: unknown): unknown {
  if (!(error instanceof SqliteError)) return error;
  let wayOut = /memory|full/.test(error.message) ? ' It has 2 GB to work in; export a part of the records.' : '';
  if (/too many columns/.test(error.message))
    wayOut = ' Its limit is 2,000 columns a table; export CSV or JSON instead.';
  return new QdbError('data', `SQLite cannot hold this relation (${error.message}).${wayOut}`, { cause: error });
}
