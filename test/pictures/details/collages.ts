import sharp from 'sharp';
import { scratch } from '../../support/scratch.js';
import { stable } from '../gallery.js';
import { ground, png, randomFrom } from '../scenes.js';

/** Shapes of many sizes in a box, as SVG; others for every seed. */
export function shapes(seed, { x = 0, y = 0, width = 300, height = 200 } = {}) {
  const random = randomFrom(seed);
  const level = () => Math.floor(256 * random());
  const shape = (_, at) => {
    const size = 3 + 300 / (at + 6);
    const points = Array.from({ length: 4 }, () => `${size * (4 * random() - 2)},${size * (4 * random() - 2)}`);
    const place = `translate(${width * random()} ${height * random()})`;
    return `<polygon points="${points.join(' ')}" transform="${place}" fill="rgb(${level()},${level()},${level()})"/>`;
  };
  const all = Array.from({ length: 300 }, shape).join('');
  return `<svg x="${x}" y="${y}" width="${width}" height="${height}">${ground('grey')}${all}</svg>`;
}

/** A busy picture of 300 x 200 pixels. */
export const collage = (seed) => png(shapes(seed));

export const BOX = { x: 140, y: 60, width: 120, height: 90 };

/** A box of a picture, after `alter`, as a JPEG. */
export async function cut(picture, alter = (image) => image, { x, y, width, height } = BOX) {
  const part = await sharp(await picture)
    .removeAlpha()
    .extract({ left: x, top: y, width, height })
    .toBuffer();
  return (await alter(sharp(part))).jpeg().toBuffer();
}

/** A relation in which record n has the collage `n.png`, and the title `odd` or `even`. */
export async function collages(count, files = {}) {
  const numbers = Array.from({ length: count }, (_, at) => at + 1);
  const pictures = await Promise.all(numbers.map(async (n) => [`${n}.png`, await collage(n)]));
  const Stable = stable(numbers.map((n) => `Title: ${n % 2 ? 'odd' : 'even'}\nImage: ${n}.png`));
  return scratch({
    Schema: 'Title Image type image * Part type region *',
    Stable,
    ...Object.fromEntries(pictures),
    ...files,
  });
}

/** The share of two boxes that they have in common. */
export function agreement(a, b) {
  const shared = (start, side) =>
    Math.max(0, Math.min(a[start] + a[side], b[start] + b[side]) - Math.max(a[start], b[start]));
  const both = shared('x', 'width') * shared('y', 'height');
  return both / (a.width * a.height + b.width * b.height - both);
}
