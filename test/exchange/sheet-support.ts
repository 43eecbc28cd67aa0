import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { importRecords } from '../../src/index.js';
import { scratch } from '../support/scratch.js';
import { withOpen } from '../support/with-open.js';
import { exported, recordsIn } from './support.js';

/** A relation with a table exported from it, as `rows` to edit. */
export async function withSheet(schema, stable, options = { forEditing: true }) {
  const folder = scratch({ 'works/Schema': schema, 'works/Stable': stable });
  const [path, file] = [join(folder, 'works'), join(folder, 'sheet.csv')];
  const { data: rows } = Papa.parse(String(await exported(path, 'csv', options)), {
    header: true,
    delimiter: ',',
    skipEmptyLines: true,
  });
  return {
    folder,
    path,
    rows,
    write: (task) => withOpen(path, (relation) => relation.transaction(task)),
    type: (name, text) => writeFileSync(join(path, name), text),
    async import(flags = {}, into = path) {
      const columns = [...new Set(rows.flatMap(Object.keys))];
      writeFileSync(file, Papa.unparse(rows, { columns }));
      const report = await importRecords(into, file, flags);
      return { ...report, notes: report.notes.join('\n') };
    },
    values: async () => Object.fromEntries((await recordsIn(path)).map(({ id, values }) => [id, values])),
    async text() {
      await withOpen(path, (relation) => relation.stabilize());
      return readFileSync(join(path, 'Stable'), 'utf8');
    },
  };
}
