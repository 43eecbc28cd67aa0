import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unlessMissing } from '../base/errors.js';
import { realFileSystem } from '../store/file-system.js';
import { replaceFile } from './replace-file.js';

/** In a QBIC catalog's folder. It has a file for each feature class to which a program has given data of its own. */
const FOLDER = 'GlobalInfo';

export function readGlobalInfo(catalog: string, className: string): Uint8Array | undefined {
  return unlessMissing(() => new Uint8Array(readFileSync(join(catalog, FOLDER, className))));
}

export function writeGlobalInfo(catalog: string, className: string, info: string | Uint8Array): void {
  const folder = join(catalog, FOLDER);
  realFileSystem.makeFolder(folder);
  replaceFile(join(folder, className), Buffer.from(info));
  for (const changed of [folder, catalog]) realFileSystem.sync(changed);
}

export function removeGlobalInfo(catalog: string, classNames: readonly string[]): void {
  const folder = join(catalog, FOLDER);
  if (!existsSync(folder)) return;
  for (const name of classNames) realFileSystem.remove(join(folder, name));
  if (readdirSync(folder).length === 0) realFileSystem.remove(folder);
}
