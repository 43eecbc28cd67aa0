import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { furnish, PICTURES, privateContent, publicContent, SECRET } from '../private/twins.js';
import { runs } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { pathsHolding, pathsIn, publish } from './support.js';

const bytesIn = (site) => pathsIn(site).map((path) => [path, readFileSync(join(site, path)).toString('base64')]);

/** The same pixels, with a camera's tags. */
async function tagged(png) {
  const exif = { IFD0: { Artist: SECRET }, IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 29/1 27/1' } };
  return sharp(png).withExif(exif).png().toBuffer();
}

test('relations that differ only in what is private, in their pasts and in their tags publish the same bytes', async () => {
  const [one, two] = [scratch(PICTURES), scratch(PICTURES)].map((home) =>
    mkdirSync(join(home, 'museum'), { recursive: true }),
  );
  for (const [path, bytes] of Object.entries(PICTURES)) {
    if (path.endsWith('.png')) writeFiles(join(two, '..'), { [path]: await tagged(bytes) });
  }
  expect(readFileSync(join(two, '../pictures/red.png')).includes(SECRET)).toBe(true);

  // Each run publishes over the sites of the one before, so what is left behind would show too.
  const property = fc.asyncProperty(publicContent, privateContent, privateContent, async (shown, first, second) => {
    await furnish(one, shown, { ...first, wasPublic: false });
    await furnish(two, shown, {
      ...second,
      wasPublic: true,
      hasComments: !first.hasComments,
      hasProofs: !first.hasProofs,
    });
    for (const folder of [one, two]) {
      publish(folder, 'works', 'people', '-o', 'site', '--documents', '--iiif', '200', '--url', 'https://example.org/');
      expect(pathsHolding(join(folder, 'site'), SECRET)).toEqual([]);
    }
    expect(pathsHolding(join(one, 'site'), shown.works[1].title)).not.toEqual([]);
    expect(bytesIn(join(two, 'site'))).toEqual(bytesIn(join(one, 'site')));
  });
  await fc.assert(property, { ...runs(3), endOnFailure: true });
}, 240_000);
