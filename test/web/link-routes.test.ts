import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { linkedFolder } from './linked-folder.js';
import { serve } from './server.js';

const TOKEN = 'a-token-for-the-tests';
const folder = linkedFolder();

/** Gives the function that asks a server with these arguments, by default as its owner. */
function serving(...names) {
  let server: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => {
    server = await serve(folder, [...names, '--token', TOKEN]);
  });
  afterAll(() => server.stop());
  return (path, parameters = {}, headers = { authorization: `Bearer ${TOKEN}` }) =>
    server.get(`/api/relations/${path}`, parameters, { headers });
}
const titles = (records) => records.map(({ title }) => title);

describe('with the targets served', () => {
  const get = serving('works', 'people', 'terms', 'loans');
  const json = async (...asked) => (await get(...asked)).json;

  test('a relation describes where its links lead', async () => {
    expect((await json('works')).links).toMatchObject([
      { attribute: 'Maker', relation: 'people', key: 'Code', isTree: false },
      { attribute: 'Subject', relation: 'terms', key: 'Id', isTree: true },
      { attribute: 'PartOf', relation: 'works', key: 'Number', isTree: true },
    ]);
  });

  test('hits and facets carry their titles, and a broken link has none', async () => {
    const { hits, links } = await json('works/search', { q: 'Title:docks or Title:marsh', facet: 'Maker' });
    expect(hits[1].values.Maker).toEqual(['nobody']);
    expect(hits[1].links).toEqual([
      { attribute: 'Maker', key: 'nobody', relation: 'people' },
      { attribute: 'Subject', key: '21', relation: 'terms', id: 6, title: 'crane' },
      { attribute: 'PartOf', key: 'S1/2', relation: 'works', id: 3, title: 'Stable yard' },
    ]);
    expect(titles(links)).toEqual([undefined, 'Anna Vale']);
    expect((await json('loans/records/1')).links).toMatchObject([{ attribute: 'Item.Work', title: 'Sketchbook' }]);
  });

  test('attributes behind a link are columns, an order and facets', async () => {
    const asked = { q: 'has(Maker.Born)', sort: '-Maker.Born', linked: 'Maker.Born,Maker.Teacher' };
    const { hits, links } = await json('works/search', { ...asked, facet: 'Maker.Teacher' });
    expect(hits.map(({ linked }) => linked['Maker.Born'])).toEqual([['1820', '1740'], ['1775'], ['1775']]);
    const teacher = { attribute: 'Maker.Teacher', key: 'moss', relation: 'people', id: 3, title: 'Ida Moss' };
    expect(hits[1].links).toContainEqual(teacher);
    expect(links).toEqual([teacher]);
    expect((await get('works/search', { linked: 'Maker.Bron' })).status).toBe(400);
  });

  test('targets are found by key or by the starts of words, and no text is read as a query', async () => {
    const found = async (attribute, q) => (await json('works/targets', { attribute, q })).targets;
    expect(titles(await found('Maker', 'val'))).toEqual(['Anna Vale', 'Hidden Vale', 'Tom Vale']);
    expect(await found('Maker', 'vale an')).toEqual([{ id: 1, key: 'vale-a', title: 'Anna Vale', note: '1775' }]);
    expect((await found('Subject', 'crane')).map(({ note }) => note)).toEqual(['animals › birds', 'machines']);
    expect(titles(await found('PartOf', 's'))).toEqual(['Sketchbook', 'Stable yard', 'Docks', 'Marsh']);
    expect(titles(await found('Subject', '13'))).toEqual(['horse']);
    expect(await found('Maker', '')).toHaveLength(5);
    for (const text of ['"', '(', 'Name:*', 'not ida', '#1 or #2']) expect(await found('Subject', text)).toEqual([]);
    expect((await get('works/targets', { attribute: 'Title' })).status).toBe(400);
  });

  test('a record has its ancestors, its children in natural order, and who links to it', async () => {
    expect(titles((await json('works/records/4/links')).ancestors)).toEqual(['Sketchbook', 'Stable yard']);
    const { children, linkedFrom } = await json('works/records/1/links');
    expect([titles(children.records), children.total, children.below.total]).toEqual([['Stable yard', 'Marsh'], 2, 3]);
    expect(linkedFrom).toMatchObject([{ relation: 'loans', attribute: 'Item.Work', total: 1 }]);
    const [animals] = (await json('terms/records/1/links')).linkedFrom;
    expect([animals.total, animals.below.total]).toEqual([0, 2]);
    expect((await get('works/records/99/links')).status).toBe(404);
  });

  test('each count of links is what its query finds', async () => {
    let compared = 0;
    for (const name of ['works', 'people', 'terms']) {
      for (let id = 1; id <= 6; id++) {
        const { children = [], linkedFrom } = await json(`${name}/records/${id}/links`, { limit: 1 });
        for (const { relation, below = [], ...own } of [children, linkedFrom].flat()) {
          for (const { query, total } of [own, below].flat()) {
            expect((await json(`${relation}/search`, { q: query })).total, query).toBe(total);
            compared++;
          }
        }
      }
    }
    expect(compared).toBeGreaterThan(20);
  });

  test('a tree comes a level at a time, and counts a record once', async () => {
    const level = async (asked) => json('works/tree', { attribute: 'Subject', ...asked });
    const counts = async (asked) => (await level(asked)).terms.map(({ title, count }) => `${title} ${count}`);
    expect(await counts()).toEqual(['animals 2', 'machines 1']);
    expect(await counts({ under: '10' })).toEqual(['horse 2', 'birds 1']);
    expect(await counts({ under: '10', q: 'Title:yard' })).toEqual(['horse 1']);
    expect((await level({ pathTo: 'Birds' })).paths).toEqual([{ name: 'Birds', keys: ['10', '11'] }]);
    expect(await level({ limit: 1 })).toMatchObject({ total: 2, terms: [{ key: '10', hasChildren: true }] });
  });

  test('a file is sent to be saved, never to be shown', async () => {
    expect((await json('works/records/1')).files.map(({ size }) => size)).toEqual([25, undefined, 9]);
    const { bytes, headers } = await get('works/records/1/file', { path: 'deeds/gift (ä).html' });
    expect(String(bytes)).toBe('<script>alert(1)</script>');
    expect(headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'x-content-type-options': 'nosniff',
      'content-disposition': `attachment; filename="gift____.html"; filename*=UTF-8''gift%20%28%C3%A4%29.html`,
    });
  });

  test.each([
    [1, 'deeds/unnamed.txt'],
    [1, 'deeds/lost.pdf'],
    [1, 'Stable'],
    [2, 'deeds/worth.txt'],
    [4, '../people/Stable'],
  ])('record %i gives no file %s', async (id, path) => {
    expect((await get(`works/records/${id}/file`, { path })).status).toBe(404);
  });

  test('a visitor gets nothing private by a link or a file', async () => {
    const visit = (path, parameters) => get(path, parameters, {});
    expect((await get('works/records/1/file', { path: 'deeds/worth.txt' })).status).toBe(200);
    expect((await visit('works/records/1/file', { path: 'deeds/worth.txt' })).status).toBe(404);
    expect((await visit('works/search', { linked: 'Maker.Phone' })).status).toBe(400);
    expect((await visit('people/records/4/links')).status).toBe(404);
    const seen = await Promise.all([
      visit('works'),
      visit('loans'),
      visit('works/search', { facet: 'Maker', linked: 'Maker.Name' }),
      visit('works/targets', { attribute: 'Maker' }),
      visit('works/tree', { attribute: 'Maker' }),
      visit('works/records/1'),
    ]);
    expect(seen.map(({ status }) => status)).toEqual(seen.map(() => 200));
    const all = seen.map(({ bytes }) => bytes).join();
    expect(all).toContain('Anna Vale');
    expect(all).not.toMatch(/Hidden|secret|Phone|Valuation|worth/i);
  });
});

describe('without them', () => {
  const get = serving('works');

  test('a link stays a key, and nothing of the other relations is told', async () => {
    expect((await get('works')).json.links.map(({ attribute }) => attribute)).toEqual(['PartOf']);
    expect((await get('works/records/1')).json.links).toEqual([]);
    expect((await get('works/records/1/links')).json.linkedFrom).toEqual([]);
    expect((await get('works/targets', { attribute: 'Maker' })).status).toBe(404);
    expect((await get('works/tree', { attribute: 'Subject' })).status).toBe(404);
    expect((await get('works/search', { linked: 'Maker.Born' })).status).toBe(400);
  });
});

test('the server says which targets it was not given', async () => {
  const server = await serve(folder, ['works', 'terms']);
  await server.stop();
  expect(server.printed.stderr.match(/\w+ of works links to \w+, which is not served/g)).toEqual([
    'Maker of works links to people, which is not served',
  ]);
});
