import { DECIMAL } from '../../grammar/decimal.js';
import { once } from '../base/once.js';
import { instancesOf, type TextValues } from '../records/values.js';
import { type Attribute, isNumeric } from '../schema/schema.js';
import { typedValue } from '../schema/values.js';
import { type Database, quotedName, type Statement } from './database.js';
import type { SqlValue } from './engine.js';
import type { SqlTable } from './tables.js';

/** One value of an attribute, or one instance of a group. */
export type Held = string | TextValues;

/** A stored text in SQL. What a numeric column would round or reinterpret goes in as a blob of its text. */
export function cellOf(attribute: Attribute, text: string | undefined): SqlValue {
  if (text === undefined) return null;
  if (!isNumeric(attribute)) return text;
  const value = typedValue(attribute, text);
  const fits = typeof value === 'bigint' ? attribute.type === 'integer' && BigInt.asIntN(64, value) === value : true;
  return fits && !(typeof value === 'string' && DECIMAL.test(text.trim())) ? value : Buffer.from(text);
}

/** The instances of an attribute under a row's own instance, through the groups between that do not repeat. */
function heldUnder(held: Held, table: SqlTable, attribute: Attribute): Held[] {
  if (attribute === table.attribute) return [held];
  const owner = attribute.parent === table.attribute ? held : heldUnder(held, table, attribute.parent!)[0];
  return owner === undefined ? [] : instancesOf(owner as TextValues, attribute);
}

export function cellsOf(table: SqlTable, held: Held): SqlValue[] {
  return table.columns.map(({ attribute }) =>
    cellOf(attribute, heldUnder(held, table, attribute)[0] as string | undefined),
  );
}

export function isSameCell(a: SqlValue, b: SqlValue): boolean {
  return a instanceof Uint8Array && b instanceof Uint8Array ? Buffer.compare(a, b) === 0 : a === b;
}

/** A row with its cells, and for each child table the rows under it, in order. */
export interface Row {
  readonly id: number;
  readonly position: SqlValue;
  readonly cells: readonly SqlValue[];
  readonly children: readonly (readonly Row[])[];
}

/** Bytes that are not UTF-8 are read as U+FFFD, so a text with that may differ from one that reads the same. */
function surelyHolds({ cells: own }: Row, cells: readonly SqlValue[]): boolean {
  return cells.every(
    (cell, at) => isSameCell(cell, own[at]!) && !(typeof cell === 'string' && cell.includes('\ufffd')),
  );
}

/** Puts records into a relation's tables. */
export class RowWriter {
  readonly #statements = new Map<SqlTable, Record<'insert' | 'update' | 'remove', () => Statement>>();
  readonly #lastIds = new Map<SqlTable, number>();

  constructor(
    database: Database,
    prefix: string,
    private readonly tables: readonly SqlTable[],
  ) {
    const prepared = (sql: string) => once(() => database.statement(sql));
    for (const table of tables) {
      const name = prefix + quotedName(table.name);
      const marks = Array(table.columns.length + (table.parent ? 3 : 1)).fill('?');
      const changing = [...(table.parent ? ['_position'] : []), ...table.columns.map(({ name }) => quotedName(name))];
      this.#statements.set(table, {
        insert: prepared(`INSERT INTO ${name} VALUES (${marks.join()})`),
        update: prepared(`UPDATE ${name} SET ${changing.map((column) => `${column} = ?`).join()} WHERE _id = ?`),
        remove: prepared(`DELETE FROM ${name} WHERE _id = ?`),
      });
      this.#lastIds.set(table, Number(database.run(`SELECT max(_id) FROM ${name}`)[0]![0]));
    }
  }

  /** With `earlier`, the rows that the record has, only those that differ are written, and all keep their numbers. */
  put(id: number, values: TextValues, earlier?: Row): void {
    this.#put(this.tables[0]!, [id], values, earlier);
  }

  /** The rows under it go with it. */
  remove(id: number, table = this.tables[0]!): void {
    this.#statements.get(table)!.remove().run([id]);
  }

  /** `keys` are the row's number, and in a child table its parent and position. */
  #put(table: SqlTable, keys: readonly number[], held: Held, earlier: Row | undefined): void {
    const { insert, update } = this.#statements.get(table)!;
    const cells = cellsOf(table, held);
    if (!earlier) insert().run([...keys, ...cells]);
    else if (earlier.position !== (keys[2] ?? null) || !surelyHolds(earlier, cells))
      update().run([...keys.slice(2), ...cells, earlier.id]);
    for (const [which, child] of table.children.entries()) {
      const instances = heldUnder(held, table, child.attribute!);
      const olds = earlier?.children[which] ?? [];
      for (let at = 0; at < instances.length; at++) {
        const before = olds[at];
        if (!before) this.#lastIds.set(child, this.#lastIds.get(child)! + 1);
        this.#put(child, [before?.id ?? this.#lastIds.get(child)!, keys[0]!, at + 1], instances[at]!, before);
      }
      for (let at = instances.length; at < olds.length; at++) this.remove(olds[at]!.id, child);
    }
  }
}
