// Altered copies of pictures, and how many of them `Relation.duplicates` puts with their originals.
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { scratch } from './measure.js';
import { filesOf, withPictures } from './pictures.js';

const cropped = (image, { width, height }, [left, top, right, bottom]) =>
  image.extract({
    left: Math.round(left * width),
    top: Math.round(top * height),
    width: Math.floor((1 - left - right) * width),
    height: Math.floor((1 - top - bottom) * height),
  });

const ALTERATIONS = Object.entries({
  'half the size': (image, { width }) => image.resize(width >> 1),
  'JPEG quality 20': (image) => image.jpeg({ quality: 20 }),
  turned: (image) => image.rotate(90),
  mirrored: (image) => image.flop(),
  'cropped 5% all round': (image, size) => cropped(image, size, [0.05, 0.05, 0.05, 0.05]),
  'cropped 10% on two sides': (image, size) => cropped(image, size, [0.1, 0, 0, 0.1]),
  'brightened 25%': (image) => image.linear(1.25, 0),
  CMYK: (image) => image.withIccProfile('cmyk').toColourspace('cmyk'),
  'smaller, cropped, mirrored and brighter': (image, size) =>
    cropped(image, size, [0.04, 0.02, 0.03, 0.05])
      .resize(Math.round(0.6 * size.width))
      .flop()
      .linear(1.1, 0),
});

const slightlyCropped = ['cropped 2% all round', (image, size) => cropped(image, size, [0.02, 0.02, 0.02, 0.02])];
/** Scans are most often trimmed of their border, so a quarter of their copies are. */
export const SCAN_ALTERATIONS = [...ALTERATIONS, slightlyCropped, slightlyCropped, slightlyCropped];

export const photographs = () => filesOf('{met/images,wang}/*.jpg');

/** Cuts from the paintings in the outline of a silhouette, each a fifth of its picture wide, on one pale ground. */
export async function smallObjects(count) {
  const folder = scratch();
  const paintings = filesOf('met/images/*.jpg');
  const outlines = filesOf('mpeg7/*.png');
  const paths = [];
  for (let at = 0; at < count; at++) {
    const box = [96, 96, { fit: 'contain' }];
    const outline = await sharp(outlines[Math.floor((at * outlines.length) / count)])
      .resize(...box)
      .greyscale()
      .toBuffer();
    const paint = await sharp(paintings[at % paintings.length])
      .resize(96, 96)
      .toBuffer();
    const object = await sharp(paint)
      .joinChannel(await sharp(outline).extractChannel(0).toBuffer())
      .png()
      .toBuffer();
    paths.push(join(folder, `object-${at}.jpg`));
    await sharp({ create: { width: 480, height: 360, channels: 3, background: '#eeeae2' } })
      .composite([{ input: object }])
      .toFile(paths.at(-1));
  }
  return paths;
}

/**
 * Gives each original one copy, taking the alterations in turn, and groups them all.
 * `falsePairs` names the pairs of different originals that ended in one group, by themselves or by their copies.
 */
export async function findCopies(originals, alterations = ALTERATIONS) {
  const folder = scratch();
  const copies = originals.map((_, at) => join(folder, `${at}.jpg`));
  const kindOf = (at) => alterations[at % alterations.length];
  for (const [at, path] of originals.entries()) {
    await kindOf(at)[1](sharp(path), await sharp(path).metadata()).toFile(copies[at]);
  }
  const groups = await withPictures([...originals, ...copies], 'fingerprint', (relation) => relation.duplicates());
  const found = new Set();
  const falsePairs = new Set();
  for (const group of groups) {
    const sources = group.map(({ id }) => (id - 1) % originals.length);
    for (const [at, source] of sources.entries()) {
      if (sources.indexOf(source) < at) found.add(source);
      for (const other of sources.filter((one) => one > source)) {
        falsePairs.add(`${basename(originals[source])} and ${basename(originals[other])}`);
      }
    }
  }
  const byKind = [...new Set(alterations)].map(([kind]) => {
    const made = [...originals.keys()].filter((at) => kindOf(at)[0] === kind);
    return { kind, made: made.length, found: made.filter((at) => found.has(at)).length };
  });
  return { pictures: 2 * originals.length, share: found.size / originals.length, byKind, falsePairs: [...falsePairs] };
}
