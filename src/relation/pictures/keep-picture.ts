import { existsSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { hexFingerprint } from '../../base/hashing.js';
import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import { pathFromRelation } from '../../pictures/stored-path.js';
import { replaceFile } from '../replace-file.js';
import type { Session } from '../session.js';

/** A new file is named by its content. So it needs no lock, and can be kept while a transaction is open. */
export function keepPicture({ folder, files }: Session, source: string | Uint8Array, name: string): string {
  if (typeof source === 'string') return pathFromRelation(folder)(source);
  const stored = `pictures/${hexFingerprint(source)}${hasPictureExtension(name) ? extname(name) : '.img'}`;
  const path = join(folder, stored);
  if (existsSync(path)) return stored;
  files.makeFolder(dirname(path));
  replaceFile(path, source, undefined, files);
  files.sync(dirname(path));
  return stored;
}
