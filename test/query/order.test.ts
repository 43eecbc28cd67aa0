import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeyList } from '../../src/index.js';
import { fold } from '../../src/schema/words.js';
import { relationOf } from '../support/relations.js';
import { runs } from '../support/runs.js';

test('hits come by record number, wherever the records stand', async () => {
  const { find } = await relationOf('T', [], { Stable: '%0 V 30\nT: a\n\n%0 V 4\nT: a\n', 'Additions/9': 'T: a\n' });
  expect([await find('a'), await find('a', { limit: 1, offset: 1 }), await find('', { limit: 0 })]).toEqual([
    [4, 9, 30],
    [9],
    [],
  ]);
});

test('strings sort naturally, blind to case and accents, and absent values come last either way', async () => {
  const names = ['Zola', 'MS/10', '', 'Émile b', 'MS/2', 'emile a', 'emile c'];
  const { find } = await relationOf(
    'Name',
    names.map((name) => `Name: ${name}`),
  );
  expect(await find('', { sort: ['Name'] })).toEqual([6, 4, 7, 5, 2, 1, 3]);
  expect(await find('', { sort: ['-name'] })).toEqual([1, 2, 5, 7, 4, 6, 3]);
});

test('numbers and dates sort by value, then by the next key, with mistyped ones after them', async () => {
  const { find } = await relationOf('N type integer D type date*', [
    'N: x',
    'N: 10\nD: 7 May 1839',
    'N: 9',
    'N: 010\nD: 1839-01\nD: 1999',
  ]);
  expect([await find('', { sort: ['N', 'D'] }), await find('', { sort: ['-N', '-D'] })]).toEqual([
    [3, 4, 2, 1],
    [2, 4, 3, 1],
  ]);
});

test('a page of a sorted result is that stretch of the whole', async () => {
  const { find } = await relationOf(
    'N type integer',
    Array.from({ length: 500 }, (_, at) => `N: ${(at * 37) % 101}`),
  );
  const all = await find('', { sort: ['-N'] });
  for (const offset of [0, 1, 7, 100, 250, 497, 500, 600]) {
    for (const limit of [0, 1, 4, 60]) {
      expect(await find('', { sort: ['-N'], offset, limit })).toEqual(all.slice(offset, offset + limit));
    }
  }
});

test('relevance prefers rare words, more uses and shorter records', async () => {
  const { find } = await relationOf('T', [
    'T: sea and much else besides',
    'T: sea',
    'T: sea sea',
    'T: kraken',
    'T: land',
  ]);
  expect(await find('sea or kraken', { sort: ['relevance'] })).toEqual([4, 3, 2, 1]);
});

test('sorting by a group or an unknown name is refused with the way out', async () => {
  const { find } = await relationOf('Maker ( Name ) Year', ['Year: 1']);
  await expect(find('', { sort: ['Maker'] })).rejects.toThrow('Name an attribute in it: Maker.Name');
  await expect(find('', { sort: ['Yaer'] })).rejects.toThrow('Did you mean "Year"?');
});

test('a facet counts each record once, under the usual spelling, as = would find them', async () => {
  const { relation } = await relationOf('Tag* K', [
    'Tag: Sea\nTag: sea\nK: y',
    'Tag: sea\nTag: boat\nK: y',
    'Tag: ant\nK: y',
    'Tag: boat',
  ]);
  expect(await relation.facet('K:y', 'tag')).toEqual([
    { value: 'sea', count: 2 },
    { value: 'ant', count: 1 },
    { value: 'boat', count: 1 },
  ]);
  const page = await relation.page('K:y', { limit: 1, facets: ['Tag'], facetLimit: 1 });
  expect([page.total, page.hits.length, page.facets]).toEqual([3, 1, { Tag: [{ value: 'sea', count: 2 }] }]);
});

test('the plan gives the size of each key list, the rarest first', async () => {
  const { relation } = await relationOf('T', ['T: sea boat', 'T: sea', 'T: sea', 'T: boat']);
  expect(await relation.explain('sea T:boat')).toEqual({
    label: 'and',
    count: 1,
    steps: [
      { label: 'T:boat', count: 2, steps: [] },
      { label: 'sea', count: 3, steps: [] },
    ],
  });
});

test('key lists unite, intersect and exclude, and give their records', async () => {
  const { relation } = await relationOf('T', ['T: sea boat', 'T: sea', 'T: boat']);
  const [sea, boat] = [await relation.keys('sea'), await relation.keys('boat')];
  expect([boat.union(sea), sea.intersect(boat), sea.exclude(boat)].map((keys) => [...keys])).toEqual([
    [1, 2, 3],
    [1],
    [2],
  ]);
  const read = [];
  for await (const hit of relation.read(KeyList.of([3, 99, 2]))) read.push({ ...hit }.record.T);
  expect(read).toEqual(['boat', 'sea']);
});

test.each(['T*', 'Language = "english"\nT*'])(
  'any page by relevance is that part of the whole order, in %j',
  async (schema) => {
    const words = ['sea', 'seas', 'boat', 'boats', 'mill', 'sky', 'kraken'];
    const line = (seed) =>
      `T: ${Array.from({ length: 1 + (seed % 5) }, (_, at) => words[Math.floor(((seed * (at + 3)) % 49) ** 2 / 343)]).join(' ')}`;
    const records = Array.from({ length: 700 }, (_, at) =>
      [line(at * 7 + (at >> 4)), line((at * at) % 311)].join('\n'),
    );
    const { relation, find } = await relationOf(schema, records);
    for (const round of [1, 2]) {
      for (const query of [
        'sea',
        'kraken',
        'sea or mill or kraken',
        'boats sky',
        'bo* not sky',
        '"sea sea"',
        'not sea',
      ]) {
        const all = await find(query, { sort: ['relevance'] });
        expect(all.length, query).toBeGreaterThan(3);
        for (const [offset, limit] of [
          [0, 1],
          [0, 20],
          [15, 10],
          [all.length - 2, 5],
        ]) {
          expect(await find(query, { sort: ['relevance'], offset, limit }), query).toEqual(
            all.slice(offset, offset + limit),
          );
        }
      }
      // What is remembered of a word must not outlast a change.
      const id = await relation.add({
        T: Array(30 * round)
          .fill('sea')
          .join(' '),
      });
      expect(await find('"sea"', { sort: ['relevance'], limit: 1 })).toEqual([id]);
    }
  },
);

const TEXT = fc.string({
  unit: fc.constantFrom(...'aAbBzZ  09[_-?éßяΩ‘–', 'e\u0301', '\t'),
  minLength: 1,
  maxLength: 6,
});
const NUMBER = fc.constantFrom(
  '-3',
  '0',
  '7',
  '16777217',
  '16777216',
  '9007199254740993',
  '9007199254740992',
  'many',
  '',
);
const DATE = fc.constantFrom('1840', '1840-05-01', '1840-05-02', 'before 1900', 'after 1700', '1830-1850', 'soon', '');

test('the first few of a sorted result are those of the whole order, whatever the values', async () => {
  const record = fc.tuple(fc.array(TEXT, { maxLength: 2 }), NUMBER, DATE);
  await fc.assert(
    fc.asyncProperty(fc.array(record, { minLength: 300, maxLength: 300 }), async (records) => {
      const lines = records.map(([texts, n, d]) =>
        [...texts.map((text) => `T: ${text}`), `N: ${n}`, `D: ${d}`].join('\n'),
      );
      const { find } = await relationOf('T* N type integer D type date', lines);
      for (const sort of [['T'], ['-T'], ['N', 'T'], ['-N'], ['D'], ['-D', '-T']]) {
        for (const query of ['', 'a*', 'b*', 'z*']) {
          const all = await find(query, { sort });
          for (const limit of [1, 3, 30]) expect(await find(query, { sort, limit })).toEqual(all.slice(0, limit));
        }
      }
    }),
    runs(6),
  );
});

test('a window of many hits is that stretch of all of them, whatever the order of the text and whatever is pending', async () => {
  const ids = fc.sample(fc.uniqueArray(fc.integer({ min: 1, max: 2000 }), { minLength: 400, maxLength: 400 }), {
    seed: 3,
    numRuns: 1,
  })[0];
  const textOf = (id) => `T: all ${id % 3 ? 'most' : 'some'} ${id > 1800 ? 'late' : ''} ${id % 50 ? '' : 'few'}\n`;
  const Stable = ids
    .slice(20)
    .map((id) => `%0 V ${id}\n${textOf(id)}`)
    .join('\n');
  const pending = [
    ...ids.slice(0, 20).map((id) => [`Additions/${id}`, textOf(id)]),
    ...ids.slice(20, 60).map((id) => [`Changes/${id}`, textOf(id + 1)]),
  ];
  const { find } = await relationOf('T', [], { Stable, ...Object.fromEntries(pending) });
  const asked = [fc.constantFrom('all', 'most', 'some', 'late', 'few'), fc.nat(30), fc.nat(30)];
  const property = fc.asyncProperty(...asked, async (query, offset, limit) => {
    const all = (await find(query)).toSorted((a, b) => a - b);
    expect(await find(query, { offset, limit })).toEqual(all.slice(offset, offset + limit));
  });
  await fc.assert(property, { seed: 4, numRuns: 100 });
});

test('the first values of a facet are those of all, however the values are spelt and spread over segments', async () => {
  const spellings = ['a', 'A', 'á', "'", '’', '–', '-', ' ', '  ', '.', 'b', 'ß', 'ss', 'и', 'И', '1', '\u00a0'];
  const value = fc
    .array(fc.constantFrom(...spellings), { minLength: 1, maxLength: 3 })
    .map((parts) => `x${parts.join('')}y`);
  const records = fc.array(fc.array(value, { maxLength: 4 }), { minLength: 400, maxLength: 400 });
  const property = fc.asyncProperty(records, async (all) => {
    const texts = all.map((values, at) =>
      [`K: ${at % 2 ? 'odd' : 'even'}`, ...values.map((one) => `T: ${one}`)].join('\n'),
    );
    const pending = texts.slice(350).map((text, at) => [`Additions/${1000 + at}`, `${text}\n`]);
    const { relation } = await relationOf('K T*', texts.slice(0, 350), Object.fromEntries(pending));
    for (const [query, hits] of [
      ['', all],
      ['K:odd', all.filter((_, at) => at % 2)],
    ]) {
      const counts = new Map();
      for (const key of hits.flatMap((values) => [...new Set(values.map(fold))]))
        counts.set(key, (counts.get(key) ?? 0) + 1);
      const firsts = [];
      for (const limit of [0, 1, 5, 20]) firsts.push([limit, await relation.facet(query, 'T', { limit })]);
      const whole = await relation.facet(query, 'T');
      expect(new Map(whole.map(({ value, count }) => [fold(value), count]))).toEqual(counts);
      expect(whole).toHaveLength(counts.size);
      for (const [limit, first] of firsts) expect(first).toEqual(whole.slice(0, limit));
    }
  });
  await fc.assert(property, runs(8));
});

test('a facet of more values than are read at a time is the same the first time and the next', async () => {
  const tagsOf = (at) => Array.from({ length: 100 }, (_, tag) => `t${(at * 7 + tag * tag) % 311}`);
  const all = Array.from({ length: 900 }, (_, at) => tagsOf(at));
  const { relation } = await relationOf(
    'K T*',
    all.map((tags, at) => [`K: k${at % 3}`, ...tags.map((tag) => `T: ${tag}`)].join('\n')),
  );
  const counts = new Map();
  for (const tag of all.flatMap((tags, at) => (at % 3 === 1 ? [...new Set(tags)] : [])))
    counts.set(tag, (counts.get(tag) ?? 0) + 1);
  for (let time = 0; time < 2; time++) {
    expect(new Map((await relation.facet('k1', 'T')).map(({ value, count }) => [value, count]))).toEqual(counts);
  }
});
