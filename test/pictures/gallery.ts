import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { onTestFinished } from 'vitest';
import { Relation } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

/** A PNG of 100 x 100 pixels, or another size: a ground, then rectangles as [colour, x, y, width, height]. */
export function paint(ground, rectangles = [], side = 100) {
  const shapes = rectangles.map(
    ([fill, x, y, w, h]) => `<rect fill="${fill}" x="${x}" y="${y}" width="${w}" height="${h}"/>`,
  );
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}">
    <rect fill="${ground}" width="${side}" height="${side}"/>${shapes.join('')}</svg>`;
  return sharp(Buffer.from(svg)).png().toBuffer();
}

/** Another picture for every number. */
export function patchwork(number) {
  let state = number * 7919 + 13;
  const next = (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
  const color = () => `rgb(${next(256)},${next(256)},${next(256)})`;
  return paint(
    color(),
    Array.from({ length: 3 }, () => [color(), next(24), next(24), 4 + next(20), 4 + next(20)]),
    32,
  );
}

export const SCHEMA = 'Title Image type image';

export function stable(records) {
  return records.map((lines, at) => `%0 V ${at + 1}\n${lines}\n`).join('\n');
}

/** A relation of `count` patchworks, titled `odd` and `even`, in which record n has `pictures/n.png`. */
export async function patchworks(count, schema = SCHEMA) {
  const numbers = Array.from({ length: count }, (_, at) => at + 1);
  const pictures = await Promise.all(numbers.map(async (n) => [`pictures/${n}.png`, await patchwork(n)]));
  const Stable = stable(numbers.map((n) => `Title: ${n % 2 ? 'odd' : 'even'}\nImage: pictures/${n}.png`));
  return scratch({ Schema: schema, Stable, ...Object.fromEntries(pictures) });
}

export function writeStable(folder, records) {
  writeFileSync(join(folder, 'Stable'), stable(records));
}

/** Opens a relation, and keeps what it reports. */
export async function watch(folder, options = {}) {
  const warnings = [];
  const progress = [];
  const relation = await Relation.open(folder, {
    onWarning: (message) => warnings.push(message),
    onProgress: (report) => progress.push(report),
    ...options,
  });
  onTestFinished(() => relation.close());
  const ranking = async (query, more) =>
    (await relation.search(query, { limit: Infinity, ...more })).map(({ id, distance }) => [id, distance]);
  const ids = async (query, more) => (await ranking(query, more)).map(([id]) => id);
  return { relation, warnings, progress, ranking, ids };
}

/** A feature that counts the pictures that it is shown, which are those that get decoded. */
export function spy(version = 1) {
  const feature = {
    name: 'spy',
    version,
    calls: 0,
    extract({ rgb }) {
      feature.calls++;
      return [rgb.reduce((sum, level) => sum + level, 0) / rgb.length];
    },
    distance: (a, b) => Math.abs(a[0] - b[0]) / 255,
  };
  return feature;
}

/** A file's stamp is trusted only when it is a moment old. */
export const settle = () => new Promise((resolve) => setTimeout(resolve, 60));
