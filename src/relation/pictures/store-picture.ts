import { lstatSync, readFileSync } from 'node:fs';
import { join, win32 } from 'node:path';
import { QdbError } from '../../base/errors.js';
import { LIMITS, overUploadLimit } from '../../base/limits.js';
import { decodePicture } from '../../pictures/decode/decode.js';
import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import { withSource } from '../../pictures/decode/source.js';
import { NAMES } from '../../reading/names.js';
import type { Writer } from '../../store/commit.js';
import type { Session } from '../session.js';
import { withWriter } from '../writing/write.js';

/** In characters, which at four bytes each still fit in any file system's name. */
const LONGEST_STEM = 56;

/** A stem that is harmless in a shell, in a query and on every system. */
function plainStem(stem: string, usual: string): string {
  const words = stem.normalize('NFC').match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}_]*/gu) ?? [usual];
  return [...words.join('-')]
    .slice(0, LONGEST_STEM)
    .join('')
    .replace(/^(con|prn|aux|nul|com\d|lpt\d)$/i, '$1_');
}

/** A file's name in two parts, between which a number can go. */
interface UploadName {
  readonly stem: string;
  readonly extension: string;
}

export async function pictureName(content: Uint8Array, name: string): Promise<UploadName> {
  const { name: stem, ext, base } = win32.parse(name);
  if (hasPictureExtension(ext)) return { stem: plainStem(stem, 'picture'), extension: ext.toLowerCase() };
  const format = await withSource(content, name, async (open) => (await open().metadata()).format);
  return { stem: plainStem(base, 'picture'), extension: `.${format}` };
}

/** It always has an ending, so that no upload can be called `Schema` and make a relation of its folder. */
export function documentName(name: string): UploadName {
  const { name: stem, ext, base } = win32.parse(name);
  const isPlain = /^\.[a-z\d]{1,10}$/i.test(ext);
  return { stem: plainStem(isPlain ? stem : base, 'document'), extension: isPlain ? ext.toLowerCase() : '.bin' };
}

/** Never that of another file: other content of the same name gets a number, and the same content its old path. */
export function freeUploadPath(
  folder: string,
  { stem, extension }: UploadName,
  content: Uint8Array,
  isPromised = (_path: string) => false,
): string {
  for (let number = 1; ; number++) {
    const path = `${NAMES.uploads}/${stem}${number === 1 ? '' : `-${number}`}${extension}`;
    const file = join(folder, path);
    const stats = lstatSync(file, { throwIfNoEntry: false });
    const isSame = stats?.isFile() && stats.size === content.length && readFileSync(file).equals(content);
    if (isSame || (!stats && !isPromised(path))) return path;
  }
}

/** `path` is from `freeUploadPath`, under the same lock. */
export function keepUpload(writer: Writer, path: string, content: Uint8Array): void {
  if (lstatSync(join(writer.folder, path), { throwIfNoEntry: false })) return;
  writer.commit([{ name: path, content: [content], expected: '' }], () => true);
}

export async function storePicture(session: Session, content: Uint8Array, name: string): Promise<string> {
  if (content.length > LIMITS.uploadBytes) {
    throw new QdbError('data', overUploadLimit(name));
  }
  await decodePicture(content, undefined, name);
  const wanted = await pictureName(content, name);
  return withWriter(session, true, (writer) => {
    const path = freeUploadPath(session.folder, wanted, content);
    keepUpload(writer, path, content);
    return path;
  });
}
