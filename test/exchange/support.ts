import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { exportRecords, importRecords } from '../../src/index.js';
import { scratch } from '../support/scratch.js';
import { withOpen } from '../support/with-open.js';

export const recordsIn = (path) => withOpen(path, (relation) => relation.search());

export const exported = (path, format, options = {}) =>
  withOpen(path, (relation) => buffer(exportRecords(relation, format, options)));

/** Imports `content`, saved as `file`, into the relation `out` among these other files. */
export async function imported(content, { file = 'in.csv', files = {}, ...options } = {}) {
  const folder = scratch({ [file]: content, ...files });
  const path = join(folder, 'out');
  const report = await importRecords(path, join(folder, file), options);
  const records = await recordsIn(path);
  return {
    ...report,
    folder,
    path,
    notes: report.notes.join('\n'),
    ids: records.map(({ id }) => id),
    values: records.map(({ values }) => values),
    find: (query) => withOpen(path, async (relation) => (await relation.keys(query)).toArray()),
  };
}

export function zipOf(parts) {
  const zip = new yazl.ZipFile();
  for (const [name, content] of Object.entries(parts)) zip.addBuffer(Buffer.from(content), name);
  zip.end();
  return buffer(zip.outputStream);
}
