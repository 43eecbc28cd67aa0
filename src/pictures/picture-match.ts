import type { StoredRecord } from '../records/stored-record.js';
import type { Box } from '../schema/region.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { imageAttributes, picturesOf } from './record-pictures.js';

/** The part of a record that a picture term found. */
export interface PictureMatch {
  /** Which of the record's pictures, counted from 1 as in `like(#17.2)`. */
  readonly picture: number;
  /** Counted from 1. Only for a file of several pages. */
  readonly page?: number;
  /** The region's name, where regions were searched. */
  readonly region?: string;
  /** Where a detail was found, or else the region's rectangle, in pixels of the upright picture or page. */
  readonly box?: Box;
}

/** The same as a term knows it, without reading the record. */
export interface PicturePlace extends Pick<PictureMatch, 'page' | 'box'> {
  /** An image or region attribute. */
  readonly attribute: Attribute;
  /** The place among the record's values of that attribute, from 0. */
  readonly position: number;
}

export function matchAt(schema: Schema, record: StoredRecord, place: PicturePlace): PictureMatch {
  const { attribute, position, page } = place;
  const images = imageAttributes(schema);
  if (attribute.type === 'image') {
    const earlier = images.filter(({ index }) => index < attribute.index);
    // With one image attribute, as is usual, the record need not be parsed.
    const before = earlier.length === 0 ? 0 : picturesOf(schema, record.values, earlier).length;
    return { picture: before + position + 1, ...(page && { page }), ...(place.box && { box: place.box }) };
  }
  const { image, region } = picturesOf(schema, record.values, [attribute])[position]!.source!;
  const picture = picturesOf(schema, record.values, images).findIndex(({ text }) => text === image) + 1;
  const box = place.box ?? ('box' in region! ? region.box : undefined);
  return { picture, region: region!.name, ...(box && { box }) };
}
