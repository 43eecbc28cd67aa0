import { imageAttributes, picturesOf } from '../../pictures/record-pictures.js';
import type { TextValues } from '../../records/values.js';
import type { Region, Size } from '../../schema/region.js';
import type { Schema } from '../../schema/schema.js';

/** A published picture's IIIF image service: its folder from the top of the site, and the size that it has there. */
export interface StaticTiles {
  readonly path: string;
  readonly size: Size;
}

/** One of a record's pictures. */
export interface ShownPicture {
  /** The image attribute's full name. */
  readonly attribute: string;
  /** As the record spells it. */
  readonly path: string;
  /** Changes whenever the file does. Absent while it is missing. */
  readonly version?: string;
  /** How many pages it has, if more than one. */
  readonly pages?: number;
  /** Only on a site that has them: for each page. */
  readonly tiles?: readonly (StaticTiles | undefined)[];
  /** They lie on its first page. */
  readonly regions: readonly (Region & { readonly attribute: string })[];
}

/** In the order that `like(#17.2)` counts. `fileAt` is asked by the place in that order, from 0. */
export function describePictures(
  schema: Schema,
  values: TextValues,
  fileAt: (at: number) => Pick<ShownPicture, 'version' | 'pages' | 'tiles'> | undefined,
): ShownPicture[] {
  const regionAttributes = schema.all.filter(({ type }) => type === 'region');
  const regions = picturesOf(schema, values, regionAttributes);
  return picturesOf(schema, values, imageAttributes(schema)).map(({ attribute, text }, at) => ({
    attribute: attribute.path,
    path: text,
    ...fileAt(at),
    regions: regions.flatMap(({ attribute, source }) =>
      source?.image === text && source.region ? { attribute: attribute.path, ...source.region } : [],
    ),
  }));
}
