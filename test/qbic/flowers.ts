import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import { expect, onTestFinished } from 'vitest';
import { Catalog } from '../../src/index.js';
import { paint } from '../pictures/gallery.js';
import { run, scratch } from '../support/scratch.js';

export const COLOR = 'QbColorFeatureClass';
export const HISTOGRAM = 'QbColorHistogramFeatureClass';
export const DRAW = 'QbDrawFeatureClass';
export const TEXTURE = 'QbTextureFeatureClass';
export const TEXT = 'QbTextFeatureClass';

/** `sky.png` and `sea.png` have the same colours in other places. */
export const PICTURES = {
  'red.png': await paint('#d00000'),
  'rose.png': await paint('#d00000', [['#00a000', 0, 80, 100, 20]]),
  'green.png': await paint('#00a000'),
  'sky.png': await paint('#ffffff', [['#0000ff', 0, 0, 100, 50]]),
  'sea.png': await paint('#ffffff', [['#0000ff', 0, 50, 100, 50]]),
};
export const KEYS = Object.keys(PICTURES);
export const BOTTOM_MASK = await paint('black', [['white', 0, 82, 100, 18]]);
const KEYWORDS = { 'rose.png': 'Red rosé, garden', 'green.png': 'garden', 'sea.png': 'red rose' };

/** A folder of pictures, with the programs run in it. `ok` gives the lines of a run that must succeed quietly. */
export function workshop(files = {}) {
  const texts = Object.entries(KEYWORDS).map(([key, words]) => [`${key}.txt`, words]);
  const cwd = scratch({ ...PICTURES, ...Object.fromEntries(texts), 'mask.png': BOTTOM_MASK, ...files });
  const attempt = (line, options = {}) => {
    const [program, ...words] = Array.isArray(line) ? line : line.split(' ');
    return run(program, words, { cwd, ...options });
  };
  const ok = (line, options = {}) => {
    const { status, stdout, stderr } = attempt(line, options);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout.split('\n').slice(0, -1);
  };
  const keys = (line, options = {}) => ok(line, options).map((hit) => hit.replace(/ \S+$/, ''));
  /** Every file but the derived ones. */
  const state = () =>
    glob
      .sync('**', { cwd })
      .sort()
      .map((name) => [
        name,
        createHash('sha1')
          .update(readFileSync(join(cwd, name)))
          .digest('hex'),
      ]);
  const refuses = (line, status, message, options = {}) => {
    const before = state();
    expect(attempt(line, options)).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
    expect(state()).toEqual(before);
  };
  return { cwd, attempt, ok, keys, refuses, read: (name) => readFileSync(join(cwd, name), 'utf8') };
}

/** A workshop whose catalog `test` holds all the pictures. */
export async function filled(files = {}, classes = [HISTOGRAM, TEXT]) {
  const shop = workshop(files);
  const database = join(shop.cwd, 'QbicData');
  const catalog = await Catalog.open(database, 'test', { create: true });
  onTestFinished(() => catalog.close());
  await catalog.addFeatures(classes);
  await catalog.add(KEYS.map((key) => ({ key, picture: join(shop.cwd, key) })));
  return { ...shop, database, catalog };
}
