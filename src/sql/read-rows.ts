import { type Database, quotedName } from '../sqlite/database.js';
import type { SqlValue } from '../sqlite/engine.js';
import type { Row } from '../sqlite/rows.js';
import type { SqlTable } from '../sqlite/tables.js';

/** Reads a record back from a relation's tables, of which `root` may name only some columns and children. */
export function rowReader(database: Database, prefix: string, root: SqlTable): (id: number) => Row | undefined {
  const readerOf = (table: SqlTable): ((key: SqlValue) => Row[]) => {
    // A row that is given a taken position goes before the one that had it; one with none goes last.
    const where = table.parent
      ? '_parent = ? ORDER BY _position IS NULL, _position, iif(_position IS NULL, _id, -_id)'
      : '_id = ?';
    const keys = table.parent ? ['_id', '_position'] : ['_id'];
    const columns = [...keys, ...table.columns.map(({ name }) => quotedName(name))].join();
    const select = database.statement(`SELECT ${columns} FROM ${prefix}${quotedName(table.name)} WHERE ${where}`);
    const children = table.children.map(readerOf);
    return (key) =>
      select.run([key]).map((row) => ({
        id: Number(row[0]),
        position: table.parent ? row[1]! : null,
        cells: row.slice(keys.length),
        children: children.map((read) => read(row[0]!)),
      }));
  };
  const read = readerOf(root);
  return (id) => read(id)[0];
}
