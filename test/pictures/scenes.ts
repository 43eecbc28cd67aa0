import sharp from 'sharp';
import { decodePicture } from '../../src/pictures/decode/decode.js';

/** Numbers from 0 to 1, the same for the same seed. */
export function randomFrom(seed) {
  let state = (seed * 7919 + 13) % 2147483647;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  next();
  return next;
}

export function svg(body, width = 300, height = 200) {
  return Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${body}</svg>`);
}

export const ground = (fill) => `<rect width="100%" height="100%" fill="${fill}"/>`;

export const png = (body, width, height) =>
  sharp(svg(body, width, height))
    .png()
    .toBuffer();

/** A busy picture of 300 x 200 pixels, another for every seed, in colours that inks can print. */
export async function scene(seed) {
  const random = randomFrom(seed);
  const level = () => Math.floor(50 + 140 * random());
  const color = () => `rgb(${level()},${level()},${level()})`;
  const blot = () =>
    `<ellipse cx="${300 * random()}" cy="${200 * random()}" rx="${8 + 40 * random()}" ry="${8 + 40 * random()}" fill="${color()}"/>`;
  return sharp(svg(ground(color()) + Array.from({ length: 60 }, blot).join('')))
    .removeAlpha()
    .png()
    .toBuffer();
}

/** The points of an uneven star around 0,0, within a radius of 1. */
export function star(seed) {
  const random = randomFrom(seed);
  const corners = 9 + Math.floor(6 * random());
  return Array.from({ length: corners }, (_, corner) => {
    const [radius, angle] = [0.3 + 0.7 * random(), (2 * Math.PI * corner) / corners];
    return `${radius * Math.cos(angle)},${radius * Math.sin(angle)}`;
  }).join(' ');
}

export function distance(feature, a, b) {
  const other = feature.extract(b);
  return feature.scale * feature.extract(a).reduce((sum, byte, at) => sum + Math.abs(byte - other[at]), 0);
}

export const drawn = (body, width, height) => decodePicture(svg(body, width, height));

/** The mean difference of two decoded pictures' bytes. */
export function gap(a, b) {
  if (a.width !== b.width || a.height !== b.height) return Infinity;
  return a.rgb.reduce((sum, level, at) => sum + Math.abs(level - b.rgb[at]), 0) / a.rgb.length;
}

export function colorAt({ rgb, width }, x, y) {
  return [...rgb.subarray(3 * (y * width + x), 3 * (y * width + x) + 3)];
}
