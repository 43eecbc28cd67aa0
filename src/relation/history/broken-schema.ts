import { join, resolve } from 'node:path';
import { QdbError } from '../../base/errors.js';
import { loadHashing } from '../../base/hashing.js';
import type { Reporter } from '../../base/reporter.js';
import { uniqueName } from '../../base/unique-name.js';
import { History } from '../../history/history.js';
import { NAMES } from '../../reading/names.js';
import { markOfContent } from '../../reading/stamp.js';
import { withAccessOfRelation } from '../../store/access.js';
import { Writer } from '../../store/commit.js';
import { disk } from '../../store/disk.js';
import { realFileSystem } from '../../store/file-system.js';
import { locateRelation } from '../../store/locate.js';
import { explainWrite } from '../writing/write-errors.js';

function folderOf(name: string): string {
  try {
    return locateRelation(name);
  } catch (error) {
    // A folder whose Schema is gone no longer counts as a relation.
    if (error instanceof QdbError) return name;
    throw error;
  }
}

/**
 * For a relation that cannot be opened: puts back the last Schema that the history saw, and keeps the broken one.
 * Undefined if there is no such Schema; else `keptAs` is the broken one's file, if there was one.
 */
export async function putSchemaBack(name: string, reporter: Reporter, dryRun: boolean) {
  await loadHashing();
  const shownFolder = folderOf(name);
  const folder = resolve(shownFolder);
  if (!disk.stamp(join(folder, NAMES.historyHead)).isFile) return undefined;
  const files = withAccessOfRelation(realFileSystem, folder);
  let writer: Writer | undefined;
  try {
    writer = dryRun ? undefined : await Writer.begin(folder, files, reporter);
    const schema = new History({ folder, files, reporter }).head?.schema;
    if (schema === undefined) return undefined;
    const path = join(folder, NAMES.schema);
    const [expected, broken] = [markOfContent(disk.stamp(path)), disk.readFile(path)];
    const keptAs = broken && `${NAMES.schema}.broken-${uniqueName()}`;
    if (writer && broken && keptAs) {
      files.create(join(folder, keptAs), [broken]);
      files.sync(join(folder, keptAs));
      files.sync(folder);
    }
    writer?.commit([{ name: NAMES.schema, content: [Buffer.from(schema)], expected }], () => true);
    return { keptAs: keptAs && join(shownFolder, keptAs) };
  } catch (error) {
    throw explainWrite(error, shownFolder);
  } finally {
    writer?.end();
  }
}
