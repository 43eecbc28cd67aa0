import { Database } from '../../sqlite/database.js';
import { explainSqlite, loadEngine } from '../../sqlite/engine.js';
import { RowWriter } from '../../sqlite/rows.js';
import { createIndexes, createRowsView, createTable, tablesOf } from '../../sqlite/tables.js';
import type { Writer } from '../outgoing.js';

/** A plain database file with the tables of `qdb sql`. */
export const writeSqlite: Writer<Uint8Array> = async function* (schema, hits, { attributes, name = 'records' } = {}) {
  const database = new Database(await loadEngine());
  try {
    const tables = tablesOf(name, schema, attributes);
    database.run('BEGIN');
    for (const table of tables) database.run(createTable('', table));
    const rows = new RowWriter(database, '', tables);
    for await (const { id, values } of hits) rows.put(id, values);
    for (const sql of [...tables.flatMap((table) => createIndexes('', table)), createRowsView('', tables), 'COMMIT'])
      database.run(sql);
    yield database.withFile('main', (file) => Buffer.from(file));
  } catch (error) {
    throw explainSqlite(error);
  } finally {
    database.close();
  }
};
