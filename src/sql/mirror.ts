import { isDeepStrictEqual } from 'node:util';
import { CACHE_NAMES } from '../reading/names.js';
import type { StoredRecord } from '../records/stored-record.js';
import type { ChangeFeed, Checkpoint } from '../relation/change-feed.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { type Database, quotedName } from '../sqlite/database.js';
import { RowWriter } from '../sqlite/rows.js';
import { createIndexes, createRowsView, createTable, type SqlTable, tablesOf } from '../sqlite/tables.js';
import { type Member, withTypedLinks } from './linked-relations.js';
import { rowReader } from './read-rows.js';

/** Raise it with any change to the tables, or to how a record is read. */
const MIRROR_VERSION = 'sql-1';

/** The version of each record as the mirror has it, by which a change made meanwhile is noticed. */
export const VERSIONS = '_versions';

/** The function by which triggers tell that a statement has touched a record. */
export const TOUCH = '_touch';

/** A trigger makes each write several times slower, so a refresh does without them from so many records on. */
const MANY_RECORDS = 200;

/** Where a statement may write. Without a `column`, whole rows may come or go. */
export interface WriteTarget {
  readonly database: string;
  readonly table: string;
  readonly column: string | undefined;
}

const outermost = (attribute: Attribute): Attribute => (attribute.parent ? outermost(attribute.parent) : attribute);

/** A relation's tables, as one attached database that follows the text. */
export class Mirror {
  tables: readonly SqlTable[] = [];
  /** The records whose rows SQL has changed, and that have not been taken from the text since. */
  readonly touched = new Set<number>();
  /** The top-level attributes that can differ in those. */
  readonly #touchedAttributes = new Set<Attribute>();
  readonly #name: string;
  readonly #prefix: string;
  /** What the tables were made from. */
  schema!: Schema;
  #started = false;
  #hasTriggers = false;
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

  noteWrites(targets: readonly WriteTarget[]): void {
    for (const target of targets.filter(({ database }) => database === this.#name)) {
      const table = this.tables.find(({ name }) => name === target.table);
      const only = table?.attribute ?? table?.columns.find(({ name }) => name === target.column)?.attribute;
      for (const attribute of only ? [outermost(only)] : this.schema.attributes) this.#touchedAttributes.add(attribute);
    }
  }

  /** The attributes that SQL may have changed, the part of the tables that holds them, and a reader of that part. */
  touchedPart() {
    const whole = this.tables[0]!;
    const isTouched = ({ attribute }: Pick<SqlTable, 'attribute'>) =>
      this.#touchedAttributes.has(outermost(attribute!));
    const root = { ...whole, columns: whole.columns.filter(isTouched), children: whole.children.filter(isTouched) };
    const attributes = this.schema.attributes.filter((attribute) => isTouched({ attribute }));
    return { attributes, root, read: rowReader(this.database, this.#prefix, root) };
  }

  /** Gives the version of a record, or undefined for one that was not there. */
  versionReader(): (id: number) => string | undefined {
    const select = this.database.statement(`SELECT version FROM ${this.#prefix}${VERSIONS} WHERE _id = ?`);
    return (id) => select.run([id])[0]?.[0] as string | undefined;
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
    this.#forgetTouches();
    database.forgetStatements();
    database.run(`DETACH ${this.#name}`);
    database.run(`ATTACH ':memory:' AS ${this.#name}`);
    this.schema = withTypedLinks(feed.schema, this.member.keys);
    this.tables = tablesOf(this.relation.name, this.schema);
    this.#checkpoint = feed.loadCopy(this.#file, this.#version, (bytes, fill) =>
      database.load(this.#name, bytes, fill),
    );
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
    if (!this.#hasTriggers) this.#addTriggers();
    this.#forgetTouches();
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
    const read = rowReader(database, this.#prefix, this.tables[0]!);
    let count = 0;
    const noteVersion = database.statement(`REPLACE INTO ${this.#prefix}${VERSIONS} VALUES (?, ?)`);
    const take = (id: number, record: StoredRecord | undefined) => {
      if (++count === MANY_RECORDS) this.#dropTriggers();
      const earlier = this.#checkpoint && read(id);
      if (record) rows.put(id, record.values, earlier);
      else rows.remove(id);
      if (record) noteVersion.run([id, record.version]);
      else database.run(`DELETE FROM ${this.#prefix}${VERSIONS} WHERE _id = ?`, id);
    };
    for (const id of this.touched) take(id, feed.get(id));
    for (const { id, after } of feed.changesSince(this.#checkpoint, this.versionReader())) take(id, after);
  }

  #forgetTouches(): void {
    this.touched.clear();
    this.#touchedAttributes.clear();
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
      const moved = table.parent ? touch('NEW') : '';
      const events = { INSERT: touch('NEW'), DELETE: touch('OLD'), UPDATE: renumber + touch('OLD') + moved };
      return Object.entries(events).map(([event, steps]) => ({
        name: `_${this.#name}_${at}_${event}`,
        body: `AFTER ${event} ON ${this.#prefix}${quotedName(table.name)} BEGIN ${steps} END`,
      }));
    });
  }

  /** A refresh that was rolled back has brought back those that it dropped. */
  #addTriggers(): void {
    for (const { name, body } of this.#triggers())
      this.database.run(`CREATE TEMP TRIGGER IF NOT EXISTS ${name} ${body}`);
    this.#hasTriggers = true;
  }

  #dropTriggers(): void {
    this.#hasTriggers = false;
    for (const { name } of this.#triggers()) this.database.run(`DROP TRIGGER IF EXISTS temp.${name}`);
  }
}
