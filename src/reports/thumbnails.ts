import { QdbError } from '../base/errors.js';
import type { Hit } from '../query/answer.js';
import { namedPictures } from '../relation/pictures/shown.js';
import type { Budget } from './liquid/budget.js';
import { type Picture, Thumbnail } from './model/values.js';

/** A browser puts a JPEG into a PDF as it is, and anything else without loss, at many times the size. */
async function asAddress(webp: Uint8Array, isDrawing: boolean): Promise<string> {
  if (isDrawing) return `data:image/webp;base64,${Buffer.from(webp).toString('base64')}`;
  const { default: sharp } = await import('sharp');
  const jpeg = await sharp(webp).flatten({ background: 'white' }).jpeg({ quality: 85 }).toBuffer();
  return `data:image/jpeg;base64,${jpeg.toString('base64')}`;
}

/** Gives pictures as `data:` addresses, so that a report is one file. One that cannot be shown is a warning. */
export function thumbnailer(
  budget: Budget,
  { warn, onDrawn }: { warn: (message: string) => void; onDrawn: (count: number) => void },
) {
  const paidFor = new Set<string>();
  return async ({ text, record, relation }: Picture, side: number): Promise<Thumbnail | undefined> => {
    const began = performance.now();
    let thumbnail: Thumbnail | undefined;
    try {
      const picture = namedPictures(relation, record).findIndex(({ path }) => path === text) + 1;
      const hit: Hit = record;
      const page = hit.picture === picture ? hit.page : undefined;
      const { webp, original } = await relation.thumbnail(record, { picture, page, side });
      thumbnail = new Thumbnail(await asAddress(webp, /\.svg$/i.test(text)), original.height > original.width);
    } catch (error) {
      if (!(error instanceof QdbError) || error.code === 'usage') throw error;
      warn(`Record ${record.id}: ${error.message}`);
    }
    const key = `${relation.folder} ${record.id} ${text}`;
    if (!paidFor.has(key)) {
      budget.allowPicture(performance.now() - began, thumbnail?.text.length ?? 0);
      onDrawn(paidFor.add(key).size);
    }
    return thumbnail;
  };
}
