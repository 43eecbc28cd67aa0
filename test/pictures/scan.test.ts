import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { texture } from '../../src/pictures/features/texture.js';
import { writeFiles } from '../support/scratch.js';
import { patchworks, watch, writeStable } from './gallery.js';

const PICTURES = 24;

test('through edits, in any order of analysis, a query gives what comparing the vectors one by one gives', async () => {
  const folder = await patchworks(PICTURES, 'Title Front type image * Back type image');
  const { relation, ranking } = await watch(folder);
  const vectors = [];
  for (let n = 1; n <= PICTURES; n++) {
    const [data] = await relation.featureData(readFileSync(join(folder, `pictures/${n}.png`)), ['texture']);
    vectors[n] = data.vectors.texture;
  }
  const distance = (a, b) =>
    texture.scale * vectors[a].reduce((sum, level, at) => sum + Math.abs(level - vectors[b][at]), 0);
  const picture = fc.integer({ min: 1, max: PICTURES });
  const record = fc.record({
    word: fc.nat(11),
    front: fc.array(picture, { maxLength: 2 }),
    back: fc.array(picture, { maxLength: 1 }),
  });
  const lines = ({ word, front, back }) =>
    [
      `Title: w${word}`,
      ...front.map((n) => `Front: pictures/${n}.png`),
      ...back.map((n) => `Back: pictures/${n}.png`),
    ].join('\n');

  const records = fc.sample(record, { seed: 5, numRuns: 40 });
  writeStable(folder, records.map(lines));
  const steps = fc.sample(fc.record({ added: record, example: picture, word: fc.nat(11) }), {
    seed: 6,
    numRuns: 30,
    unbiased: true,
  });
  for (const [at, { added, example, word }] of steps.entries()) {
    if (at % 3 === 0)
      writeFiles(folder, { [`Additions/${records.push(added)}`]: `%0 V ${records.length}\n${lines(added)}\n` });
    if (at === 25) await relation.index();
    const isFiltered = at < 15 || at % 2 === 0;
    const expected = records
      .map((one, place) => [place + 1, Math.min(...[...one.front, ...one.back].map((n) => distance(example, n)))])
      .filter(([id, least]) => least < Infinity && (!isFiltered || records[id - 1].word === word))
      .sort((a, b) => a[1] - b[1] || a[0] - b[0]);
    const found = await ranking(`${isFiltered ? `w${word}` : ''} like("pictures/${example}.png", texture)`);
    expect(found).toEqual(expected.map(([id, least]) => [id, expect.closeTo(least, 5)]));
  }
});
