import { PathFinder } from '../../pictures/path-finder.js';
import { imageAttributes, picturesOf } from '../../pictures/record-pictures.js';
import type { TextValues } from '../../records/values.js';
import type { Schema } from '../../schema/schema.js';

/** Long enough for the records of one listing to share a look at a large folder. */
const LISTINGS_LAST_MS = 200;

let recent: { readonly folder: string; readonly finder: PathFinder; readonly until: number } | undefined;

export function picturePaths(folder: string, schema: Schema, values: TextValues): (string | undefined)[] {
  if (recent?.folder !== folder || Date.now() > recent.until) {
    recent = { folder, finder: new PathFinder(folder), until: Date.now() + LISTINGS_LAST_MS };
  }
  const { finder } = recent;
  return picturesOf(schema, values, imageAttributes(schema)).map(({ text }) => finder.find(text));
}
