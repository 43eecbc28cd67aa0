import { PathFinder } from '../pictures/path-finder.js';
import type { Relation } from '../relation/relation.js';
import { parseRegion } from '../schema/region.js';
import { keyOf, type PictureOrPart, partKeys, valuesOf } from './keys.js';

/** A picture of a catalog, or a sub-part of one. */
export interface CatalogEntry {
  readonly key: string;
  /** The number of its record in the relation, which a sub-part shares with its picture. */
  readonly id: number;
  /** The picture's absolute path; undefined while the file is missing. */
  readonly file: string | undefined;
  readonly keywords: string;
  /** The keys of a picture's sub-parts. */
  readonly parts: string[];
  /** Of a sub-part: the key of its picture. */
  readonly parent?: string;
  /** Of a sub-part: the keys of that picture's other sub-parts. */
  readonly siblings?: string[];
  /** Of a sub-part: the absolute path of its mask; undefined if that is missing, or the region is a rectangle. */
  readonly mask?: string | undefined;
}

/** The value of Part that a sub-part is. */
export function regionText({ record, part }: PictureOrPart): string | undefined {
  return valuesOf(record, 'Part').find((text) => part !== undefined && parseRegion(text)?.name === part);
}

export function describeEntry(relation: Relation, entry: PictureOrPart): CatalogEntry {
  const { record, part } = entry;
  const key = keyOf(record);
  const parts = partKeys(record);
  const [file] = relation.picturePaths(record);
  const picture = { key, id: record.id, file, keywords: valuesOf(record, 'Keywords').join('\n'), parts };
  if (part === undefined) return picture;
  const own = `${key}/${part}`;
  const region = parseRegion(regionText(entry)!)!;
  const mask = 'mask' in region ? new PathFinder(relation.folder).find(region.mask) : undefined;
  return { ...picture, key: own, parts: [], parent: key, siblings: parts.filter((other) => other !== own), mask };
}
