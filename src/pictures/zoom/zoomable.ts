import { setTimeout as sleep } from 'node:timers/promises';
import type { Sharp } from 'sharp';
import { utf8Bytes, utf8Text } from '../../base/bytes.js';
import { QdbError, unlessRefused } from '../../base/errors.js';
import { hexFingerprint } from '../../base/hashing.js';
import type { Cache } from '../../reading/cache.js';
import { CACHE_NAMES } from '../../reading/names.js';
import { DamagedFile } from '../../reading/table-file.js';
import type { Box, Size } from '../../schema/region.js';
import { disk } from '../../store/disk.js';
import { openPicture } from '../decode/decode.js';
import { explainFailure } from '../decode/failures.js';
import { describePage, pageOf } from '../decode/page-source.js';
import { loadSharp } from '../decode/source.js';
import { type Cut, fitted } from '../iiif/image-info.js';
import { cachedThumbnail } from '../thumbnails.js';
import { type Header, headerOf } from './header.js';
import { Pyramid } from './pyramid.js';
import { boxBefore, sizeBefore, turned, turnOf } from './turns.js';

/** The side of the web app's large thumbnail. What needs no more detail is cut from that, without a pyramid. */
const OVERVIEW_SIDE = 1600;
const JPEG_QUALITY = 88;
/** Raise it with any change to how a cut is drawn, so that published tiles are cut again. */
const CUT_VERSION = 1;
/** A file that was written this moment may change again unseen. It is waited for, though no longer than this. */
const SETTLING = { waits: 50, ms: 50 };

export interface ZoomOptions {
  /** What errors call the picture. */
  readonly name: string;
  /** From 1. */
  readonly page?: number | undefined;
  /** A larger picture is taken for one of this size, and no cut has more detail than that. */
  readonly largestSide?: number | undefined;
}

const longerSide = ({ width, height }: Size) => Math.max(width, height);

/** A copy of the picture that has these shares of its width and height. */
interface Copy {
  readonly image: Sharp;
  readonly own: Size;
  readonly across: number;
  readonly down: number;
}

function cutFrom({ image, own, across, down }: Copy, box: Box, size: Size): Sharp {
  const span = (start: number, length: number, share: number, whole: number) => {
    const first = Math.min(whole - 1, Math.round(start * share));
    return [first, Math.max(1, Math.min(whole, Math.round((start + length) * share)) - first)] as const;
  };
  const [[left, width], [top, height]] = [
    span(box.x, box.width, across, own.width),
    span(box.y, box.height, down, own.height),
  ];
  return image.extract({ left, top, width, height }).resize(size.width, size.height, { fit: 'fill' });
}

function encode(image: Sharp, { quality, format }: Cut): Promise<Uint8Array> {
  if (quality === 'gray') image.greyscale().toColourspace('b-w');
  if (quality === 'bitonal') image.threshold().toColourspace('b-w');
  if (format === 'png') return image.png().toBuffer();
  return image.toFormat(format === 'webp' ? 'webp' : 'jpeg', { quality: JPEG_QUALITY }).toBuffer();
}

/** A picture from which any part can be had at any scale: upright, in sRGB, and with nothing of the file but pixels. */
export class Zoomable {
  /** Of the upright file, in whose pixels regions are given. */
  readonly original: Size;
  /** In these pixels cuts are given. */
  readonly size: Size;
  readonly #pyramid: Pyramid;

  private constructor(
    private readonly cache: Cache,
    private readonly file: string,
    private readonly options: ZoomOptions,
    private readonly header: Header,
    private readonly mark: string,
  ) {
    const { width, height } = header.size;
    const enlargement = header.isDrawing ? OVERVIEW_SIDE / longerSide(header.size) : 1;
    this.original = { width, height };
    this.size = fitted({ width: width * enlargement, height: height * enlargement }, options.largestSide ?? Infinity);
    this.#pyramid = new Pyramid(cache, [file, mark, options.page ?? 1, longerSide(this.size)].join('\n'));
  }

  static async open(cache: Cache, file: string, options: ZoomOptions): Promise<Zoomable> {
    for (let waits = 0; waits < SETTLING.waits && !disk.stamp(file).settled; waits++) await sleep(SETTLING.ms);
    const { mark } = disk.stamp(file);
    return new Zoomable(cache, file, options, await headerOf(file, options.name, options.page), mark);
  }

  /** What `noteTiles` was told of this picture at this size, unless its file has changed since. */
  get notedTiles(): string | undefined {
    const note = unlessRefused(() => disk.readFile(this.cache.path(this.#noteName)));
    const [, mark, name] = /^(\S+) (\w+)$/.exec(note ? utf8Text(note) : '') ?? [];
    return mark === this.mark ? name : undefined;
  }

  /** Keeps the name under which all its tiles were put somewhere, so that they need not be cut again. */
  noteTiles(name: string): void {
    try {
      this.cache.write(this.#noteName, [utf8Bytes(`${this.mark} ${name}`)]);
    } catch (error) {
      // It only spares work.
      if (!(error instanceof QdbError || error instanceof DamagedFile)) throw error;
    }
  }

  get #noteName(): string {
    const identity = [CUT_VERSION, this.file, this.options.page ?? 1, longerSide(this.size)].join('\n');
    return `${CACHE_NAMES.thumbnails}/tiles/${hexFingerprint(identity)}`;
  }

  /** The name of the pyramid that this cut needs, if that is yet to be built. For a large scan it takes seconds. */
  lacks(cut: Cut): string | undefined {
    return this.#isDetail(cut) && !this.#pyramid.exists ? this.#pyramid.path : undefined;
  }

  /** The pyramid lies as the file does, since turning a picture would take all of it into memory. */
  async buildPyramid(): Promise<void> {
    if (this.#pyramid.exists) return;
    const image = await this.#open(false);
    const { width, height } = sizeBefore(turnOf(this.header.orientation), this.size);
    await this.#pyramid.build(image.resize(width, height, { fit: 'fill' })).catch((error) => {
      throw explainFailure(this.options.name, error);
    });
  }

  async cut(cut: Cut): Promise<Uint8Array> {
    const finish = async (image: Sharp) => encode(await turned(image, cut), cut);
    try {
      if (!this.#isDetail(cut)) return await finish(await this.#fromOverview(cut));
      await this.buildPyramid();
      try {
        return await finish(await this.#fromPyramid(cut));
      } catch {
        // It is damaged, or was removed this moment.
        this.#pyramid.remove();
        await this.buildPyramid();
        return await finish(await this.#fromPyramid(cut));
      }
    } catch (error) {
      throw explainFailure(this.options.name, error);
    }
  }

  #isDetail({ region, size }: Cut): boolean {
    // The tiles at a picture's edge have their size rounded up, which asks for no more detail.
    const scale = Math.max((size.width - 1) / region.width, (size.height - 1) / region.height);
    const isOneToOne = size.width === region.width || size.height === region.height;
    return longerSide(this.size) * (isOneToOne ? 1 : scale) > OVERVIEW_SIDE;
  }

  #open(autoOrient: boolean): Promise<Sharp> {
    const { name, page } = this.options;
    return openPicture(pageOf(this.file, page), describePage(name, page), { autoOrient });
  }

  async #fromOverview({ region, size }: Cut): Promise<Sharp> {
    const { name, page } = this.options;
    const side = Math.min(OVERVIEW_SIDE, longerSide(this.size));
    const thumbnail = async () => (await cachedThumbnail(this.cache, this.file, { name, side, page })).webp;
    const isOwnOverview = !this.header.isDrawing && longerSide(this.original) === side;
    const image = isOwnOverview ? await this.#open(true) : (await loadSharp())(await thumbnail());
    const own = (await image.metadata()).autoOrient;
    return cutFrom(
      { image, own, across: own.width / this.size.width, down: own.height / this.size.height },
      region,
      size,
    );
  }

  async #fromPyramid({ region, size }: Cut): Promise<Sharp> {
    const upright = turnOf(this.header.orientation);
    const wanted = Math.min(region.width / Math.max(1, size.width - 1), region.height / Math.max(1, size.height - 1));
    const { image, factor } = await this.#pyramid.levelFor(wanted);
    const box = boxBefore(upright, region, this.size);
    const level = { image, own: await image.metadata(), across: 1 / factor, down: 1 / factor };
    return turned(cutFrom(level, box, sizeBefore(upright, size)), upright);
  }
}
