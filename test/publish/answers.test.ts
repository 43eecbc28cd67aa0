// A site gives the answers of the public view, whatever pieces its arrays are cut into.
import { cpSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { fromPlanes, toPlanes } from '../../src/reading/packing.js';
import { patchworks } from '../pictures/gallery.js';
import { modelWith, newMachine, qdb } from '../pictures/neural/machine.js';
import { furnish, PICTURES, privateContent, publicContent } from '../private/twins.js';
import { runs } from '../support/runs.js';
import { scratch } from '../support/scratch.js';
import { openPublished, publish } from './support.js';

/** All that a page says, or why it is refused. */
function answer(relation, query, options) {
  const plain = (hit) => ({ ...hit, text: hit.text, version: hit.version, record: hit.record });
  return relation.page(query, { highlight: true, ...options }).then(
    (page) => ({ ...page, hits: page.hits.map(plain) }),
    (error) => error.message,
  );
}

/** Each query finds the site as a new visitor does. */
async function expectSameAnswers(folder, name, asked) {
  const view = await Relation.open(join(folder, name), { public: true });
  onTestFinished(() => view.close());
  for (const [query, options] of asked) {
    const expected = await answer(view, query, options);
    expect(expected, query).toHaveProperty('total');
    expect(await answer(await openPublished(join(folder, 'site'), name), query, options), query).toEqual(expected);
  }
}

test('numbers come back from their planes', () => {
  const pieces = fc.uint8Array({ size: 'medium' }).map((bytes) => bytes.slice(0, bytes.length & ~7));
  const property = fc.property(pieces, fc.constantFrom(1, 2, 4, 8), fc.boolean(), (bytes, width, differences) => {
    const how = [width, differences && width < 8] as const;
    expect(fromPlanes(toPlanes(bytes, ...how), ...how)).toEqual(bytes);
  });
  fc.assert(property, runs(200));
});

test('links, trees and pictures', async () => {
  const folder = mkdirSync(join(scratch(PICTURES), 'museum'), { recursive: true });
  const [[shown, secrets]] = fc.sample(fc.tuple(publicContent, privateContent), { numRuns: 1, seed: 5 });
  await furnish(folder, shown, secrets);
  publish(folder, 'works', 'people', 'donors', '-o', 'site');
  const queries = [
    ...['', 'harbour', 'harbur', 'not storm', 'Year<1793', 'has(Maker)', 'Maker:vale', 'Maker(Born<1793)', 'under:w1'],
    ...['like(#1)', 'like(#3, texture, top=2)', 'color(red)', 'color(gold, average)', 'draw("D4,4:R0,0,2,4,0,0,255")'],
  ];
  const options = { facets: ['Year', 'Maker', 'Maker.Born'] };
  await expectSameAnswers(folder, 'works', [
    ...queries.map((query) => [query, options]),
    ['', { sort: ['-Maker.Born'] }],
  ]);
  await expectSameAnswers(folder, 'people', [['linked:works(Year>0)']]);

  const works = await openPublished(join(folder, 'site'), 'works');
  expect((await works.target('Maker')).name).toBe('people');
  expect(await answer(works, 'like(#2)')).toContain('There is no record 2');
  for (const query of ['like(#1, shape)', 'like(#1, box="0,0,5,5")', 'contains:#1']) {
    expect(await answer(works, query)).toContain('A published site cannot analyse pictures');
  }
}, 120_000);

test('regions, pages, dates, a missing picture, and a relation with no records', async () => {
  const page = (background) =>
    sharp({ create: { width: 40, height: 30, channels: 3, background } })
      .png()
      .toBuffer();
  const pages = await Promise.all(['red', 'blue', 'green'].map(page));
  const folder = scratch({
    'scans/Schema': 'Language = "english"\nTitle Made type date Scan ( Image type image Part type region * )*\n',
    'scans/Stable': [
      '%0 V 3\nTitle: Boats\nMade: early spring 1820\nScan:\n  Image: book.tif\n',
      '%0 V 900\nTitle: A boat\nMade: 1901\nScan:\n  Image: gone.png\nScan:\n  Image: blue.png\n  Part: sky 0,0,10,10\n',
    ].join('\n'),
    'scans/book.tif': await sharp(pages, { join: { animated: true } })
      .tiff()
      .toBuffer(),
    'scans/blue.png': pages[1],
    'empty/Schema': 'Title Image type image\n',
    'empty/Stable': '',
  });
  expect(publish(folder, 'scans', 'empty', '-o', 'site').stderr).toMatch(/left out of record 900: gone.png/);
  const queries = ['boat', 'Made<1850', 'color(green)', 'like(#3, page=2)', 'like(#900/sky)', 'Part:like(#900.2)'];
  await expectSameAnswers(
    folder,
    'scans',
    queries.map((query) => [query]),
  );
  await expectSameAnswers(folder, 'empty', [[''], ['boat'], ['color(red)']]);
}, 120_000);

test('a learned feature leads the blend there too, with no model', async () => {
  await newMachine({ runtime: true });
  expect((await qdb('model', 'install', modelWith())).status).toBe(0);
  const relation = await patchworks(6, 'Title Image type image features "texture neural"');
  const [folder, name] = [scratch(), basename(relation)];
  cpSync(relation, join(folder, name), { recursive: true });
  publish(folder, name, '-o', 'site', '--picture-size', '32');
  await expectSameAnswers(folder, name, [['like(#1)'], ['like(#2, neural)'], ['color(red)']]);
});

test('a large relation, of which a search fetches little, in few round trips', async () => {
  let state = 7;
  const below = (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) ** 2 * bound);
  };
  const word = () => `w${[...String(below(9000))].map((digit) => 'abcdefghij'[digit]).join('')}`;
  const records = Array.from({ length: 12_000 }, (_, at) => {
    const title = Array.from({ length: 2 + below(9) }, word).join(' ');
    return `%0 V ${at * 2 + 1}\nTitle: ${title}\nYear: ${1700 + below(300)}\nKind: ${word()}\nKind: ${word()}\n`;
  });
  const folder = scratch({ 'big/Schema': 'Title Year type integer Kind*\n', 'big/Stable': records.join('\n') });
  publish(folder, 'big', '-o', 'site');
  const queries = [
    'wa',
    'wbf',
    'wbf or wcd',
    'wa not wb',
    'wbc*',
    'Title:wc',
    '"wa wb"',
    'wbfz',
    '/wb.d/',
    'Year:1750..1760',
  ];
  const sorts = [[], ['relevance'], ['-Title']];
  const asked = queries.map((query, at) => [query, { limit: 20, sort: sorts[at % 3], facets: at % 2 ? ['Kind'] : [] }]);
  await expectSameAnswers(folder, 'big', [...asked, ...queries.map((query) => [query, { limit: 20, sort: sorts[1] }])]);

  const site = await openPublished(join(folder, 'site'), 'big');
  expect(await site.search('wbf', { limit: 20, sort: ['relevance'] })).toHaveLength(20);
  expect(site.traffic.bytes).toBeLessThan(records.join('\n').length / 6);
  expect(site.traffic.rounds).toBeLessThanOrEqual(12);
  await site.facet('', 'Title', { limit: 5 });
  expect(site.traffic.rounds).toBeLessThanOrEqual(32);
}, 120_000);
