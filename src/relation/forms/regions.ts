import { QdbError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { quoted } from '../../base/text.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { imageAttributes, picturesOf } from '../../pictures/record-pictures.js';
import { drawThumbnail } from '../../pictures/thumbnails.js';
import { byAttribute, type Field, parseRecord } from '../../records/parse-records.js';
import { withValues } from '../../records/patch.js';
import { everyValue } from '../../records/rules.js';
import { textValuesOf } from '../../records/values.js';
import { namingPicture, parseRegion } from '../../schema/region.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import type { ValueFault } from '../writing/refusal.js';

const spellingOf = ({ attribute, text }: { attribute: Attribute; text: string }) => `${attribute.index} ${text}`;

/** A record's regions, each with its line and the picture that it lies on. */
function regionsIn(schema: Schema, text: string) {
  const bytes = Buffer.from(text);
  const entry = parseRecord(schema, bytes);
  const [values, fieldsOf] = [textValuesOf(entry?.fields ?? []), byAttribute(everyValue(entry?.fields ?? []))];
  const attributes = schema.all.filter(({ type }) => type === 'region');
  const regions = picturesOf(schema, values, attributes).map(({ attribute, position, text, source }) => {
    const field = fieldsOf(attribute)[position]!;
    return { attribute, text, field, image: source?.image };
  });
  return { bytes, entry, regions, images: picturesOf(schema, values, imageAttributes(schema)).map(({ text }) => text) };
}

/**
 * A merge goes by lines, and so may leave one side's new region on a picture that the other side has put first.
 * This keeps each on its own. If that has gone, their region goes with it, and the form's is a fault.
 */
export function withRegionsInPlace(
  schema: Schema,
  texts: Readonly<Record<'before' | 'mine' | 'theirs', string>>,
  merged: string,
) {
  const [before, mine, theirs] = [texts.before, texts.mine, texts.theirs].map((one) =>
    groupBy(regionsIn(schema, one).regions, spellingOf),
  );
  const { bytes, entry, regions, images } = regionsIn(schema, merged);
  const [changed, removed] = [new Map<Field, string>(), [] as Field[]];
  const [faults, warnings] = [[] as ValueFault[], [] as string[]];
  for (const { attribute, text, field, image } of regions) {
    const like = (others: typeof before) => others!.get(spellingOf({ attribute, text })) ?? [];
    const meant = [...like(mine), ...like(theirs)];
    if (like(before).length > 0 || !meant[0]?.image || meant.some((one) => one.image === image)) continue;
    const [own, region] = [meant[0].image, parseRegion(text)!];
    const place = `${attribute.path} ${quoted(region.name)} lay on ${own}`;
    if (images.includes(own) && 'box' in region) changed.set(field, namingPicture(text, own));
    else if (like(mine).length > 0) {
      faults.push({ attribute, text, message: `${place}, which someone else has removed or moved. Remove it` });
    } else {
      removed.push(field);
      warnings.push(`Someone else's new ${place}, and has gone with that picture.`);
    }
  }
  return {
    text: changed.size + removed.length > 0 ? withValues(bytes, entry!, changed, removed) : merged,
    faults,
    warnings,
  };
}

/** The regions that are new on their picture and do not lie within it. `uploads` has the files that are not stored yet. */
export async function misplacedRegions(
  { folder, schema }: { folder: string; schema: Schema },
  before: string,
  after: string,
  uploads: ReadonlyMap<string, string>,
): Promise<ValueFault[]> {
  const olds = groupBy(regionsIn(schema, before).regions, ({ text }) => text);
  const faults: ValueFault[] = [];
  for (const { attribute, text, image } of regionsIn(schema, after).regions) {
    const region = parseRegion(text);
    if (!region || olds.get(text)?.some((old) => old.image === image)) continue;
    const refuse = (what: string) =>
      faults.push({ attribute, text, message: `${attribute.path} ${quoted(region.name)} ${what}` });
    if (image === undefined) refuse('has no picture to lie on. Add the picture, or remove the region');
    const file = image && (uploads.get(image) ?? new PathFinder(folder).find(image));
    if (!file || !('box' in region)) continue;
    // A picture that cannot be read is no fault of its regions.
    const drawn = await drawThumbnail(file, { name: image, side: 1 }).catch((error) => {
      if (!(error instanceof QdbError)) throw error;
    });
    if (!drawn) continue;
    const [{ x, y, width, height }, size] = [region.box, drawn.original];
    if (x + width > size.width || y + height > size.height) {
      refuse(`reaches outside its picture, which has ${size.width} × ${size.height} pixels. Draw it again`);
    }
  }
  return faults;
}
