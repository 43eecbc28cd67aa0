// Relations that differ only in what is private give the same bytes from every public command and route.

import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import fc from 'fast-check';
import glob from 'fast-glob';
import { expect, onTestFinished, test } from 'vitest';
import yauzl from 'yauzl';
import { EXPORT_FORMATS } from '../../src/exchange/library.js';
import { SHARED_ROUTES } from '../../src/web/routes/shared-routes.js';
import { cut } from '../pictures/details/collages.js';
import { newMachine } from '../pictures/neural/machine.js';
import { installTinySiglip } from '../pictures/neural/tiny-siglip.js';
import { runs } from '../support/runs.js';
import { root, run, scratch } from '../support/scratch.js';
import { serve } from '../web/server.js';
import { COLLAGES, furnish, NUMBERS, PICTURES, privateContent, publicContent, SECRET } from './twins.js';

const QUERIES = [
  ...['', 'harbour', 'boat or dusk', 'not storm', 'Title:h*', 'Year<1793', 'Title>c', 'has(Maker)', 'has(PartOf)'],
  ...[
    'zebr',
    'zeb*',
    'harbur',
    'draft',
    'Value:boat',
    'Titles:boat',
    'Titel:boat',
    'Status=draft',
    'Remark:boat',
    '#2',
  ],
  ...['like(#1)', 'like(#2)', 'like(#1.2)', 'like(#3/part)', 'like(#1, top=2)', 'Scan:like(#1)', 'color(red)'],
  ...[
    'like(#3.2, page=2)',
    'like(#3.2, page=3)',
    'like(#3.3)',
    'shows:"red"',
    'Proof:(shows:"red")',
    'like(#1, meaning)',
  ],
  ...['contains:#3.2', 'contains:(#3.2, page=2)', 'contains:#4.2', 'contains:#1/part', 'Proof:(contains:#3.2)'],
  `contains:"../../pictures/${SECRET}.tif"`,
  ...['Maker=p2', 'Maker:vale', 'Maker(Born<1793)', 'Maker(Living=yes)', 'Lender:boat', 'under:w1', 'under:w2'],
  ...['linked:works(Year>0)', 'linked:loans(Work=w1)', 'linked:loan(x)'],
];
const PEOPLE_QUERIES = ['', 'vale', 'linked:works(Year>0)', 'linked:works(Status=draft)', 'linked:works(boat)'];
/** Of a public page, and of a private one. */
const DETAILS = { shown: await cut(COLLAGES[1]), hidden: await cut(COLLAGES[2]) };
const TEMPLATES = ['catalog', 'labels', 'postcards', 'letter', 'list', 'summary', 'loan', 'finding-aid', 'zebras'];

/** With so few runs, the two are made to differ in all that is either so or not. */
const TWINS = fc.tuple(privateContent, privateContent).map(([one, two]) => {
  const flags = Object.entries(one).filter(([, value]) => typeof value === 'boolean');
  return [one, { ...two, ...Object.fromEntries(flags.map(([name, value]) => [name, !value])) }];
});

function twinFolders() {
  const home = scratch({ ...PICTURES, 'shown.jpg': DETAILS.shown, 'hidden.jpg': DETAILS.hidden });
  return ['one', 'two'].map((name) => mkdirSync(join(home, name), { recursive: true }));
}

/** From the server's source, so that a new route is asked too. */
function routePaths() {
  const source = glob.sync('src/web/server/*.ts', { cwd: root }).map((file) => readFileSync(join(root, file), 'utf8'));
  const own = [...source.join().matchAll(/\.get(?:<.*>)?\(`\$\{RELATION\}([^`]*)`/g)].map(([, path]) => path);
  const ofPicture = [
    '',
    '/size',
    '/iiif/info.json',
    '/iiif/full/max/0/default.png',
    '/pages/:page',
    '/pages/:page/size',
  ];
  const pictures = ['/records/:id/manifest', ...ofPicture.map((end) => `/records/:id/pictures/:picture${end}`)];
  const routes = [...own, ...pictures, ...SHARED_ROUTES.map(({ path }) => path)];
  expect(routes).toEqual(expect.arrayContaining(['/export', '/records/:id', '/deleted']));
  const filled = (path, values) => values.map((value) => path.replace(/:\w+/g, value));
  return ['', ...routes]
    .flatMap((path) => NUMBERS.slice(0, 4).map((id) => path.replace(':id', id)))
    .flatMap((path) => filled(path, ['1', '2', 'Maker', 'Deed']));
}

function requests(uploads) {
  const at = (relation, path, parameters = {}) =>
    `/api/relations/${relation}${path}?${new URLSearchParams(parameters)}`;
  const ordered = ['relevance', '-Year', 'Maker', 'Maker.Born', 'Value'];
  return new Set([
    '/api/relations',
    ...['works', 'people', 'donors'].flatMap((relation) => routePaths().map((path) => at(relation, path))),
    ...QUERIES.map((q) => at('works', '/search', { q, facet: 'Year,Maker,Title' })),
    ...PEOPLE_QUERIES.map((q) => at('people', '/search', { q })),
    ...ordered.map((sort) => at('works', '/search', { q: 'harbour or boat or vale', sort })),
    ...ordered.map((facet) => at('works', '/search', { facet })),
    ...Object.keys(EXPORT_FORMATS).map((format) => at('works', '/export', { format })),
    at('works', '/export', { forEditing: true }),
    ...TEMPLATES.map((template) => at('works', '/report', { template })),
    at('works', '/report', { template: 'list', print: 'Donor' }),
    at('works', '/records/1/pictures/1', { mask: 1 }),
    ...['Maker', 'PartOf', 'Lender', 'Donor'].flatMap((attribute) => [
      ...['', 'ha', 'vale', 'storm'].map((q) => at('works', '/targets', { attribute, q })),
      at('works', '/tree', { attribute }),
    ]),
    ...['Maker.Born', 'Maker.Living'].map((linked) => at('works', '/search', { linked })),
    ...[1, 2].flatMap((id) =>
      ['guide', SECRET].map((name) => at('works', `/records/${id}/file`, { path: `../../pictures/${name}.txt` })),
    ),
    at('people', '/report', { template: 'catalog' }),
    ...Object.entries(uploads).map(([name, key]) =>
      at('works', '/search', { q: `contains:"${name}"`, upload: `${key}:${name}` }),
    ),
    ...['Year', 'Title', 'Maker', 'Maker.Born', 'Status', 'Value', 'Proof'].flatMap((attribute) => [
      ...['/facet', '/histogram', '/spellings'].map((path) => at('works', path, { attribute })),
      at('works', '/facet', { attribute, find: 'a' }),
      at('works', '/entered-twice', { by: attribute }),
    ]),
    at('works', '/records/3/pictures/2/pages/3'),
    at('works', '/sample', { seed: 3, limit: 2 }),
  ]);
}

/** A workbook is unpacked, since its parts bear the time of their packing. */
async function textOf(bytes) {
  if (bytes.toString('latin1', 0, 2) !== 'PK') return bytes.toString('latin1');
  const zip = await promisify(yauzl.fromBuffer)(bytes);
  const parts = [];
  zip.on('entry', (entry) => parts.push(promisify(zip.openReadStream).call(zip, entry).then(text)));
  await once(zip, 'end');
  return (await Promise.all(parts)).join('\n');
}

const COMMANDS = [
  ['search', 'works'],
  ['search', 'works', 'harbour or vale', '--sort', 'relevance', '--format', 'json'],
  ['search', 'works', 'like(#1) and not Maker:storm', '--explain'],
  ['search', 'works', 'zebr', '--count'],
  [
    'search',
    'works',
    'contains:"../hidden.jpg" or contains:"../shown.jpg"',
    '--format',
    'jsonl',
    '--sheet',
    'hits.png',
  ],
  ['search', 'works', 'linked:loans(Work=w1)'],
  ['search', 'works', '--facet', 'Maker,Lender', '--format', 'table'],
  ['search', 'works', '--format', 'table'],
  ['search', 'people', 'linked:works(Year>0)', '--format', 'csv'],
  ['export', 'works', '--format', 'rec'],
  ['report', 'works', '--list'],
  ['report', 'works', '-t', 'catalog'],
  ['sql', 'works', 'people', '-e', '.schema', '-e', 'SELECT * FROM works; SELECT rowid, * FROM works_Photo'],
];

/** Gives what was told of each folder, once it is seen to be the same. */
async function compare(folders, shown, twins, tell) {
  for (const [at, folder] of folders.entries()) await furnish(folder, shown, twins[at]);
  const [one, two] = [await tell(0), await tell(1)];
  expect(two).toEqual(one);
  for (const [asked, told] of Object.entries(one))
    expect(JSON.stringify(told), asked).not.toContain(SECRET + (asked.includes(SECRET) ? ' ' : ''));
  return one;
}

test('every route tells a visitor the same', { timeout: 0 }, async () => {
  await newMachine({ runtime: true });
  await installTinySiglip();
  const folders = twinFolders();
  const [shown, secrets] = [publicContent, privateContent].map(
    (content) => fc.sample(content, { numRuns: 1, seed: 1 })[0],
  );
  const servers = [];
  for (const folder of folders) {
    await furnish(folder, shown, secrets);
    const server = await serve(folder, ['works', 'people', '--token', 'only-the-owner-has-it']);
    servers.push(server);
    onTestFinished(() => server.stop());
  }
  const tell = async (at) => {
    const told = {};
    // The owner goes first, and so fills every cache that the two might share.
    const searches = ['like(%231)', 'contains:%233.2', 'shows:red'].map((query) => `/search?q=${query}`);
    for (const path of ['', ...searches, '/duplicates', '/records/2/pictures/1', '/records/1/pictures/2'])
      await servers[at].ask('GET', `/api/relations/works${path}`, {
        headers: { authorization: 'Bearer only-the-owner-has-it' },
      });
    const uploads = {};
    for (const [name, body] of Object.entries(DETAILS))
      uploads[name] = (await servers[at].ask('POST', '/api/relations/works/uploads', { body })).json.key;
    for (const path of requests(uploads)) {
      const { status, headers, bytes } = await servers[at].ask('GET', path, { headers: { host: 'localhost' } });
      told[path] = { status, headers: { ...headers, date: '' }, body: await textOf(bytes) };
    }
    for (const path of ['batch/preview?q=*', 'batch?q=*', 'forms', 'documents', 'duplicates/keep', 'photographs']) {
      const { status } = await servers[at].ask('POST', `/api/relations/works/${path}`, { body: {} });
      expect(status, path).toBe(401);
    }
    return told;
  };
  await fc.assert(
    fc.asyncProperty(publicContent, TWINS, async (shown, twins) => {
      const told = await compare(folders, shown, twins, tell);
      const { hits } = JSON.parse(told['/api/relations/works/search?'].body);
      expect(hits.map(({ id, values }) => [id, values.Title, values.Maker ?? []])).toEqual(
        Object.entries(shown.works).map(([id, { title, makers }]) => [
          Number(id),
          title,
          makers.map((key) => `p${key}`),
        ]),
      );
      expect(told['/api/relations/works/records/1/pictures/1?'].status).toBe(200);
      const hitsOf = (query) => {
        const path = Object.keys(told).find((one) => new URLSearchParams(one.split('?')[1]).get('q') === query);
        return JSON.parse(told[path].body).hits;
      };
      expect(hitsOf('contains:"shown"')).toMatchObject([{ id: 3, picture: 2, page: 2 }]);
      expect(hitsOf('contains:"hidden"')).toEqual([]);
      expect(hitsOf('shows:"red"')).toHaveLength(4);
      const files = Object.entries(told).filter(([path, { status }]) => path.includes('/file?') && status === 200);
      expect(files.map(([, { body }]) => body)).toEqual(['A guide']);
      expect(Object.entries(told).filter(([, { status }]) => status >= 500)).toEqual([]);
    }),
    { ...runs(2), endOnFailure: true },
  );
});

test('every command with --public tells the same', { timeout: 0 }, async () => {
  const folders = twinFolders();
  const tell = (at) => ({
    ...Object.fromEntries(
      COMMANDS.map((words) => [words.join(' '), run('qdb', [...words, '--public'], { cwd: folders[at] })]),
    ),
    sheet: readFileSync(join(folders[at], 'hits.png'), 'base64'),
  });
  await fc.assert(
    fc.asyncProperty(publicContent, TWINS, async (shown, [one, two]) => {
      // Without a server to leave it out, a neighbour is a public relation, whose name is no secret.
      const told = await compare(
        folders,
        shown,
        [
          { ...one, hasLoans: true },
          { ...two, hasLoans: true },
        ],
        tell,
      );
      expect(told['search works'].stdout.match(/(?<=^%0 V )\d/gm)).toEqual(Object.keys(shown.works));
      expect(told[COMMANDS.at(-1).join(' ')].stderr).toBe('');
    }),
    { ...runs(1), endOnFailure: true },
  );
});
