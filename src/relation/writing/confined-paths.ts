import { realpathSync } from 'node:fs';
import { isAbsolute, relative, sep, win32 } from 'node:path';
import { unlessMissing } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { quoted } from '../../base/text.js';
import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { pictureAttributes } from '../../pictures/record-pictures.js';
import { valuesAt } from '../../records/values.js';
import { parseRegion } from '../../schema/region.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { fileAttributes, isDocument } from '../files/record-files.js';
import type { ChangeSet } from './change-set.js';
import { refusal } from './refusal.js';

/** The file that a value of an image, region or file attribute names, if any. */
export function pathIn({ type }: Attribute, text: string): string | undefined {
  if (type === 'image' || type === 'file') return text;
  const region = type === 'region' ? parseRegion(text) : undefined;
  return region && 'mask' in region ? region.mask : undefined;
}

function namedFiles(schema: Schema, textsOf: (attribute: Attribute) => readonly string[]) {
  return [...pictureAttributes(schema), ...fileAttributes(schema)].flatMap((attribute) =>
    textsOf(attribute).flatMap((text) => {
      const path = pathIn(attribute, text);
      return path === undefined ? [] : { attribute, text, path };
    }),
  );
}

/** Judged by the file that the engine would open, with its links followed and Windows' short names spelt out. */
function isInside(folder: string, { type }: Attribute, path: string): boolean {
  // What leaves the folder by its spelling is not even looked for.
  if (win32.isAbsolute(path) || /^[a-z]:/i.test(path) || path.split(/[\\/]/).includes('..')) return false;
  const found = new PathFinder(folder).find(path);
  const real = found && unlessMissing(() => realpathSync.native(found));
  if (!real || !(type === 'file' ? isDocument(folder, real) : hasPictureExtension(real))) return false;
  const inside = relative(realpathSync.native(folder), real);
  // Names that start with a dot cover `..`, and the folders of git and of the cache.
  return !isAbsolute(inside) && !inside.split(sep).some((name) => name.startsWith('.'));
}

/**
 * The files that a record names and did not name before, and that are no pictures or documents in the relation's
 * folder. The record is judged as it will be stored, so neither an alias nor white space gets a path by. A missing
 * file and a forbidden one get the same answer.
 */
export function outsidePaths(folder: string, changes: ChangeSet, id: number) {
  const { schema } = changes.snapshot;
  const [before, after] = [changes.snapshot.get(id), changes.recordAfter(id)];
  const standing = namedFiles(schema, (one) => [...one.defaultValues, ...valuesAt(before?.values ?? {}, one)]);
  const byPath = groupBy(standing, ({ path }) => path);
  // A picture's path is only ever decoded, whereas a file's is handed out whole.
  const stands = ({ type }: Attribute, path: string) =>
    byPath.get(path)?.some((old) => type !== 'file' || old.attribute.type === 'file');
  return namedFiles(schema, (one) => valuesAt(after?.values ?? {}, one))
    .filter(({ attribute, path }) => !stands(attribute, path) && !isInside(folder, attribute, path))
    .map(({ attribute, text }) => ({
      attribute,
      text,
      message:
        attribute.type === 'file'
          ? `${attribute.path} must name a document inside the relation's folder, but is ${quoted(text)}. Put it there, and give a path such as files/deed.pdf`
          : `${attribute.path} must name a picture file inside the relation's folder, but is ${quoted(text)}. Upload the picture, or give a path such as pictures/boat.jpg`,
    }));
}

export function refuseOutsidePaths(folder: string, changes: ChangeSet): void {
  for (const id of changes.newTexts.ids()) {
    const [faults, isNew] = [outsidePaths(folder, changes, id), changes.snapshot.slotOf(id) === undefined];
    if (faults.length > 0) throw refusal(isNew ? 'New record' : `Record ${id}`, isNew ? undefined : id, faults);
  }
}
