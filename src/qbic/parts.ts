import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { decodePicture } from '../pictures/decode/decode.js';
import type { PictureFile } from '../pictures/decode/page-source.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import { parseRegion } from '../schema/region.js';
import { SearchPaths } from './environment.js';
import { describeKeys, lookUp, lookUpAll, otherParts, valuesOf } from './keys.js';

/** Stores a sub-part as a region of its picture's record, once the mask has been tried on the picture. */
export async function addPart(relation: Relation, key: string, name: string, mask: PictureFile): Promise<string> {
  if (name === '' || name !== name.trim() || /["/\p{Cc}]/u.test(name)) {
    throw new QdbError('usage', `${quoted(name)} cannot name a sub-part. Use a few words, without quotes or slashes.`);
  }
  const source = typeof mask === 'string' ? new SearchPaths().image(mask) : mask;
  const partKey = `${key}/${name}`;
  await relation.transaction(async (batch) => {
    const { record, part } = (await lookUpAll(relation, [key]))[0]!;
    if (part) throw new QdbError('usage', `${quoted(key)} is a sub-part itself. Name a whole picture.`);
    if ((await lookUp(relation, [partKey]))[0]) {
      throw new QdbError('conflict', `${relation.name} already has the ${describeKeys([partKey])}. Delete it first.`);
    }
    const [picture] = relation.picturePaths(record);
    if (!picture) throw new QdbError('not-found', `The file of ${key} is missing. "qdb check --relink" may find it.`);
    await decodePicture(picture, { mask: source }, key);
    const region = `${/\s/.test(name) ? `"${name}"` : name} ${await relation[INTERNAL].keepPicture(source, '')}`;
    if (parseRegion(region)?.name !== name) {
      throw new QdbError('usage', `The name of the mask ${mask} needs an ending such as .png. Rename it.`);
    }
    await batch.change(record.id, { Part: [...valuesOf(record, 'Part'), region] });
  });
  return partKey;
}

/** A picture goes with its sub-parts, as they are in its record. */
export function deleteByKeys(relation: Relation, keys: readonly string[]): Promise<void> {
  return relation.transaction(async (batch) => {
    for (const { record, part } of await lookUpAll(relation, keys)) {
      const current = await batch.get(record.id);
      if (!current) continue;
      await (part ? batch.change(record.id, { Part: otherParts(current, part) }) : batch.delete(record.id));
    }
  });
}
