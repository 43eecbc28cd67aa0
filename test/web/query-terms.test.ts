import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { likeText, readLike } from '../../src/web/client/query/like.js';
import { asPictureTerm, joined, termsOf, wholeValueText } from '../../src/web/client/query/terms.js';
import { sample } from '../support/samples.js';

const word = fc.constantFrom(
  'red',
  'star',
  'asia',
  'Adopted>=1960',
  'Colour="blue"',
  'Emblem:(sun or star)',
  'has(Emblem)',
  '*',
);
const { query } = fc.letrec((tie) => ({
  query: fc.oneof(
    { maxDepth: 3 },
    word,
    tie('query').map((inner) => `(${inner})`),
    fc.tuple(tie('query'), fc.constantFrom(' ', ' and ', ' or ', ' not ', ' -'), word).map((parts) => parts.join('')),
  ),
}));

test('a control that adds its term narrows any query, and the terms together mean what the query did', async () => {
  const flags = await Relation.open(sample('flags'));
  const term = wholeValueText(flags.schema.find('Colour')[0], 'white');
  for (const text of fc.sample(query, { seed: 6, numRuns: 150 })) {
    const terms = termsOf(text, flags.schema);
    const expected = (await flags.keys(text)).intersect(await flags.keys(term)).toArray();
    for (const order of [terms, terms.toReversed()]) {
      expect([text, (await flags.keys(joined([...order, term]))).toArray()]).toEqual([text, expected]);
    }
  }
});

test('any name of a file or a region survives being written into a query and read back', async () => {
  const { schema } = await Relation.open(sample('flags'));
  const name = fc.string({ unit: fc.constantFrom(...'ab #/\\"“”(),=%é5'), minLength: 1 });
  fc.assert(
    fc.property(name, fc.boolean(), (text, isFile) => {
      const subject = isFile ? text : `#7/${text}`;
      const like = { subject, isFile, box: { x: 1, y: 2, width: 3, height: 4 }, weights: new Map([['texture', 0.5]]) };
      expect(readLike(asPictureTerm(termsOf(likeText(like), schema)[0]))).toMatchObject(like);
    }),
    { seed: 6, numRuns: 500 },
  );
});
