import { quoted } from '../base/text.js';
import { instancesOf, type TextValues, valuesAt } from '../records/values.js';
import { boxText, parseRegion, pictureUnder, type Region } from '../schema/region.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { lineageOf } from '../schema/schema.js';

/** A picture as a record names it: a file, a later page of one, or a region of its first page. */
export interface Source {
  readonly image: string;
  /** From 2. */
  readonly page?: number | undefined;
  readonly region?: Region | undefined;
}

/** One value of an image or region attribute. */
export interface RecordPicture {
  readonly attribute: Attribute;
  /** Its place among the record's values of that attribute, from 0. */
  readonly position: number;
  readonly text: string;
  /** Undefined for a region that is mistyped, or has no image beside it. */
  readonly source: Source | undefined;
}

export function imageAttributes(schema: Schema): Attribute[] {
  return schema.all.filter(({ type }) => type === 'image');
}

/** The attributes that hold pictures or regions. */
export function pictureAttributes(schema: Schema): Attribute[] {
  return schema.all.filter(({ type }) => type === 'image' || type === 'region');
}

/** The image attributes that a region can lie on: those of its own group, or else of the nearest group around it. */
export function imagesBeside(schema: Schema, attribute: Attribute): Attribute[] {
  const images = (attribute.parent?.children ?? schema.attributes).filter(({ type }) => type === 'image');
  return images.length > 0 || !attribute.parent ? images : imagesBeside(schema, attribute.parent);
}

/** The same for every region with these pixels, whatever it is called. */
export function sourceName({ image, page, region }: Source): string {
  if (page) return `${image}\n${page}`;
  return region ? `${image}\n${geometryOf(region)}` : image;
}

/** Under this name the file table knows a mask's content, so that a moved one can be found. */
export function maskName(path: string): string {
  return `\n${path}`;
}

export function geometryOf(region: Region): string {
  return 'box' in region ? boxText(region.box) : region.mask;
}

export function describeBadRegion(attribute: Attribute, text: string, id: number): string {
  const expected = 'Expected a name, then x,y,width,height or a mask file, in a group that has its image.';
  return `${attribute.path} ${quoted(text)} in record ${id} is not a region of a picture. ${expected}`;
}

/** A record's values of some attributes, in the order of the attributes. */
export function picturesOf(schema: Schema, values: TextValues, attributes: readonly Attribute[]): RecordPicture[] {
  return attributes.flatMap((attribute) => {
    const found =
      attribute.type === 'region'
        ? regionsOf(schema, values, attribute)
        : valuesAt(values, attribute).map((text) => ({ text, source: { image: text } }));
    return found.map((picture, position) => ({ ...picture, attribute, position }));
  });
}

function regionsOf(schema: Schema, record: TextValues, attribute: Attribute): Pick<RecordPicture, 'text' | 'source'>[] {
  const images = imagesBeside(schema, attribute);
  const groups = lineageOf(attribute).slice(0, -1);
  const within = (tree: TextValues, depth: number, outer: readonly string[] = []): ReturnType<typeof regionsOf> => {
    const holdsImages = images[0]?.parent === groups[depth - 1];
    const beside = holdsImages ? (images.flatMap((one) => instancesOf(tree, one)) as string[]) : outer;
    const group = groups[depth];
    if (group) return instancesOf(tree, group).flatMap((instance) => within(instance as TextValues, depth + 1, beside));
    return (instancesOf(tree, attribute) as string[]).map((text) => {
      const region = parseRegion(text);
      const image = region && pictureUnder(region, beside);
      return { text, source: region && image !== undefined ? { image, region } : undefined };
    });
  };
  return within(record, 0);
}
