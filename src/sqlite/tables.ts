import { isWanted } from '../records/chosen-attributes.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { quotedName } from './database.js';
import { KEY_COLLATION } from './key-order.js';

export interface SqlColumn {
  readonly name: string;
  readonly attribute: Attribute;
}

/** The relation's own table, or the child table of an attribute that repeats. */
export interface SqlTable {
  readonly name: string;
  /** Undefined for the relation's own. */
  readonly attribute: Attribute | undefined;
  readonly parent: SqlTable | undefined;
  readonly columns: SqlColumn[];
  readonly children: SqlTable[];
}

/** Gives each name once. `Lease_Begin` could be both an attribute and one in a group; the second gets `_2`. */
function namer(...reserved: string[]): (wanted: string) => string {
  const taken = new Set(reserved.map((name) => name.toLowerCase()));
  return (wanted) => {
    let name = wanted;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${wanted}_${copy}`;
    taken.add(name.toLowerCase());
    return name;
  };
}

function underscored({ path }: Attribute, within?: Attribute): string {
  return path.slice(within ? within.path.length + 1 : 0).replaceAll('.', '_');
}

/** SQLite keeps the names that start with `sqlite_` for itself. */
export function rootTableName(relationName: string): string {
  return /^sqlite(_|$)/i.test(relationName) ? `_${relationName}` : relationName;
}

/** A relation's tables, each before its children. */
export function tablesOf(relationName: string, schema: Schema, chosen?: readonly Attribute[]): SqlTable[] {
  const tables: SqlTable[] = [];
  const name = rootTableName(relationName);
  const tableName = namer(`${name}_rows`);
  const addTable = (attribute: Attribute | undefined, parent: SqlTable | undefined) => {
    const own = tableName(attribute ? `${name}_${underscored(attribute)}` : name);
    const table: SqlTable = { name: own, attribute, parent, columns: [], children: [] };
    tables.push(table);
    parent?.children.push(table);
    const columnName = namer();
    const place = (member: Attribute) => {
      if (!isWanted(member, chosen)) return;
      if (member.repeats) addTable(member, table);
      else if (member.type === 'group') for (const child of member.children) place(child);
      else table.columns.push({ name: columnName(underscored(member, attribute)), attribute: member });
    };
    if (attribute && attribute.type !== 'group') table.columns.push({ name: attribute.name, attribute });
    else for (const member of attribute?.children ?? schema.attributes) place(member);
  };
  addTable(undefined, undefined);
  return tables;
}

function columnDefinition({ name, attribute: { type } }: SqlColumn, isKey: boolean): string {
  const text = isKey ? `TEXT COLLATE ${KEY_COLLATION}` : 'TEXT';
  return `${quotedName(name)} ${type === 'integer' ? 'INTEGER' : type === 'real' ? 'REAL' : text}`;
}

/**
 * With `guardNumbers`, a new row's number is never one that an earlier row had. The attributes whose full names are
 * in `keys` compare as links do.
 */
export function createTable(
  database: string,
  { name, parent, columns }: SqlTable,
  guardNumbers = false,
  keys?: ReadonlyMap<string, unknown>,
): string {
  const own = parent
    ? [`_parent INTEGER NOT NULL REFERENCES ${quotedName(parent.name)} (_id) ON DELETE CASCADE`, '_position INTEGER']
    : [];
  const lines = [
    `_id INTEGER PRIMARY KEY${guardNumbers ? ' AUTOINCREMENT' : ''}`,
    ...own,
    ...columns.map((column) => columnDefinition(column, keys?.has(column.attribute.path) ?? false)),
  ];
  return `CREATE TABLE ${database}${quotedName(name)} (\n  ${lines.join(',\n  ')}\n)`;
}

/** On what joins a table to its parent, on `unique` attributes and links, and on the values of a plain list. */
export function createIndexes(database: string, { name, attribute, parent, columns }: SqlTable): string[] {
  const searched = columns.filter(
    (column) => column.attribute.unique || column.attribute.link || column.attribute === attribute,
  );
  return [...(parent ? ['_parent'] : []), ...searched.map((column) => column.name)].map(
    (column) =>
      `CREATE INDEX ${database}${quotedName(`${name} by ${column}`)} ON ${quotedName(name)} (${quotedName(column)})`,
  );
}

export function rowsViewName([own]: readonly SqlTable[]): string {
  return `${own!.name}_rows`;
}

/** Qddb's logical rows: every combination of what repeats, within the instances of their common groups. */
export function createRowsView(database: string, tables: readonly SqlTable[]): string {
  const columnName = namer();
  const columns = tables
    .flatMap((table, at) => table.columns.map((column) => ({ ...column, at })))
    .sort((a, b) => a.attribute.index - b.attribute.index)
    .map(
      ({ name, attribute, at }) => `t${at}.${quotedName(name)} AS ${quotedName(columnName(underscored(attribute)))}`,
    );
  const sources = tables.map(({ name, parent }, at) =>
    parent
      ? `LEFT JOIN ${quotedName(name)} t${at} ON t${at}._parent = t${tables.indexOf(parent)}._id`
      : `FROM ${quotedName(name)} t0`,
  );
  const select = `SELECT ${['t0._id AS _id', ...columns].join(',\n  ')}\n${sources.join('\n')}`;
  return `CREATE VIEW ${database}${quotedName(rowsViewName(tables))} AS\n${select}`;
}
