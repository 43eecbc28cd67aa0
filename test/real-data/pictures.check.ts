import { expect, test } from 'vitest';
import { findCopies, photographs, SCAN_ALTERATIONS } from '../../bench/support/copies.js';
import {
  averagePrecision,
  bullsEye,
  COLLECTIONS,
  filesOf,
  meanScores,
  withPictures,
} from '../../bench/support/pictures.js';
import { heldOutScans } from '../../bench/support/scans.js';

test.each([
  ['wang', '', 0.65, averagePrecision],
  ['kthTips', 'texture', 0.5, averagePrecision],
  ['mpeg7', 'shape', 0.78, bullsEye],
])('on %s, like by "%s" scores at least %d', async (collection, feature, floor, score) => {
  const [mean] = await meanScores(COLLECTIONS[collection], score, [feature]);
  expect(mean).toBeGreaterThanOrEqual(floor);
});

test('95% of altered copies are found, with at most one false pair in 500 pictures', async () => {
  const { share, falsePairs, pictures } = await findCopies(photographs());
  expect(share).toBeGreaterThanOrEqual(0.95);
  expect(falsePairs.length).toBeLessThanOrEqual(pictures / 500);
});

test('95% of altered copies of bordered scans are found, with at most one false pair', async () => {
  const { share, falsePairs } = await findCopies(await heldOutScans(), SCAN_ALTERATIONS);
  expect(share).toBeGreaterThanOrEqual(0.95);
  expect(falsePairs.length).toBeLessThanOrEqual(1);
});

test('every format is analysed, and the eight EXIF orientations find each other', async () => {
  const paths = filesOf('formats/*/*.*').filter((path) => !path.endsWith('.md'));
  const landscapes = paths.flatMap((path, at) => (path.includes('Landscape_') ? [at + 1] : []));
  // One more has the invalid orientation 0.
  expect(landscapes).toHaveLength(9);
  await withPictures(paths, undefined, async (relation) => {
    expect(await relation.count('like(#1, histogram, shape, fingerprint)')).toBe(paths.length);
    for (const id of landscapes) {
      const nearest = await relation.keys(`like(#${id})`, { limit: 9 });
      expect(new Set(nearest)).toEqual(new Set(landscapes));
    }
    const groups = await relation.duplicates();
    expect(groups.map((group) => group.map(({ id }) => id))).toContainEqual(landscapes);
  });
});
