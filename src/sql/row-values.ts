import { isUtf8 } from 'node:buffer';
import { QdbError } from '../base/errors.js';
import { groupBy } from '../base/group-by.js';
import { instancesOf, type TextValues } from '../records/values.js';
import type { Attribute } from '../schema/schema.js';
import type { SqlValue } from '../sqlite/engine.js';
import { cellOf, cellsOf, type Held, isSameCell, type Row } from '../sqlite/rows.js';
import type { SqlTable } from '../sqlite/tables.js';

/** Equal for rows whose cells are all the same. */
function keyOf(cells: readonly SqlValue[]): string {
  return JSON.stringify(
    cells.map((cell) => `${typeof cell} ${cell instanceof Uint8Array ? Buffer.from(cell).toString('hex') : cell}`),
  );
}

const knownPlaces = new WeakMap<SqlTable, Map<Attribute | undefined, number>>();

/** Which of a table's columns, or of its child tables, each attribute has. */
function placesIn(table: SqlTable): ReadonlyMap<Attribute | undefined, number> {
  if (!knownPlaces.has(table)) {
    const places = [table.columns, table.children].flatMap((list) =>
      list.map(({ attribute }, at) => [attribute, at] as const),
    );
    knownPlaces.set(table, new Map(places));
  }
  return knownPlaces.get(table)!;
}

/** Turns a record's rows back into values. A cell that is as it was keeps its stored text: `010`, `7.50`, a mistake. */
export class RowValues {
  constructor(private readonly id: number) {}

  /** The instances of each of `attributes`, which lie directly in a row or in a group of it that does not repeat. */
  of(table: SqlTable, row: Row, attributes: readonly Attribute[], old: TextValues | undefined): TextValues {
    const places = placesIn(table);
    const entries = attributes.map((attribute) => {
      const olds = old ? instancesOf(old, attribute) : [];
      if (attribute.repeats) {
        const which = places.get(attribute)!;
        return [attribute.name, this.#repeats(table.children[which]!, row.children[which]!, olds)];
      }
      const [first, ...mistakenRepeats] = olds;
      if (attribute.type === 'group') {
        return [attribute.name, [this.of(table, row, attribute.children, first as TextValues), ...mistakenRepeats]];
      }
      const cell = row.cells[places.get(attribute)!]!;
      return [attribute.name, [this.#text(attribute, cell, first as string), ...mistakenRepeats]];
    });
    return Object.fromEntries(entries);
  }

  #repeats(table: SqlTable, rows: readonly Row[], olds: readonly Held[]): Held[] {
    const attribute = table.attribute!;
    const isAsItWas = (row: Row, old: Held) =>
      cellsOf(table, old).every((cell, at) => isSameCell(cell, row.cells[at]!));
    let byCells: Map<string, Held[]> | undefined;
    const movedTo = ({ cells }: Row) => {
      byCells ??= groupBy(olds, (old) => keyOf(cellsOf(table, old)));
      return byCells.get(keyOf(cells))?.[0];
    };
    return rows.map((row) => {
      const placed = olds[Number(row.position) - 1];
      const old = placed !== undefined && isAsItWas(row, placed) ? placed : (movedTo(row) ?? placed);
      if (attribute.type === 'group') return this.of(table, row, attribute.children, old as TextValues);
      return this.#text(attribute, row.cells[0]!, old as string);
    });
  }

  #text(attribute: Attribute, cell: SqlValue, old: string | undefined): string {
    if (old !== undefined && isSameCell(cellOf(attribute, old), cell)) return old;
    if (cell instanceof Uint8Array) {
      if (isUtf8(cell)) return Buffer.from(cell).toString();
      throw this.#refusal(attribute, 'cannot hold binary data');
    }
    if (typeof cell === 'number' && attribute.type === 'integer' && Math.abs(cell) > Number.MAX_SAFE_INTEGER) {
      throw this.#refusal(
        attribute,
        `would be rounded to ${cell}. Give a number past 64 bits as CAST('digits' AS BLOB)`,
      );
    }
    return String(cell ?? '');
  }

  #refusal({ path }: Attribute, reason: string): QdbError {
    const problem = { id: this.id, attribute: path, message: `${path} ${reason}` };
    return new QdbError('data', `Record ${this.id}: ${problem.message}`, { problems: [problem] });
  }
}
