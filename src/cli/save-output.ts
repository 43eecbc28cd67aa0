import { createWriteStream, lstatSync, mkdirSync, mkdtempSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { QdbError } from '../base/errors.js';
import { counted } from '../base/text.js';
import type { Relation, ReportFile } from '../index.js';
import { refuseOwnFile } from '../relation/own-files.js';
import { discard, realFileSystem } from '../store/file-system.js';
import { tell } from './terminal/output.js';

/** Writes what a command made of a relation. A failure leaves the file as it was. */
export async function saveOutput(
  bytes: AsyncIterable<Uint8Array> | Uint8Array[],
  file: string,
  relation: Relation,
): Promise<void> {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) return pipeline(bytes, createWriteStream(file));
  refuseOwnFile(file, relation.folder);
  const path = stats ? realpathSync(file) : join(realpathSync(dirname(file)), basename(file));
  const draft = `${path}.${process.pid}.part`;
  try {
    await writeFile(draft, bytes, { mode: stats?.mode });
    realFileSystem.rename(draft, path);
  } finally {
    discard(draft);
  }
}

/** Writes all of a report's files into a folder, or none. */
export async function saveAll(files: AsyncIterable<ReportFile>, folder: string, force: boolean): Promise<void> {
  refuseOwnFile(folder);
  const created = mkdirSync(folder, { recursive: true });
  const drafts = mkdtempSync(join(folder, '.report-'));
  const saved: string[] = [];
  try {
    for await (const { name, text } of files) {
      refuseOwnFile(join(folder, name));
      if (!force && lstatSync(join(folder, name), { throwIfNoEntry: false })) {
        throw new QdbError('io', `${join(folder, name)} is there already. Name another folder, or add --force.`);
      }
      writeFileSync(join(drafts, name), text, { flag: 'wx' });
      saved.push(name);
    }
    for (const name of saved) realFileSystem.rename(join(drafts, name), join(folder, name));
  } catch (error) {
    if (created) discard(folder);
    throw error;
  } finally {
    discard(drafts);
  }
  tell(`Wrote ${counted(saved.length, 'file')} to ${folder}`);
}
