import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Catalog } from '../../src/index.js';
import { root, scratch } from '../support/scratch.js';

const [COLOR, HISTOGRAM] = ['QbColorFeatureClass', 'QbColorHistogramFeatureClass'];

test("a stored catalog gives a feature's global information, and leaves out a record that lacks the feature", async () => {
  const folder = scratch();
  cpSync(join(root, 'test/release/stored-catalog-data'), folder, { recursive: true });
  const catalog = await Catalog.open(join(folder, 'QbicData'), 'test');
  onTestFinished(() => catalog.close());
  expect(await catalog.getGlobalInfo(HISTOGRAM)).toEqual(Uint8Array.of(0, 13, 10, 255));
  expect(await catalog.getGlobalInfo(COLOR)).toBeUndefined();
  const keysBy = async (name) => (await catalog.query({ features: [name], key: 'iris.png' })).map(({ key }) => key);
  expect(await keysBy(HISTOGRAM)).toEqual(['iris.png']);
  expect(await keysBy(COLOR)).toEqual(['iris.png', 'rose.png']);
});
