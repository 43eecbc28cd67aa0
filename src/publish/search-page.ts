import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { packageFile } from '../system/assets.js';
import { ROOT_FILE, type Root } from './browser/root.js';
import type { SiteFolder } from './site-folder.js';

/**
 * Puts the searching page, `qdb.js` and their code, and then the root file, which makes visitors see the new edition.
 * `relations` has the path of each one's directory.
 */
export function putSearchPage(folder: SiteFolder, relations: Root['relations']): void {
  const built = packageFile('dist', 'site');
  for (const entry of readdirSync(built, { recursive: true, withFileTypes: true })) {
    const file = join(entry.parentPath, entry.name);
    const path = relative(built, file).replaceAll(sep, '/');
    if (entry.isFile() && path !== ROOT_FILE) folder.put(path, readFileSync(file));
  }
  const { code }: Root = JSON.parse(readFileSync(join(built, ROOT_FILE), 'utf8'));
  folder.put(ROOT_FILE, `${JSON.stringify({ code, relations } satisfies Root)}\n`);
}
