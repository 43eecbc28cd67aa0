import { NO_BYTES } from '../base/bytes.js';
import { imageInfo, tilesOf } from '../pictures/iiif/image-info.js';
import type { Zoomable } from '../pictures/zoom/zoomable.js';
import type { StaticTiles } from '../relation/pictures/shown-picture.js';
import { Spill } from '../store/spill.js';
import { hashOf } from './content-name.js';
import type { SiteFolder } from './site-folder.js';

/** Puts a picture as an IIIF image service of level 0, in a folder named by its pixels. `url` is the site's. */
export async function putTiles(folder: SiteFolder, url: string, picture: Zoomable): Promise<StaticTiles> {
  const { size, notedTiles } = picture;
  const tiles = [...tilesOf(size)];
  const nameOf = (bytesOf: (at: number) => Uint8Array) => {
    function* each() {
      for (const at of tiles.keys()) yield bytesOf(at);
    }
    return hashOf(each());
  };
  const putAs = (name: string, bytesOf: (at: number) => Uint8Array) => {
    const path = `iiif/${name}`;
    for (const [at, tile] of tiles.entries()) folder.put(`${path}/${tile.path}`, bytesOf(at));
    folder.put(`${path}/info.json`, JSON.stringify(imageInfo(url + path, size, 'level0')));
    return { path, size };
  };

  // The tiles of an earlier run are whole if they still give their name.
  const standing = (at: number) => folder.read(`iiif/${notedTiles}/${tiles[at]!.path}`) ?? NO_BYTES;
  if (notedTiles && nameOf(standing) === notedTiles) return putAs(notedTiles, standing);

  // The name is known only after the last tile, and those of a large scan would fill the memory.
  const aside = new Spill(undefined);
  try {
    for (const [at, { cut }] of tiles.entries()) aside.set(at, await picture.cut(cut));
    const name = nameOf((at) => aside.get(at));
    picture.noteTiles(name);
    return putAs(name, (at) => aside.get(at));
  } finally {
    aside.close();
  }
}
