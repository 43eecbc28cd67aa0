// A JPEG or PNG can only be read from its start. So a large picture is copied once into a TIFF that holds it in tiles,
// at its own size, at half of that, and so on. Any part at any scale is then read in milliseconds.
import { lstatSync, utimesSync } from 'node:fs';
import type { Sharp } from 'sharp';
import { messageOf, QdbError, unlessRefused } from '../../base/errors.js';
import { hexFingerprint } from '../../base/hashing.js';
import { LIMITS, MIB } from '../../base/limits.js';
import { uniqueName } from '../../base/unique-name.js';
import type { Cache } from '../../reading/cache.js';
import { CACHE_NAMES } from '../../reading/names.js';
import { realFileSystem } from '../../store/file-system.js';
import { loadSharp } from '../decode/source.js';

/** Raise it with any change to how a pyramid is drawn or stored. */
const VERSION = 1;
const FOLDER = `${CACHE_NAMES.thumbnails}/pyramids`;
/** Past this, those that were used longest ago are removed. */
const ROOM_BYTES = 2048 * MIB;
/** Small tiles keep few rows in memory while it is written. From a quality of 90 on, the file is three times as large. */
const TIFF = { tile: true, tileWidth: 256, tileHeight: 256, pyramid: true, bigtiff: true, quality: 88 } as const;

export class Pyramid {
  readonly #name: string;
  readonly path: string;

  /** `identity` differs whenever the pixels may. */
  constructor(
    private readonly cache: Cache,
    identity: string,
  ) {
    this.#name = `${FOLDER}/${hexFingerprint(`${VERSION}\n${identity}`)}.tif`;
    this.path = cache.path(this.#name);
  }

  get exists(): boolean {
    return Boolean(unlessRefused(() => lstatSync(this.path).isFile()));
  }

  async build(image: Sharp): Promise<void> {
    const draft = `${this.#name}.${uniqueName()}.draft`;
    try {
      // Written by the cache first, so that it has the permissions of all derived files.
      this.cache.write(draft, []);
      await image.tiff({ ...TIFF, compression: 'jpeg' }).toFile(this.cache.path(draft));
      if (!this.exists) realFileSystem.rename(this.cache.path(draft), this.path);
    } catch (cause) {
      if (!/no space left|quota|write error/i.test(messageOf(cause))) throw cause;
      throw new QdbError('io', 'The disk has no room for the tiles of this picture. Free some space.', { cause });
    } finally {
      this.cache.remove(draft);
    }
    this.#makeRoom();
  }

  /** The smallest level that still has a pixel for every `factor` of the picture's, and how many it has for each. */
  async levelFor(factor: number): Promise<{ image: Sharp; factor: number }> {
    const sharp = await loadSharp();
    const open = (page: number) => sharp(this.path, { page, limitInputPixels: LIMITS.picturePixels });
    const { pages = 1 } = await open(0).metadata();
    const level = Math.max(0, Math.min(pages - 1, Math.floor(Math.log2(factor))));
    unlessRefused(() => utimesSync(this.path, new Date(), new Date()));
    return { image: open(level), factor: 2 ** level };
  }

  remove(): void {
    this.cache.remove(this.#name);
  }

  #makeRoom(): void {
    const { cache } = this;
    const isPyramid = (name: string) => name.endsWith('.tif');
    cache.sweep(FOLDER, isPyramid);
    const files = cache
      .list(FOLDER)
      .filter(isPyramid)
      .flatMap((file) => {
        const stats = lstatSync(cache.path(`${FOLDER}/${file}`), { throwIfNoEntry: false });
        return stats ? { name: `${FOLDER}/${file}`, stats } : [];
      });
    let bytes = 0;
    for (const { name, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      bytes += stats.size;
      if (bytes > ROOM_BYTES && name !== this.#name) cache.remove(name);
    }
  }
}
