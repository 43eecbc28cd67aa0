import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fastify from 'fastify';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { root, run } from '../support/scratch.js';
import { halves, serve, sharedFolder } from './server.js';

const folder = sharedFolder({}, 'flags', 'library');
const server = await serve(folder, ['flags', 'library']);
afterAll(() => server.stop());
const { ask, get } = server;

const FLAGS = '/api/relations/flags';
const BOOKS = '/api/relations/library';
const idsOf = ({ json }) => json.hits.map(({ id }) => id).join(' ');
const inShell = (...args) => run('qdb', args, { cwd: folder }).stdout;

describe('reading', () => {
  test('the server prints its address, and lists and describes its relations', async () => {
    expect(server.printed.stdout).toMatch(
      /^Serving flags \(\d+ records\), library \(.*\) at http:\/\/127\.0\.0\.1:\d+\//,
    );
    expect((await get('/api/relations')).json).toEqual({
      relations: ['flags', 'library'],
      writing: 'allowed',
      history: 'allowed',
    });
    const { layout, schema, formats } = (await get(BOOKS)).json;
    expect(layout.caption).toEqual(['Title', 'Author.Name', 'Published']);
    expect(layout.facets).toContain('Subject');
    expect(schema.attributes[1]).toMatchObject({ name: 'Author', type: 'group', repeats: true });
    expect(formats).toContain('xlsx');
  });

  test.each([
    [{ q: 'africa and like(#1)', limit: '5' }, ['--limit', '5']],
    [{ q: 'star', sort: '-Adopted,Name', limit: '1000' }, ['--sort', '-Adopted,Name']],
  ])('a search for %j answers as the command does', async (parameters, flags) => {
    const numbers = inShell('search', 'flags', parameters.q, '--format', 'numbers', ...flags);
    expect(`${idsOf(await get(`${FLAGS}/search`, parameters))}\n`).toBe(numbers);
  });

  test('warnings and suggestions come with their own answer, and stay out of the log', async () => {
    const q = 'Name>1900 crescnt';
    const { json } = await get(`${FLAGS}/search`, { q });
    expect(json.warnings).toEqual([expect.stringContaining('Name is text')]);
    expect(json.suggestions).toMatchObject([{ typed: 'crescnt', query: 'Name>1900 crescent' }]);
    for (const [route, more] of [['export'], ['report', { template: 'list' }]]) {
      const { headers } = await get(`${FLAGS}/${route}`, { q, ...more });
      expect(new URLSearchParams(headers['qdb-warnings']).get('warning')).toBe(json.warnings[0]);
    }
    expect((await get(`${FLAGS}/search`, { q: 'star' })).json).toMatchObject({ warnings: [], suggestions: [] });
    expect(server.printed.stderr).not.toContain('Name is text');
  });

  test('a page has its total, facets and highlights', async () => {
    const { json } = await get(`${FLAGS}/search`, { q: 'Name:austr*', offset: 1, facet: 'Colour', facetLimit: 2 });
    expect(json).toMatchObject({ total: 2, ranked: false, hits: [{ id: 3, values: { Name: 'Austria' } }] });
    expect(json.facets.Colour).toEqual(['red', 'white'].map((value) => ({ value, count: 2 })));
    expect(json.hits[0].highlights).toEqual([{ attribute: 'Name', position: 0, start: 0, end: 7 }]);
  });

  test('a sample is the library’s', async () => {
    const numbers = inShell('sample', 'flags', '-n', '6', '--format', 'numbers');
    expect(`${idsOf(await get(`${FLAGS}/sample`, { limit: 6 }))}\n`).toBe(numbers);
  });

  test('a download for editing is what --for-editing writes', async () => {
    const { bytes } = await get(`${BOOKS}/export`, { q: 'novel', forEditing: 'true' });
    expect(bytes.toString()).toBe(inShell('export', 'library', 'novel', '--for-editing'));
    expect(bytes.toString()).toContain('_id,_version,');
  });

  test('a download is what qdb export writes', async () => {
    const { bytes, headers } = await get(`${BOOKS}/export`, { q: 'novel', format: 'jsonl' });
    expect(bytes.toString()).toBe(inShell('export', 'library', 'novel', '--format', 'jsonl'));
    expect(headers['content-disposition']).toContain('attachment; filename="library.jsonl"');
    for (const format of (await get(BOOKS)).json.formats) {
      const { status, bytes } = await get(`${BOOKS}/export`, { format });
      expect([format, status, bytes.length > 1000]).toEqual([format, 200, true]);
    }
  });

  test('a picture comes as WebP, and may be kept only under its version', async () => {
    const [{ version }] = (await get(`${FLAGS}/records/1`)).json.pictures;
    const { bytes, headers } = await get(`${FLAGS}/records/1/pictures/1`, { size: 'small', version });
    expect(await sharp(bytes).metadata()).toMatchObject({ format: 'webp', width: 160 });
    expect(headers['cache-control']).toContain('immutable');
    expect((await get(`${FLAGS}/records/1/pictures/1`)).headers['cache-control']).toBe('no-store');
    expect((await get(`${FLAGS}/records/1/pictures/1/size`)).json).toEqual({ width: 600, height: 400 });
  });

  test('an uploaded picture can be named in a query', async () => {
    const body = readFileSync(join(folder, 'flags/pictures/austria.svg'));
    const { status, json } = await ask('POST', `${FLAGS}/uploads`, { body });
    expect([status, json.width]).toEqual([201, 600]);
    const found = await get(`${FLAGS}/search`, { q: 'like("a: b.svg")', upload: `${json.key}:a: b.svg` });
    expect(found.json.hits[0]).toMatchObject({ id: 3, distance: 0 });
  });

  test('a mistake in a query comes with its place', async () => {
    const { status, json } = await get(`${BOOKS}/search`, { q: 'sea Titel:x' });
    expect([status, json.error.code, json.error.span]).toEqual([400, 'query', { start: 4, end: 9 }]);
  });

  test.each([
    [`${BOOKS}/search?limt=5`, 400, 'Did you mean "limit"?'],
    [`${BOOKS}/search?limit=-1`, 400, 'whole number up to 1000'],
    [`${BOOKS}/search?q=a&q=b`, 400, 'given twice'],
    [`${BOOKS}/search?sort=Nothing`, 400, 'Unknown attribute'],
    [`${BOOKS}/export?format=constructor`, 400, 'must be one of csv'],
    [`${BOOKS}/export?q=(`, 400, 'bracket'],
    [`${BOOKS}/sample`, 400, 'needs pictures'],
    [`${BOOKS}/records/x`, 400, 'whole number'],
    [`${BOOKS}/records/%ff`, 400, 'not a valid url'],
    [`${BOOKS}/records/999`, 404, 'no record 999'],
    [`${FLAGS}/records/1/pictures/2`, 404, 'no picture 2'],
    [`${FLAGS}/search?upload=abc:a.png`, 404, 'Upload it again'],
    ['/api/relations/flag/search', 404, 'Did you mean "flags"?'],
    ['/api/nothing', 404, 'nothing at this address'],
  ])('%s is refused with %i and a message', async (path, status, message) => {
    expect(await ask('GET', path)).toMatchObject({
      status,
      json: { error: { message: expect.stringContaining(message) } },
    });
  });
});

describe('writing', () => {
  const add = (values, relation = BOOKS) => ask('POST', `${relation}/records`, { body: { values } });
  const change = ({ id, version }, values) =>
    ask('PATCH', `${BOOKS}/records/${id}?version=${version}`, { body: { values } });

  test('a record is added with its defaults, changed and deleted, each time against the version that was read', async () => {
    const added = await add({ Title: 'Dusk\n%0 V 1', Author: [{ Name: 'Ann Vale' }] });
    expect(added).toMatchObject({ status: 201, json: { values: { Title: 'Dusk\n%0 V 1', Language: 'English' } } });
    const changed = await change(added.json, { Title: 'Dawn', Author: null });
    expect(changed.json.values).toEqual({ Title: 'Dawn', Language: 'English' });

    const path = `${BOOKS}/records/${added.json.id}`;
    expect((await change(added.json, { Title: 'Noon' })).status).toBe(409);
    expect((await ask('DELETE', `${path}?version=${added.json.version}`)).status).toBe(409);
    expect((await ask('DELETE', path)).json.error.message).toBe('The parameter version is required.');
    expect(inShell('search', 'library', `#${added.json.id}`)).toContain('Title: Dawn\n');
    expect((await ask('DELETE', `${path}?version=${changed.json.version}`)).status).toBe(204);
    expect((await get(path)).status).toBe(404);
  });

  test('a refused record names each attribute at fault', async () => {
    const { status, json } = await add({ Author: { Name: 'A', Born: '18O5' } });
    expect([status, json.error.problems.map(({ attribute }) => attribute)]).toEqual([422, ['Title', 'Author.Born']]);
  });

  test.each([
    ['{"values": ', 400],
    ['[]', 400],
    ['{}', 422],
    ['{"values": {"Title": 9007199254740993}}', 400],
    ['{"values": {"Title": "a", "__proto__": {"x": 1}}}', 422],
    [Buffer.from('{"values": {"Title": "\xe9"}}', 'latin1'), 400],
  ])('the body %s is refused with %i', async (body, status) => {
    expect((await ask('POST', `${BOOKS}/records`, { body })).status).toBe(status);
  });

  test('a hand edit shows on the next request, and is not overwritten', async () => {
    const read = (await get(`${BOOKS}/records/1`)).json;
    const stable = join(folder, 'library/Stable');
    writeFileSync(stable, readFileSync(stable, 'utf8').replace('Prejudice', 'Porridge!'));
    appendFileSync(join(folder, 'library/Schema'), '\nShelf\n');
    expect(idsOf(await get(`${BOOKS}/search`, { q: 'porridge' }))).toBe('1');
    expect((await get(BOOKS)).json.schema.attributes.at(-1).name).toBe('Shelf');
    expect((await change(read, { Language: 'Latin' })).status).toBe(409);
  });

  test('an upload is stored for a record, and then found among the duplicates', async () => {
    const body = readFileSync(join(folder, 'flags/pictures/algeria.svg'));
    const { key } = (await ask('POST', `${FLAGS}/uploads`, { body })).json;
    const { path } = (await ask('POST', `${FLAGS}/pictures?upload=${key}&name=copy.svg`)).json;
    expect(readFileSync(join(folder, 'flags', path)).equals(body)).toBe(true);
    const { id } = (await add({ Name: 'Copy', Image: path }, FLAGS)).json;
    const { groups } = (await get(`${FLAGS}/duplicates`)).json;
    expect(groups.map(({ members }) => members.map(({ record }) => record.id))).toContainEqual([1, id]);
  });

  test('what is no picture cannot be uploaded', async () => {
    for (const body of [Buffer.from('<html>'), Buffer.alloc(0), (await halves('red', 'blue')).subarray(0, 60)]) {
      const { status, json } = await ask('POST', `${FLAGS}/uploads?name=a.png`, { body });
      expect([status, json.error.message]).toEqual([422, expect.stringMatching(/^a\.png: /)]);
    }
  });

  test('searches are saved, listed and deleted', async () => {
    const search = { name: '../Sea', query: 'sea', sort: ['-Published'], columns: [] };
    expect((await ask('POST', `${BOOKS}/searches`, { body: search })).status).toBe(204);
    expect((await get(`${BOOKS}/searches`)).json).toEqual({ searches: [search] });
    expect((await ask('POST', `${BOOKS}/searches`, { body: { name: {} } })).status).toBe(422);
    expect((await ask('DELETE', `${BOOKS}/searches?name=../Sea`)).status).toBe(204);
    expect((await get(`${BOOKS}/searches`)).json).toEqual({ searches: [] });
  });
});

test('docs/api.md has a heading for each route, and for no other', async () => {
  const [app, found] = [fastify({ exposeHeadRoutes: false }), new Set()];
  app.addHook('onRoute', ({ method, url }) => {
    // A page and an upload answer as a picture does, which the manual says once.
    const path = url
      .replace(/\/pages\/:page(?=\/)/, '')
      .replace(/\/uploads\/:key(?=\/iiif)/, '/records/:id/pictures/:picture')
      .replace(/\/iiif$/, '/iiif/info.json');
    if (method !== 'OPTIONS') found.add(`${method} ${path.replace('/api/relations/:relation', '…')}`);
  });
  for (const name of readdirSync(join(root, 'src/web/server'))) {
    if (!name.endsWith('-routes.ts') || name === 'page-routes.ts') continue;
    const module = await import(join(root, 'src/web/server', name));
    module[Object.keys(module).find((name) => /^add\w+Routes$/.test(name))](app, {});
  }
  await app.ready();
  const routes = [...found];
  const manual = readFileSync(join(root, 'docs/api.md'), 'utf8');
  expect([...manual.matchAll(/^### `(.*)`/gm)].map(([, route]) => route).sort()).toEqual(routes.sort());
  expect(routes).toContain('GET …/search');
});

test('the server has met nothing unforeseen, and stops when told to', async () => {
  expect([await server.stop(), server.printed.stderr]).toEqual([0, '']);
});
