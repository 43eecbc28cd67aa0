import { type Database, quotedName } from '../exchange/sqlite/database.js';
import { RowWriter } from '../exchange/sqlite/rows.js';
import { createIndexes, createRowsView, createTable, type SqlTable, tablesOf } from '../exchange/sqlite/tables.js';
import { Following, type Origins } from '../relation/following.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import type { Schema } from '../schema/schema.js';
import { CACHE_NAMES } from '../store/names.js';
import { type Row, rowReader } from './read-rows.js';

/** Raise it with any change to the tables, or to how a record is read. */
const MIRROR_VERSION = 'sql-1';

/** The version of each record as the mirror has it, by which a change made meanwhile is noticed. */
export const VERSIONS = '_versions';

/** The function by which triggers tell that a statement has touched a record. */
export const TOUCH = '_touch';

/** A relation's tables, as one attached database that follows the text. */
export class Mirror {
  tables: readonly SqlTable[] = [];
  /** The records whose rows SQL has changed, and that have not been taken from the text since. */
  readonly touched = new Set<number>();
  readonly #name: string;
  readonly #prefix: string;
  /** What the tables were made from. */
  schema!: Schema;
  #started = false;
  #origins: Origins | undefined;
  #mark = '';

  constructor(
    private readonly database: Database,
    readonly relation: Relation,
    private readonly place: number,
  ) {
    this.#name = `relation${place + 1}`;
    this.#prefix = `${this.#name}.`;
    database.run(`ATTACH ':memory:' AS ${this.#name}`);
  }

  /** Takes over what has changed in the text. No transaction may be open. */
  refresh(): Promise<void> {
    return this.relation[INTERNAL].follow((text) => {
      if (text.mark === this.#mark && this.touched.size === 0) return;
      if (!this.#started || text.schema.text !== this.schema.text) this.#start(text);
      this.database.unseen(() => this.#follow(text));
    });
  }

  rowReader(): (id: number) => Row | undefined {
    return rowReader(this.database, this.#prefix, this.tables[0]!);
  }

  /** Undefined for a record that was not there. */
  versionOf(id: number): string | undefined {
    return this.database.run(`SELECT version FROM ${this.#prefix}${VERSIONS} WHERE _id = ?`, id)[0]?.[0] as
      | string
      | undefined;
  }

  get #version(): string {
    // The tables are named after the folder, which can be renamed.
    return `${MIRROR_VERSION} ${this.relation.name}`;
  }

  /** Begins again from the stored mirror, or from nothing. */
  #start(text: Following): void {
    const { database } = this;
    this.#dropTriggers();
    this.#started = false;
    database.forgetStatements();
    database.run(`DETACH ${this.#name}`);
    database.run(`ATTACH ':memory:' AS ${this.#name}`);
    this.tables = tablesOf(this.relation.name, text.schema);
    this.#origins = text.loadCopy(CACHE_NAMES.sql, this.#version, (bytes, fill) =>
      database.load(this.#name, bytes, fill),
    );
    if (this.#origins) this.#addTriggers();
    [this.schema, this.#started] = [text.schema, true];
  }

  #follow(text: Following): void {
    const { database } = this;
    const origins = text.origins();
    const stale = Following.differences(this.#origins ?? new Map(), origins);
    for (const id of this.touched) stale.add(id);
    const anew = !this.#origins;
    database.run('BEGIN');
    try {
      if (anew) this.#build(text, stale);
      else this.#update(text, stale);
      const root = this.tables[0]!.name;
      database.run(`DELETE FROM ${this.#prefix}sqlite_sequence`);
      database.run(`INSERT INTO ${this.#prefix}sqlite_sequence VALUES (?, ?)`, root, BigInt(text.nextNumber - 1));
      database.run('COMMIT');
    } catch (error) {
      if (database.inTransaction) database.run('ROLLBACK');
      throw error;
    }
    if (anew) this.#addTriggers();
    this.touched.clear();
    [this.#origins, this.#mark] = [origins, text.mark];
    if (anew || stale.size > 0)
      database.withFile(this.#name, (file) => text.storeCopy(CACHE_NAMES.sql, this.#version, file, origins));
  }

  #build(text: Following, ids: Iterable<number>): void {
    const { database, tables } = this;
    for (const table of tables) database.run(createTable(this.#prefix, table, !table.parent));
    database.run(`CREATE TABLE ${this.#prefix}${VERSIONS} (_id INTEGER PRIMARY KEY, version TEXT)`);
    this.#update(text, ids, true);
    for (const sql of tables.flatMap((table) => createIndexes(this.#prefix, table))) database.run(sql);
    database.run(createRowsView(this.#prefix, tables));
  }

  #update(text: Following, ids: Iterable<number>, empty = false): void {
    const { database } = this;
    const rows = new RowWriter(database, this.#prefix, this.tables);
    const read = this.rowReader();
    const remove = database.statement(`DELETE FROM ${this.#prefix}${quotedName(this.tables[0]!.name)} WHERE _id = ?`);
    const noteVersion = database.statement(`REPLACE INTO ${this.#prefix}${VERSIONS} VALUES (?, ?)`);
    const touched = new Set(this.touched);
    for (const id of ids) {
      const record = text.get(id);
      const version = record?.version;
      if (!empty && !touched.has(id) && version === this.versionOf(id)) continue;
      const earlier = empty ? undefined : read(id);
      if (earlier) remove.run([id]);
      if (record) rows.insert(id, record.values, earlier);
      if (record) noteVersion.run([id, version!]);
      else database.run(`DELETE FROM ${this.#prefix}${VERSIONS} WHERE _id = ?`, id);
    }
  }

  #triggers(): { name: string; body: string }[] {
    const recordOf = (table: SqlTable, key: string): string =>
      table.parent
        ? recordOf(table.parent, `(SELECT _parent FROM ${this.#prefix}${quotedName(table.name)} WHERE _id = ${key})`)
        : key;
    return this.tables.flatMap((table, at) => {
      const touch = (row: string) =>
        `SELECT ${TOUCH}(${this.place}, ${table.parent ? recordOf(table.parent, `${row}._parent`) : `${row}._id`});`;
      const renumber = `SELECT RAISE(ABORT, 'A row''s _id cannot be changed') WHERE NEW._id <> OLD._id;`;
      const events = { INSERT: touch('NEW'), DELETE: touch('OLD'), UPDATE: renumber + touch('OLD') + touch('NEW') };
      return Object.entries(events).map(([event, steps]) => ({
        name: `_${this.#name}_${at}_${event}`,
        body: `AFTER ${event} ON ${this.#prefix}${quotedName(table.name)} BEGIN ${steps} END`,
      }));
    });
  }

  #addTriggers(): void {
    for (const { name, body } of this.#triggers()) this.database.run(`CREATE TEMP TRIGGER ${name} ${body}`);
  }

  #dropTriggers(): void {
    for (const { name } of this.#triggers()) this.database.run(`DROP TRIGGER IF EXISTS temp.${name}`);
  }
}
