import { expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { sample } from '../support/samples.js';

test('a few of the nearest are the same as that part of the whole ranking, whatever the term is joined with', async () => {
  const relation = await Relation.open(sample('flags'));
  onTestFinished(() => relation.close());
  const ranking = async (query, options) =>
    (await relation.search(query, options)).map(({ id, distance }) => [id, distance]);
  for (const query of [
    'like(#48)',
    'africa and like(#48)',
    'like(#48) and not africa',
    'africa and (not mali and color(green))',
    'like(#48) and color(red)',
    'like(#48, top=30) and color(red)',
    'like(#48) and not like(#48, top=2)',
    'europe and like(#48, within=2)',
    'africa and like(#48) then color(blue)',
    'europe and (like(#48) or color(blue))',
  ]) {
    const whole = await ranking(query, { limit: Infinity });
    expect(whole.length, query).toBeGreaterThan(4);
    expect(await ranking(query, { offset: 1, limit: 3 }), query).toEqual(whole.slice(1, 4));
    expect((await relation.page(query, { limit: 1 })).total, query).toBe(whole.length);
  }
});
