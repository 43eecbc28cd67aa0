import { DECIMAL } from '../../grammar/decimal.js';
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

/** A row's number, and for each child table the rows under it, in order. */
export interface RowTree {
  readonly id: number;
  readonly children: readonly (readonly RowTree[])[];
}

/** Puts records into a relation's tables. */
export class RowWriter {
  readonly #inserts = new Map<SqlTable, Statement>();
  readonly #lastIds = new Map<SqlTable, number>();

  constructor(
    database: Database,
    prefix: string,
    private readonly tables: readonly SqlTable[],
  ) {
    for (const table of tables) {
      const name = prefix + quotedName(table.name);
      const marks = Array(table.columns.length + (table.parent ? 3 : 1)).fill('?');
      this.#inserts.set(table, database.statement(`INSERT INTO ${name} VALUES (${marks.join()})`));
      this.#lastIds.set(table, Number(database.run(`SELECT max(_id) FROM ${name}`)[0]![0]));
    }
  }

  /** With `earlier`, the rows that the record had until now, its child rows keep their numbers. */
  insert(id: number, values: TextValues, earlier?: RowTree): void {
    this.#insert(this.tables[0]!, [id], values, earlier);
  }

  #insert(table: SqlTable, keys: readonly number[], held: Held, earlier: RowTree | undefined): void {
    this.#inserts.get(table)!.run([...keys, ...cellsOf(table, held)]);
    for (const [which, child] of table.children.entries()) {
      for (const [at, instance] of heldUnder(held, table, child.attribute!).entries()) {
        const before = earlier?.children[which]?.[at];
        if (!before) this.#lastIds.set(child, this.#lastIds.get(child)! + 1);
        this.#insert(child, [before?.id ?? this.#lastIds.get(child)!, keys[0]!, at + 1], instance, before);
      }
    }
  }
}
