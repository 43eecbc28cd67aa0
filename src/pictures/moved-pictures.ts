import type { Snapshot } from '../keywords/snapshot.js';
import type { Attribute } from '../schema/schema.js';
import { forEachEntry, selectAll } from './known-pictures.js';
import { findByContent, type LostFile } from './moved-files.js';
import { PathFinder } from './path-finder.js';
import type { PictureIndex } from './picture-index.js';
import { maskName } from './record-pictures.js';
import { idAt, positionAt, sourceAt, textAt } from './selection.js';

/** A value of an image or region attribute that names a file which is not there. */
export interface MissingPicture {
  readonly id: number;
  readonly attribute: Attribute;
  /** Its place among the record's values of that attribute, from 0. */
  readonly position: number;
  readonly value: string;
  /** The value with the path of a file that has the content which the missing one had, if one was found. */
  readonly mended: string | undefined;
}

/** Looks for missing pictures and masks by the content that they had when they were analysed. */
export async function findMovedPictures(
  index: PictureIndex,
  snapshot: Snapshot,
  folders: readonly string[] = [],
): Promise<MissingPicture[]> {
  const finder = new PathFinder(index.folder);
  const lost: (Omit<MissingPicture, 'mended'> & LostFile)[] = [];
  await index.withRetries(async () => {
    lost.length = 0;
    await forEachEntry(selectAll(index.tables, snapshot), (selection, entry) => {
      if (selection.later) return;
      const { image, region } = sourceAt(selection, entry) ?? {};
      const path = region ? ('mask' in region ? region.mask : undefined) : image;
      const lookup = path === undefined ? undefined : finder.lookUp(path);
      if (path === undefined || !lookup || lookup.found) return;
      const facts = index.tables.files.get(region ? maskName(path) : path);
      const place = {
        id: idAt(selection, entry),
        attribute: selection.attribute,
        position: positionAt(selection, entry),
      };
      lost.push({ ...place, value: textAt(selection, entry), path, facts, deadEnd: lookup.deadEnd });
    });
  });

  const found = await findByContent(index.folder, lost, folders);
  return lost.map(({ path, id, attribute, position, value }, at) => {
    const mended = found[at] && value.slice(0, -path.length) + found[at];
    return { id, attribute, position, value, mended };
  });
}
