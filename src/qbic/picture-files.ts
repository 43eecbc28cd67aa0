import { existsSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { hexFingerprint } from '../base/hashing.js';
import { pathFromRelation } from '../exchange/importer/picture-paths.js';
import type { PictureSource } from '../pictures/decode/decode.js';
import { hasPictureExtension } from '../pictures/decode/extensions.js';
import { replaceFile } from '../relation/replace-file.js';
import { realFileSystem as files } from '../store/file-system.js';

/** Gives the path by which a record names a picture. One from memory is first saved in the catalog, by its content. */
export function pictureKeeper(folder: string): (source: PictureSource, name: string) => string {
  const fromRelation = pathFromRelation(folder);
  return (source, name) => {
    if (typeof source === 'string') return fromRelation(source);
    const stored = `pictures/${hexFingerprint(source)}${hasPictureExtension(name) ? extname(name) : '.img'}`;
    const path = join(folder, stored);
    if (existsSync(path)) return stored;
    files.makeFolder(dirname(path));
    replaceFile(path, source);
    files.sync(dirname(path));
    return stored;
  };
}
