import type { Size } from '../../schema/region.js';
import { disk } from '../../store/disk.js';
import { describePage, pageOf } from '../decode/page-source.js';
import { withSource } from '../decode/source.js';

const MOST_REMEMBERED = 2000;

/** What a picture's file says of it before its pixels. */
export interface Header {
  /** Of the upright picture. */
  readonly size: Size;
  readonly orientation: number | undefined;
  readonly isDrawing: boolean;
}

/** Some formats have to be decoded whole to learn this, and each tile asks again. */
const remembered = new Map<string, Header>();

/** `page` counts from 1. */
export async function headerOf(file: string, name: string, page = 1): Promise<Header> {
  const { mark, settled } = disk.stamp(file);
  const key = [file, page, mark].join('\n');
  const header =
    remembered.get(key) ??
    (await withSource(pageOf(file, page), describePage(name, page), async (open) => {
      const { autoOrient, orientation, format } = await open().metadata();
      return { size: autoOrient, orientation, isDrawing: format === 'svg' };
    }));
  if (settled) remembered.set(key, header);
  if (remembered.size > MOST_REMEMBERED) remembered.delete(remembered.keys().next().value!);
  return header;
}
