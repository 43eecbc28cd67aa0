import { createWriteStream, openSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { QdbError } from '../base/errors.js';
import type { Relation } from '../index.js';
import { NAMES } from '../store/names.js';

/** Writes what a command made of a relation. A failure leaves the file as it was. */
export async function saveOutput(
  bytes: AsyncIterable<Uint8Array> | Uint8Array[],
  file: string,
  relation: Relation,
): Promise<void> {
  if ([NAMES.schema, NAMES.stable].some((own) => resolve(file) === join(relation.folder, own))) {
    throw new QdbError('usage', `${file} is the relation's own text. Name another file.`);
  }
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) return pipeline(bytes, createWriteStream(file));
  const path = stats ? realpathSync(file) : join(realpathSync(dirname(file)), basename(file));
  const draft = `${path}.${process.pid}.part`;
  const fd = openSync(draft, 'w', stats?.mode);
  try {
    await pipeline(bytes, createWriteStream(draft, { fd }));
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
