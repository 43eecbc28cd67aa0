import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { barsOf } from '../../src/web/jobs/bars.js';
import { runs } from '../support/runs.js';
import { serve, sharedFolder } from './server.js';

const DATES = ['450 BC', '0079', 'c. 1890', '1830s', '1839-05-07', 'after 1900', 'undated'];
const record = (at) =>
  `Place: Port ${at % 50}${at % 50 === 7 ? ' Émile' : ''}\nYear: ${at === 0 ? 12 : 1800 + at}\nMade: ${DATES[at % 7]}\n` +
  `Sold: 2019-0${1 + (at % 9)}-1${at % 7}\nPrice: ${at / 8 + 0.01}\nPaid: ${at}\nMaker: m${at % 2}\n`;
const folder = sharedFolder({
  'works/Schema': `Place  Year type integer  Made type date  Sold type date format "%b %Y"  Price type real
    Paid type integer access "private"  Maker type link "people" by "Key"`,
  'works/Stable': Array.from({ length: 150 }, (_, at) => record(at)).join('\n'),
  'people/Schema': 'Key unique  Name  Born type integer',
  'people/Stable': 'Key: m0\nName: Ada Vale\nBorn: 1775\n\nKey: m1\nName: Bo Lind\nBorn: 1801\n',
});
let server: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => {
  server = await serve(folder, ['works', 'people', '--token', 'twelve-letters']);
});
afterAll(() => server.stop());
const get = (route, parameters) => server.get(`/api/relations/works/${route}`, parameters);

test('any value of a facet is found by typing, as it is stored or shown', async () => {
  const found = async (parameters) => {
    const { total, values } = (await get('facet', parameters)).json;
    return [total, ...values.map(({ value, count }) => `${value}: ${count}`)];
  };
  expect(await found({ attribute: 'Place', limit: 1 })).toEqual([50, 'Port 0: 3']);
  expect(await found({ attribute: 'Place', find: 'emile port', q: 'Year>1850' })).toEqual([1, 'Port 7 Émile: 2']);
  expect(await found({ attribute: 'Maker', find: 'lind' })).toEqual([1, 'm1: 75']);
  expect((await found({ attribute: 'Sold', find: 'mar 2019', limit: 0 }))[0]).toBe(7);
  expect((await get('facet', { attribute: 'Maker', find: 'lind' })).json.links).toMatchObject([{ title: 'Bo Lind' }]);
});

test.each(['Year', 'Made', 'Sold', 'Price', 'Maker.Born'])(
  'each bar of %s counts what its range finds',
  async (attribute) => {
    const { bars } = (await get('histogram', { attribute })).json;
    expect(bars.length).toBeGreaterThan(4);
    for (const { from, to, count } of bars) {
      const q = `${attribute}:"${from}".."${to}"`;
      expect([q, (await get('search', { q, limit: 0 })).json.total]).toEqual([q, count]);
    }
  },
);

test('a stray value is folded into the first bar', async () => {
  const { bars } = (await get('histogram', { attribute: 'Year' })).json;
  expect(bars.slice(0, 2)).toEqual([
    { from: '12', to: '1804', count: 5, isWider: true },
    { from: '1805', to: '1809', count: 5 },
  ]);
});

test('text has no histogram, and a visitor can count nothing private', async () => {
  expect((await get('histogram', { attribute: 'Place' })).json.error.message).toContain('holds neither');
  for (const route of ['facet', 'histogram']) expect((await get(route, { attribute: 'Paid' })).status).toBe(400);
});

test('the bars of any numbers are few, in order, and hold them all', () => {
  const numbers = fc.array(fc.double({ min: -1e15, max: 1e15, noNaN: true }), { minLength: 1 });
  fc.assert(
    fc.property(numbers, fc.constantFrom('integer', 'real'), (given, type) => {
      const values = type === 'integer' ? given.map(Math.round) : given;
      const bars = barsOf(
        type,
        values.map((value) => ({ low: value, high: value, count: 1 })),
      );
      const ends = bars.flatMap(({ from, to }) => [Number(from), Number(to)]);
      expect(bars.length).toBeLessThanOrEqual(32);
      expect(ends.every((end, at) => at === 0 || end >= ends[at - 1])).toBe(true);
      expect(values.every((value) => value >= ends[0] && value <= ends.at(-1))).toBe(true);
      expect(bars.reduce((total, { count }) => total + count, 0)).toBe(values.length);
    }),
    runs(500),
  );
});
