// Stand-ins for an archive's scans: photographs in grey or sepia, on a few kinds of mount, on a dark scanner bed.
import { join } from 'node:path';
import sharp from 'sharp';
import { scratch } from './measure.js';
import { filesOf } from './pictures.js';

/** Cards in pixels. The photograph fills each of the `windows`: left, top, width and height, as shares of the card. */
const MOUNTS = [
  { name: 'negative', size: [720, 500], colour: '#161412', windows: [[0.015, 0.02, 0.97, 0.96]] },
  { name: 'print', size: [720, 510], colour: '#efe9da', windows: [[0.04, 0.055, 0.92, 0.89]] },
  { name: 'cabinet', size: [480, 730], colour: '#dccfae', windows: [[0.07, 0.045, 0.86, 0.78]], caption: 0.91 },
  { name: 'black card', size: [720, 560], colour: '#2a2724', windows: [[0.14, 0.13, 0.72, 0.64]], caption: 0.89 },
  { name: 'wide mount', size: [720, 580], colour: '#c9c4b8', windows: [[0.26, 0.22, 0.48, 0.42]], caption: 0.8 },
  {
    name: 'oval',
    size: [460, 720],
    colour: '#e6dcc3',
    windows: [[0.18, 0.14, 0.64, 0.55]],
    caption: 0.86,
    round: true,
  },
  {
    name: 'stereo',
    size: [780, 390],
    colour: '#d8a659',
    windows: [0.065, 0.505].map((left) => [left, 0.06, 0.43, 0.78]),
    caption: 0.94,
  },
  { name: 'with a scale', size: [720, 600], colour: '#e9e6df', windows: [[0.1, 0.07, 0.8, 0.66]], scale: 0.84 },
];

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 1;
  return (low, high) => {
    state = (state * 48271) % 2147483647;
    return low + ((high - low) * state) / 2147483647;
  };
}

/** Words as strokes, so that the figures depend on no font. */
function writing(x, y, length, ink, random) {
  const strokes = [];
  for (let at = x; at < x + length; at += random(0, 1) < 0.15 ? 16 : 6) {
    strokes.push(`M${at},${y}l${random(-2, 4)},${-random(7, 17)}`);
  }
  return `<path d="${strokes.join('')}" stroke="${ink}" stroke-width="2.5"/>`;
}

/** All of one kind have the same rule and the same studio's name. Some have a line in someone's hand too. */
function printedOn(mount, random) {
  const [width, height] = mount.size;
  const ink = mount.name === 'black card' ? '#c9ab62' : '#3b2f25';
  if (mount.scale) {
    const step = (_, at) =>
      `<rect x="${width * (0.1 + 0.08 * at)}" y="${mount.scale * height}" width="${0.08 * width}" height="50" fill="hsl(0,0%,${at * 11}%)"/>`;
    return Array.from({ length: 10 }, step).join('');
  }
  if (!mount.caption) return '';
  const rule = `<rect x="9" y="9" width="${width - 18}" height="${height - 18}" fill="none" stroke="${ink}" stroke-width="2"/>`;
  const studio = writing(0.1 * width, mount.caption * height, 0.4 * width, ink, randomFrom(width));
  const note = writing(0.58 * width, mount.caption * height, random(0.1, 0.3) * width, ink, random);
  return rule + studio + (random(0, 1) < 0.5 ? note : '');
}

async function cardWith(photograph, mount, random) {
  const [width, height] = mount.size;
  // Many old prints have faded.
  const contrast = random(0.45, 1);
  const lift = random(0.2, 0.8) * 255 * (1 - contrast);
  const tint = random(0, 1) < 0.5 ? [1, 1, 1] : [1, 0.88, 0.7];
  const slip = [random(-4, 4), random(-4, 4)];
  const layers = [];
  for (const window of mount.windows) {
    const [left, top, across, down] = window.map((share, at) => Math.round(share * mount.size[at % 2]));
    const print = sharp(photograph)
      .resize(across, down)
      .toColourspace('srgb')
      .recomb(tint.map((gain) => [0.3, 0.59, 0.11].map((share) => share * gain)))
      .linear(
        [contrast, contrast, contrast],
        tint.map((gain) => gain * lift),
      );
    const oval = `<svg width="${across}" height="${down}"><ellipse cx="50%" cy="50%" rx="50%" ry="50%"/></svg>`;
    if (mount.round) print.composite([{ input: Buffer.from(oval), blend: 'dest-in' }]);
    const input = await print.png({ compressionLevel: 0 }).toBuffer();
    layers.push({ input, left: Math.round(left + slip[0]), top: Math.round(top + slip[1]) });
  }
  const card = `<svg width="${width}" height="${height}"><rect width="100%" height="100%" fill="${mount.colour}"/>${printedOn(mount, random)}</svg>`;
  return sharp(Buffer.from(card)).composite(layers).png({ compressionLevel: 0 }).toBuffer();
}

/** Makes a scan of each photograph, and gives their paths. A file's name tells its mount. */
async function scansOf(photographs, seed) {
  const folder = scratch();
  const random = randomFrom(seed);
  const paths = [];
  for (const [at, photograph] of photographs.entries()) {
    const mount = MOUNTS[Math.floor(random(0, MOUNTS.length))];
    const card = await cardWith(photograph, mount, random);
    const level = Math.round(random(4, 34));
    const background = { r: level, g: level, b: level };
    // Half of the borders are so thin that a crop of 2% takes most or all of one.
    const widest = random(0, 1) < 0.5 ? 0.03 : 0.08;
    const [left, top, right, bottom] = [0, 1, 0, 1].map((axis) => Math.round(random(0.008, widest) * mount.size[axis]));
    paths.push(join(folder, `${mount.name} ${at}.jpg`));
    await sharp(card)
      .rotate(random(0, 1) < 0.5 ? 0 : random(-1, 1), { background })
      .extend({ left, top, right, bottom, background })
      .flatten({ background })
      .jpeg({ quality: 88 })
      .toFile(paths.at(-1));
  }
  return paths;
}

/** The limits for duplicates were set on scans of the other half of WANG, with the seed 1. */
export const heldOutScans = () =>
  scansOf(
    filesOf('wang/*.jpg').filter((_, at) => at % 2 === 1),
    2,
  );
