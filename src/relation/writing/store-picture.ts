import { lstatSync, readFileSync } from 'node:fs';
import { join, win32 } from 'node:path';
import { QdbError } from '../../base/errors.js';
import { LIMITS, overUploadLimit } from '../../base/limits.js';
import { decodePicture } from '../../pictures/decode/decode.js';
import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import { withSource } from '../../pictures/decode/source.js';
import { NAMES } from '../../reading/names.js';
import type { Session } from '../session.js';
import { withWriter } from './write.js';

/** In characters, which at four bytes each still fit in any file system's name. */
const LONGEST_STEM = 56;

/** A stem that is harmless in a shell, in a query and on every system. */
function plainStem(stem: string): string {
  const words = stem.normalize('NFC').match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}_]*/gu) ?? ['picture'];
  return [...words.join('-')]
    .slice(0, LONGEST_STEM)
    .join('')
    .replace(/^(con|prn|aux|nul|com\d|lpt\d)$/i, '$1_');
}

/** Never replaces a file: another picture of the same name gets a number, and the same picture its old path. */
export async function storePicture(session: Session, content: Uint8Array, name: string): Promise<string> {
  if (content.length > LIMITS.uploadBytes) {
    throw new QdbError('data', overUploadLimit(name));
  }
  await decodePicture(content, undefined, name);
  const { name: stem, ext, base } = win32.parse(name);
  const extension = hasPictureExtension(ext)
    ? ext.toLowerCase()
    : `.${await withSource(content, name, async (open) => (await open().metadata()).format)}`;
  const start = `${NAMES.uploads}/${plainStem(hasPictureExtension(ext) ? stem : base)}`;
  return withWriter(session, true, (writer) => {
    for (let number = 1; ; number++) {
      const path = `${start}${number === 1 ? '' : `-${number}`}${extension}`;
      const file = join(session.folder, path);
      const stats = lstatSync(file, { throwIfNoEntry: false });
      if (!stats) writer.commit([{ name: path, content: [content], expected: '' }], () => true);
      if (!stats || (stats.isFile() && stats.size === content.length && readFileSync(file).equals(content)))
        return path;
    }
  });
}
