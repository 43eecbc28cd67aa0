// Many vectors from few pictures. Analysing a million files would take an hour, and no such collection is at hand.
import sharp from 'sharp';
import { photographs } from './copies.js';
import { randomFrom } from './details.js';

const SIDE = 128;

/** A crop of 35% to all of each side, perhaps mirrored, with another brightness and saturation. */
async function viewOf({ data, info }, between) {
  const [width, height] = [info.width, info.height].map((side) => Math.floor(side * between(0.35, 1)));
  const [left, top] = [info.width - width, info.height - height].map((room) => Math.floor(between(0, room)));
  const view = await sharp(data, { raw: info })
    .extract({ left, top, width, height })
    .resize(SIDE, SIDE, { fit: 'inside' })
    .flop(between(0, 1) < 0.5)
    .raw()
    .toBuffer({ resolveWithObject: true });
  const [gain, saturation] = [between(0.75, 1.25), between(0.7, 1.3)];
  const rgb = new Uint8ClampedArray(view.data);
  for (let at = 0; at < rgb.length; at += 3) {
    const grey = (rgb[at] + rgb[at + 1] + rgb[at + 2]) / 3;
    for (let band = at; band < at + 3; band++) rgb[band] = gain * (grey + saturation * (rgb[band] - grey));
  }
  return { width: view.info.width, height: view.info.height, rgb: new Uint8Array(rgb.buffer) };
}

/** For each of some views of each photograph and painting, the vectors of the features, end to end. */
export async function vectorsOfViews(features, viewsEach) {
  const between = randomFrom(1);
  const vectors = [];
  for (const path of photographs()) {
    const image = sharp(path).resize(384, 384, { fit: 'inside' }).toColourspace('srgb').removeAlpha();
    const pixels = await image.raw().toBuffer({ resolveWithObject: true });
    for (const view of await Promise.all(Array.from({ length: viewsEach }, () => viewOf(pixels, between)))) {
      vectors.push(Buffer.concat(features.map((feature) => feature.extract(view))));
    }
  }
  return vectors;
}

/**
 * Rows that each mix two of the vectors, drawn at random, with 25% to 50% of the second: so no row is a near copy of
 * another. Mixing pulls towards the mean, so each row is then pushed away from it, to the spread of the real ones.
 */
export function mixtures(vectors, rows) {
  const between = randomFrom(2);
  const width = vectors[0].length;
  const mean = new Float64Array(width).map((_, at) => vectors.reduce((sum, one) => sum + one[at], 0) / vectors.length);
  const mixed = new Uint8ClampedArray(rows * width);
  const draw = () => vectors[Math.floor(between(0, vectors.length))];
  for (let row = 0; row < rows; row++) {
    const [first, second, share] = [draw(), draw(), between(0.25, 0.5)];
    const [more, less] = [1 - share, share].map((part) => part / Math.hypot(1 - share, share));
    for (let at = 0; at < width; at++) {
      mixed[row * width + at] = mean[at] + more * (first[at] - mean[at]) + less * (second[at] - mean[at]);
    }
  }
  return new Uint8Array(mixed.buffer);
}
