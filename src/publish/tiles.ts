import { imageInfo, tilesOf } from '../pictures/iiif/image-info.js';
import type { Zoomable } from '../pictures/zoom/zoomable.js';
import type { StaticTiles } from '../relation/pictures/shown-picture.js';
import { hashOf } from './content-name.js';
import type { SiteFolder } from './site-folder.js';

/** Puts a picture as an IIIF image service of level 0, in a folder named by its pixels. `url` is the site's. */
export async function putTiles(folder: SiteFolder, url: string, picture: Zoomable): Promise<StaticTiles> {
  const { size } = picture;
  const tiles: { path: string; bytes: Uint8Array }[] = [];
  for (const { path, cut } of tilesOf(size)) tiles.push({ path, bytes: await picture.cut(cut) });
  const path = `iiif/${hashOf(...tiles.map(({ bytes }) => bytes))}`;
  for (const tile of tiles) folder.put(`${path}/${tile.path}`, tile.bytes);
  folder.put(`${path}/info.json`, JSON.stringify(imageInfo(url + path, size, 'level0')));
  return { path, size };
}
