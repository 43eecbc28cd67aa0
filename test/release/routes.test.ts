import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { root } from '../support/scratch.js';
import { linkedFolder } from '../web/linked-folder.js';
import { serve, sharedFolder } from '../web/server.js';
import { BROKEN, expectPromised, STORED, storedCopy } from './support.js';

const server = await serve(storedCopy(sharedFolder({})), ['museum']);
afterAll(() => server.stop());

const [number, text, list] = [expect.any(Number), expect.any(String), expect.any(Array)];
const including = (shape) => expect.arrayContaining([expect.objectContaining(shape)]);
const ofType = (type) => ({ status: 200, headers: { 'content-type': expect.stringContaining(type) } });
const failure = (status, code, more) => ({ status, json: { error: { code, message: text, ...more } } });

const ask = (method, path, body) => server.ask(method, path.replace('…', '/api/relations/museum'), { body });
const picture = readFileSync(join(STORED, 'museum/pictures/red-blue.png'));
const { key } = (await ask('POST', '…/uploads', picture)).json;
const versionOf = async (id) => (await ask('GET', `…/records/${id}`)).json.version;
const SEARCH = `q=Image:like(%22mine%22)&upload=${key}:mine&sort=Title&offset=0&limit=1`;

const HARBOUR = {
  id: 1,
  version: text,
  values: {
    Title: 'Harbour at Dusk',
    Count: '9007199254740993',
    Subject: ['sea', 'boat, sailing'],
    Loan: { Due: text },
  },
  pictures: [
    {
      attribute: 'Image',
      path: 'pictures/red-blue.png',
      version: text,
      regions: [
        { attribute: 'Part', name: 'left', box: { x: 0, y: 0, width: 32, height: 32 } },
        { attribute: 'Part', name: 'right half', mask: 'masks/right.png' },
      ],
    },
    { attribute: 'Back.Scan' },
  ],
};

const CHANGE_OF_COUNT = {
  operation: 2,
  time: text,
  user: text,
  command: 'web',
  added: 0,
  changed: 1,
  deleted: 0,
  schemaChanged: false,
  stands: true,
  changes: [
    {
      id: 2,
      kind: 'changed',
      values: { Count: '4' },
      attributes: including({ attribute: 'Count', before: list, after: ['4'] }),
      lines: [],
    },
  ],
};

/** Each route as the manual heads it; a request with every parameter, of which an unknown one is refused; the answer. */
const ROUTES = [
  ['GET /api/relations', '/api/relations', { json: { relations: ['museum'], writing: 'allowed' } }],
  [
    'GET …',
    '…',
    {
      json: {
        name: 'museum',
        records: number,
        schema: {
          text,
          dateFormat: '%d %B %Y',
          dateOrder: 'dmy',
          attributes: including({
            name: 'Title',
            type: 'string',
            repeats: false,
            verboseName: text,
            aliases: list,
            defaultValues: [],
            excluded: false,
            required: true,
            unique: false,
            children: [],
          }),
        },
        features: including({ name: 'texture', version: number, kept: true, weight: number }),
        formats: expect.arrayContaining(['csv', 'xlsx']),
        reports: including({ name: 'formats', description: text, mediaType: 'text/plain', own: true }),
        layout: { caption: list, columns: list, facets: list },
      },
    },
  ],
  [
    'GET …/search',
    `…/search?${SEARCH}`,
    { json: { total: number, ranked: true, hits: [{ ...HARBOUR, distance: 0 }] } },
  ],
  [
    'GET …/search',
    '…/search?q=dusk&facet=Subject&facetLimit=1',
    {
      json: {
        total: 1,
        ranked: false,
        hits: [{ highlights: [{ attribute: 'Title', position: 0, start: 11, end: 15 }] }],
        facets: { Subject: [{ value: text, count: 1 }] },
      },
    },
  ],
  [
    'GET …/report',
    `…/report?template=list&${SEARCH}&print=Title&groupBy=Type&total=Price&var=heading=All`,
    ofType('text/html'),
  ],
  ['GET …/report', '…/report?template=note&q=dusk', ofType('application/zip')],
  ['GET …/export', `…/export?format=json&${SEARCH}`, { json: [{ _id: 1, Title: 'Harbour at Dusk' }] }],
  ['GET …/export', '…/export', ofType('text/csv')],
  ['GET …/export', '…/export?format=json&q=dusk&print=Title', { json: [{ Title: 'Harbour at Dusk' }] }],
  [
    'GET …/facet',
    `…/facet?attribute=Subject&q=dusk&upload=${key}:mine&find=sail&limit=1`,
    { json: { total: 1, values: [{ value: 'boat, sailing', count: 1 }] } },
  ],
  [
    'GET …/histogram',
    `…/histogram?attribute=Price&q=*&upload=${key}:mine`,
    { json: { bars: including({ from: text, to: text, count: number }) } },
  ],
  ['GET …/records/:id', '…/records/1', { json: { ...HARBOUR, text: expect.stringMatching(/^%0 V 1\n/) } }],
  [
    'GET …/sample',
    '…/sample?limit=1&seed=1',
    { json: { hits: [{ id: number, version: text, values: {}, pictures: list }] } },
  ],
  [
    'GET …/searches',
    '…/searches',
    { json: { searches: including({ name: 'At sea', query: text, sort: list, columns: list }) } },
  ],
  ['GET …/progress', '…/progress', { json: { progress: null } }],
  ['GET …/records/:id/pictures/:picture', '…/records/1/pictures/1?size=large&version=1&mask=2', ofType('image/webp')],
  ['GET …/records/:id/pictures/:picture', '…/records/1/pictures/2?size=medium', ofType('image/webp')],
  ['GET …/records/:id/pictures/:picture/size', '…/records/1/pictures/1/size', { json: { width: 64, height: 32 } }],
  [
    'GET …/records/:id/pictures/:picture/pages/:page',
    '…/records/1/pictures/1/pages/1?size=small',
    ofType('image/webp'),
  ],
  [
    'GET …/records/:id/pictures/:picture/iiif/info.json',
    '…/records/1/pictures/1/iiif/info.json',
    { json: { type: 'ImageService3', profile: 'level2', width: 64, height: 32 } },
  ],
  [
    'GET …/records/:id/pictures/:picture/iiif/:region/:size/:rotation/:file',
    '…/records/1/pictures/1/iiif/full/max/0/default.jpg?version=1',
    ofType('image/jpeg'),
  ],
  [
    'GET …/records/:id/manifest',
    '…/records/1/manifest',
    { json: { type: 'Manifest', items: including({ width: 64 }) } },
  ],
  ['POST …/uploads', '…/uploads?name=mine.png', { status: 201, json: { key, width: 64, height: 32 } }, picture],
  ['GET …/uploads/:key', `…/uploads/${key}?size=small`, ofType('image/webp')],
  ['GET …/uploads/:key/size', `…/uploads/${key}/size`, { json: { width: 64, height: 32 } }],
  ['POST …/pictures', `…/pictures?upload=${key}&name=copy.png`, { status: 201, json: { path: 'uploads/copy.png' } }],
  [
    'POST …/records',
    '…/records',
    { status: 201, json: { id: 25, version: text, values: { Type: 'print' }, pictures: list, text } },
    { values: { Title: 'Copy', Image: 'pictures/red-blue.png' } },
  ],
  // It finds the record that was just added.
  [
    'GET …/duplicates',
    '…/duplicates?limit=1&offset=0',
    { json: { total: 1, groups: [{ size: 2, members: [{ record: HARBOUR, picture: 1 }, {}] }] } },
  ],
  ['POST …/duplicates/different', '…/duplicates/different', { status: 204 }, { sets: [['a.jpg', 'b.jpg']] }],
  [
    'GET …/duplicates',
    '…/duplicates',
    {
      json: {
        groups: [
          { members: including({ name: text, file: { width: 64, height: 32, bytes: number }, differsFrom: [] }) },
        ],
        leftOut: { total: number, pictures: list },
        different: [['a.jpg', 'b.jpg']],
      },
    },
  ],
  ['POST …/duplicates/alike', '…/duplicates/alike', { status: 204 }, { sets: [['a.jpg', 'b.jpg']] }],
  [
    'POST …/duplicates/keep',
    '…/duplicates/keep',
    failure(409, 'conflict'),
    {
      keep: { id: 1, version: 'old', picture: 1 },
      remove: [{ id: 25, version: 'old', picture: 1 }],
      records: 'combine',
      into: 1,
    },
  ],
  [
    'PATCH …/records/:id',
    `…/records/2?version=${await versionOf(2)}`,
    { json: { id: 2, version: text, values: { Count: '4' } } },
    { values: { Count: 4, Notes: null } },
  ],
  ['DELETE …/records/:id', `…/records/9?version=${await versionOf(9)}`, { status: 204 }],
  [
    'POST …/searches',
    '…/searches',
    { status: 204 },
    { name: 'New', query: 'sea', sort: ['Title'], columns: ['Title'] },
  ],
  ['DELETE …/searches', '…/searches?name=Everything', { status: 204 }],
  // The addition, the change and the deletion above are operations 1 to 3.
  [
    'GET …/history',
    '…/history?limit=1&offset=1',
    { json: { total: 3, operations: [CHANGE_OF_COUNT], warnings: list } },
  ],
  ['GET …/history/:operation', '…/history/2?limit=1&offset=0', { json: CHANGE_OF_COUNT }],
  [
    'GET …/records/:id/history',
    '…/records/2/history?limit=1&offset=0',
    { json: { total: 1, operations: [CHANGE_OF_COUNT], warnings: list } },
  ],
  [
    'GET …/deleted',
    '…/deleted?limit=1&offset=0',
    { json: { records: [{ id: 9, values: {}, text, deletedBy: { operation: 3, time: text } }], more: false } },
  ],
  [
    'POST …/history/:operation/undo',
    '…/history/2/undo',
    {
      headers: { 'qdb-operation': '4' },
      json: { action: 'undo', added: 0, changed: 1, deleted: 0, id: 2, schemaChanged: false, warnings: list },
    },
  ],
  ['POST …/deleted/:id/restore', '…/deleted/9/restore', { json: { id: 9, version: text, values: {}, text } }],
  ['GET …/forms/:id', '…/forms/1', { json: { ...HARBOUR, text } }],
  [
    'POST …/forms',
    '…/forms',
    { json: { id: number, record: { values: { Title: 'Form' } }, paths: {}, merged: false, warnings: list } },
    { key: 'attempt-1', schema: (await ask('GET', '…')).json.schema.text, values: { Title: 'Form' } },
  ],
  ['POST …/documents', '…/documents', { status: 201, json: { key: text } }, Buffer.from('A deed')],
  [
    'POST …/photographs',
    '…/photographs',
    failure(400, 'usage'),
    { folder: 'trip', files: [{ key, path: 'no picture.txt' }] },
  ],
  ['POST /api/lock', '/api/lock', { status: 204 }],

  ['GET …/search', '…/search?q=Titel:x', failure(400, 'query', { span: { start: 0, end: 5 } })],
  ['GET …/search', '…/search?nothing=1', failure(400, 'usage')],
  ['GET …/records/:id', '…/records/99', failure(404, 'not-found')],
  ['DELETE …/records/:id', '…/records/1?version=old', failure(409, 'conflict')],
  [
    'POST …/records',
    '…/records',
    failure(422, 'data', { problems: [{ attribute: 'Title', message: text }] }),
    { values: { Count: 1 } },
  ],
  [
    'POST …/batch/preview',
    `…/batch/preview?q=%231&upload=${key}:mine`,
    {
      json: { changed: 1, deleted: 0, elsewhere: 0, mark: text, changes: [{ id: 1, attributes: list }], warnings: [] },
    },
    { replace: { in: 'Title', find: 'dusk', with: 'Dawn', regex: true, ignoreCase: true } },
  ],
  ['POST …/batch', '…/batch?mark=0', failure(409, 'conflict'), { ids: [1], assign: ['Count=7'] }],
  ['GET …/spellings', '…/spellings?attribute=Title&q=*&limit=1&offset=0', { json: { total: number, groups: list } }],
  ['GET …/entered-twice', '…/entered-twice?by=Title&q=*&limit=1&offset=0', { json: { total: number, groups: list } }],
].map(([route, path, answer, body]) => ({ route, path, body, answer: { status: 200, ...answer } }));

test.each(ROUTES)('$route answers $answer.status in the released shape', async ({ route, path, answer, body }) => {
  const { status, headers, json } = await ask(route.split(' ')[0], path, body);
  expect({ status, headers, json }, BROKEN).toMatchObject(answer);
});

const target = { id: number, key: text, title: text };
const link = { attribute: text, relation: text, ...target };
const linking = { relation: text, attribute: text, label: text, total: number, records: [target], query: text };

/** As `ROUTES`, for those that need links or files. */
const LINK_ROUTES = [
  ['GET …', '', { json: { links: including({ attribute: 'Maker', relation: 'people', key: 'Code', isTree: false }) } }],
  [
    'GET …/search',
    '/search?q=Title:marsh&linked=Maker.Born&facet=Maker',
    { json: { hits: [{ links: including(link), linked: { 'Maker.Born': ['1775'] } }], links: [link] } },
  ],
  ['GET …/records/:id', '/records/1', { json: { files: including({ attribute: 'Deed', path: text, size: number }) } }],
  [
    'GET …/records/:id/links',
    '/records/1/links?limit=1',
    {
      json: {
        ancestors: [],
        children: { ...linking, below: { total: 3, query: text } },
        linkedFrom: [linking],
        warnings: [],
      },
    },
  ],
  [
    'GET …/targets',
    '/targets?attribute=Maker&q=vale&limit=1',
    { json: { total: 3, targets: [{ ...target, note: text }] } },
  ],
  [
    'GET …/tree',
    '/tree?attribute=Subject&q=*&under=10&pathTo=13&limit=1',
    { json: { total: 2, terms: [{ ...target, count: 2, hasChildren: false }], paths: [{ name: '13', keys: list }] } },
  ],
  ['GET …/records/:id/file', '/records/1/file?path=deeds/worth.txt', ofType('application/octet-stream')],
].map(([route, path, answer]) => ({ route, path, answer: { status: 200, ...answer } }));

const linked = await serve(linkedFolder(), ['works', 'people', 'terms', 'loans']);
afterAll(() => linked.stop());

test.each(LINK_ROUTES)('$route answers in the released shape where there are links', async ({ path, answer }) => {
  const { status, headers, json } = await linked.ask('GET', `/api/relations/works${path}`);
  expect({ status, headers, json }, BROKEN).toMatchObject(answer);
});

test('those are all the routes of the manual', () => {
  const headings = readFileSync(join(root, 'docs/api.md'), 'utf8').match(/(?<=^### `).*(?=`$)/gm);
  expectPromised(
    headings,
    [...ROUTES, ...LINK_ROUTES].map(({ route }) => route),
  );
});

test.each([
  '/',
  '/museum',
  '/museum/1',
  '/museum/1/edit',
  '/museum/new',
  '/museum/duplicates',
  '/museum/spellings',
  '/museum/entered-twice',
  '/museum/history',
  '/museum/deleted',
  '/museum/1/history',
])('a bookmark of %s gets the app', async (path) => {
  expect(await ask('GET', path), BROKEN).toMatchObject(ofType('text/html'));
});
