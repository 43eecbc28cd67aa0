import { isDeepStrictEqual } from 'node:util';
import { CACHE_NAMES } from '../reading/names.js';
import type { StoredRecord } from '../records/stored-record.js';
import type { ChangeFeed, Checkpoint } from '../relation/change-feed.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import type { Schema } from '../schema/schema.js';
import { type Database, quotedName } from '../sqlite/database.js';
import { RowWriter } from '../sqlite/rows.js';
import { createIndexes, createRowsView, createTable, type SqlTable, tablesOf } from '../sqlite/tables.js';
import { type Member, withTypedLinks } from './linked-relations.js';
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
  #checkpoint: Checkpoint | undefined;
  #mark = '';

  constructor(
    private readonly database: Database,
    readonly member: Member,
    private readonly place: number,
  ) {
    this.#name = `relation${place + 1}`;
    this.#prefix = `${this.#name}.`;
    database.run(`ATTACH ':memory:' AS ${this.#name}`);
  }

  get relation(): Relation {
    return this.member.relation;
  }

  /** Takes over what has changed in the text. No transaction may be open. */
  refresh(): Promise<void> {
    return this.relation[INTERNAL].readChanges((feed) => {
      if (feed.mark === this.#mark && this.touched.size === 0) return;
      if (!this.#started || feed.schema.text !== this.schema.text) this.#start(feed);
      this.database.unseen(() => this.#catchUp(feed));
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
    return `${MIRROR_VERSION} ${this.relation.name}${[...this.member.keys]
      .sort()
      .map((key) => ` ${key}`)
      .join('')}`;
  }

  /** A relation is mirrored both alone and as the target of links, and neither copy is to displace the other. */
  get #file(): string {
    const isTarget = this.schema.all.some(({ path, link }) => !link && this.member.keys.has(path));
    return isTarget ? CACHE_NAMES.linkedSql : CACHE_NAMES.sql;
  }

  /** Begins again from the stored mirror, or from nothing. */
  #start(feed: ChangeFeed): void {
    const { database } = this;
    this.#dropTriggers();
    this.#started = false;
    this.touched.clear();
    database.forgetStatements();
    database.run(`DETACH ${this.#name}`);
    database.run(`ATTACH ':memory:' AS ${this.#name}`);
    this.schema = withTypedLinks(feed.schema, this.member.keys);
    this.tables = tablesOf(this.relation.name, this.schema);
    this.#checkpoint = feed.loadCopy(this.#file, this.#version, (bytes, fill) =>
      database.load(this.#name, bytes, fill),
    );
    if (this.#checkpoint) this.#addTriggers();
    this.#started = true;
  }

  #catchUp(feed: ChangeFeed): void {
    const { database } = this;
    const earlier = this.#checkpoint;
    database.run('BEGIN');
    try {
      if (earlier) this.#update(feed);
      else this.#build(feed);
      const root = this.tables[0]!.name;
      database.run(`DELETE FROM ${this.#prefix}sqlite_sequence`);
      database.run(`INSERT INTO ${this.#prefix}sqlite_sequence VALUES (?, ?)`, root, BigInt(feed.nextNumber - 1));
      database.run('COMMIT');
    } catch (error) {
      if (database.inTransaction) database.run('ROLLBACK');
      throw error;
    }
    if (!earlier) this.#addTriggers();
    this.touched.clear();
    [this.#checkpoint, this.#mark] = [feed.checkpoint, feed.mark];
    if (!isDeepStrictEqual(earlier, feed.checkpoint))
      database.withFile(this.#name, (file) => feed.storeCopy(this.#file, this.#version, file));
  }

  #build(feed: ChangeFeed): void {
    const { database, tables } = this;
    for (const table of tables) database.run(createTable(this.#prefix, table, !table.parent, this.member.keys));
    database.run(`CREATE TABLE ${this.#prefix}${VERSIONS} (_id INTEGER PRIMARY KEY, version TEXT)`);
    this.#update(feed);
    for (const sql of tables.flatMap((table) => createIndexes(this.#prefix, table))) database.run(sql);
    database.run(createRowsView(this.#prefix, tables));
  }

  #update(feed: ChangeFeed): void {
    const { database } = this;
    const rows = new RowWriter(database, this.#prefix, this.tables);
    const read = this.rowReader();
    const remove = database.statement(`DELETE FROM ${this.#prefix}${quotedName(this.tables[0]!.name)} WHERE _id = ?`);
    const noteVersion = database.statement(`REPLACE INTO ${this.#prefix}${VERSIONS} VALUES (?, ?)`);
    const take = (id: number, record: StoredRecord | undefined) => {
      const earlier = this.#checkpoint && read(id);
      if (earlier) remove.run([id]);
      if (record) rows.insert(id, record.values, earlier);
      if (record) noteVersion.run([id, record.version]);
      else database.run(`DELETE FROM ${this.#prefix}${VERSIONS} WHERE _id = ?`, id);
    };
    for (const id of this.touched) take(id, feed.get(id));
    for (const { id, after } of feed.changesSince(this.#checkpoint, (id) => this.versionOf(id))) take(id, after);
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
