import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { Access } from '../../src/web/server/access.js';
import { run } from '../support/scratch.js';
import { halves, serve, sharedFolder } from './server.js';

const SCRIPTED = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>alert(1)</script></svg>';
const folder = sharedFolder({
  'secret.png': await halves('black', 'white'),
  'secret.txt': 'D9,9:R0,0,9,9,1,2,3 is the password',
  'art/Schema': 'Title  Image type image  Part type region',
  'art/Stable': 'Image: a.png\n\nImage: scripted.svg\n\nImage: ../secret.txt\n',
  'art/a.png': await halves('red', 'blue'),
  'art/scripted.svg': SCRIPTED,
});
symlinkSync(folder, join(folder, 'art/up'));
const server = await serve(folder, ['art']);
afterAll(() => server.stop());
const { ask, get } = server;
const ART = '/api/relations/art';
const TOKEN = 'a-token-for-the-tests';

describe('files', () => {
  test('a query can name none, whether it exists or not', async () => {
    for (const file of [join(folder, 'secret.png'), 'secret.png', '../secret.txt', 'a.png', 'absent.png']) {
      for (const q of [`like("${file}")`, `like(#1, mask="${file}")`, `draw("${file}")`]) {
        for (const route of ['search', 'export']) {
          const { status, json } = await get(`${ART}/${route}`, { q });
          expect([status, json.error.message]).toEqual([400, expect.stringContaining('files cannot be named here')]);
        }
      }
    }
  });

  test('a path typed into a record cannot leave the relation', async () => {
    const { version } = (await get(`${ART}/records/1`)).json;
    for (const path of [join(folder, 'secret.png'), '../secret.png', 'up/secret.png']) {
      for (const values of [{ Image: path }, { Image: 'a.png', Part: `mask ${path}` }]) {
        const added = await ask('POST', `${ART}/records`, { body: { values } });
        const changed = await ask('PATCH', `${ART}/records/1?version=${version}`, { body: { values } });
        expect([added.status, changed.status]).toEqual([422, 422]);
        expect(added.json.error.message).toContain("inside the relation's folder");
      }
    }
  });

  test('one that a record names is served only if it is a picture, and an SVG only as pixels', async () => {
    const text = await get(`${ART}/records/3/pictures/1`);
    expect([text.status, text.bytes.includes('password')]).toEqual([422, false]);
    const { headers, bytes } = await get(`${ART}/records/2/pictures/1`);
    expect([headers['content-type'], bytes.toString('latin1', 8, 12)]).toEqual(['image/webp', 'WEBP']);
    const { key } = (await ask('POST', `${ART}/uploads`, { body: SCRIPTED })).json;
    expect((await get(`${ART}/uploads/${key}`)).bytes.toString('latin1', 8, 12)).toBe('WEBP');
  });

  test.each([
    '/-/../../package.json',
    '/-/..%2f..%2fpackage.json',
    `${ART}/uploads/..%2f..%2fsecret.png`,
    `/api/relations/..%2fart/search`,
  ])('the address %s leads to none', async (path) => {
    const { status, bytes } = await ask('GET', path);
    expect([status, bytes.includes('dependencies')]).toEqual([404, false]);
  });
});

describe('other sites', () => {
  test.each([
    { host: 'elsewhere.example' },
    { host: 'localhost.elsewhere.example:3456' },
    { host: 'elsewhere.example@localhost' },
    { origin: 'http://elsewhere.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' },
  ])('a request with %j is refused', async (headers) => {
    const writing = await ask('POST', `${ART}/records`, { headers, body: { values: { Title: 'Planted' } } });
    const statuses = [writing, await get('/', {}, { headers }), await get(ART, {}, { headers })].map(
      ({ status }) => status,
    );
    expect(statuses).toEqual([403, 403, 403]);
    expect((await get(`${ART}/search`, { q: 'planted' })).json.total).toBe(0);
  });

  test.each([
    { host: 'localhost:8000' },
    { origin: server.url },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' },
  ])('a page is served to %j, under a strict policy', async (headers) => {
    const page = await get('/art', {}, { headers });
    expect(page.status).toBe(200);
    expect(page.headers['content-security-policy']).toMatch(
      /^default-src 'none'; script-src 'self'; style-src 'self';/,
    );
    expect(page.headers['x-content-type-options']).toBe('nosniff');
  });

  test('a body that a plain form could send is refused', async () => {
    const options = { body: '{"values":{}}', headers: { 'content-type': 'text/plain' } };
    expect((await ask('POST', `${ART}/records`, options)).status).toBe(415);
  });
});

describe('limits', () => {
  const announced = (bytes) => ({ unfinished: true, body: '', headers: { 'content-length': bytes } });
  test.each([
    ['a long query', () => get(`${ART}/search`, { q: 'é'.repeat(33_000) }), 400, '64 KiB'],
    ['a deep query', () => get(`${ART}/search`, { q: '('.repeat(300) }), 400, '200 brackets'],
    ['a long address', () => get(`${ART}/search`, { q: 'a'.repeat(270_000) }), 431, '64 KiB'],
    ['too many hits', () => get(`${ART}/search`, { limit: 1001 }), 400, 'up to 1000'],
    ['too many facets', () => get(`${ART}/search`, { facet: 'Title,'.repeat(40) }), 400, 'limit of 32'],
    ['a large body', () => ask('POST', `${ART}/records`, announced(33 << 20)), 413, '32 MiB'],
    ['a large upload', () => ask('POST', `${ART}/uploads`, announced(201 << 20)), 413, '200 MiB'],
    [
      'a deep body',
      () => ask('POST', `${ART}/records`, { body: '['.repeat(99_999) + ']'.repeat(99_999) }),
      400,
      'JSON',
    ],
  ])('%s is refused, with the limit named', async (_, asking, status, limit) => {
    expect(await asking()).toMatchObject({ status, json: { error: { message: expect.stringContaining(limit) } } });
  });
});

describe('who may write', () => {
  const WRITES = [
    'POST records',
    'PATCH records/1',
    'DELETE records/1',
    'POST pictures',
    'POST searches',
    'DELETE searches',
  ];
  async function start(flags, env) {
    const other = await serve(folder, ['art', ...flags], env);
    onTestFinished(() => other.stop());
    const statuses = async (headers) => {
      const asked = WRITES.map((write) => write.split(' ')).map(([method, path]) =>
        other.ask(method, `${ART}/${path}`, { headers }),
      );
      return [...new Set((await Promise.all(asked)).map(({ status }) => status))];
    };
    return { ...other, statuses };
  }

  // Only Linux answers on all of 127.0.0.0/8.
  test.runIf(process.platform === 'linux')('--host opens it read-only', async () => {
    const other = await start(['--host', '127.0.0.2']);
    expect(other.printed.stdout).toMatch(/http:\/\/127\.0\.0\.2:.*\nOpen to others; read-only/);
    expect((await other.get(`${ART}/search`)).status).toBe(200);
    expect(await other.statuses()).toEqual([403]);
  });

  test('with --write, each change needs the token', async () => {
    const other = await start(['--allow-host', 'art.example', '--write'], { QDB_TOKEN: TOKEN });
    expect([await other.statuses(), await other.statuses({ authorization: `Bearer ${TOKEN}x` })]).toEqual([
      [401],
      [401],
    ]);
    const headers = { authorization: `Bearer ${TOKEN}`, host: 'art.example', origin: 'https://art.example' };
    expect((await other.ask('POST', `${ART}/records`, { headers, body: { values: { Title: 'A' } } })).status).toBe(201);
  });

  test('--read-only forbids it even with the token, and leaves no temporary files', async () => {
    const other = await start(['--read-only', '--write', '--token', TOKEN], { TMPDIR: folder });
    expect(await other.statuses({ authorization: `Bearer ${TOKEN}` })).toEqual([403]);
    const temporary = () => readdirSync(folder).filter((name) => name.startsWith('qdb-serve-')).length;
    expect([temporary(), await other.stop(), temporary()]).toEqual([1, 0, 0]);
  });

  test.each([
    [{ host: 'localhost' }, 'allowed'],
    [{ host: '::1' }, 'allowed'],
    [{ host: '0.0.0.0' }, 'forbidden'],
    [{ host: '::', token: TOKEN }, 'forbidden'],
    [{ allowHosts: ['art.example'] }, 'forbidden'],
    [{ token: TOKEN }, 'locked'],
  ])('with the options %j, writing is %s', (options, writing) => {
    expect(new Access({ host: '127.0.0.1', allowHosts: [], ...options }).writingFor({ headers: {} })).toBe(writing);
  });
});

test.each([
  [['--write'], 2, '--write needs a token'],
  [['--token', 'short'], 2, '12 or more'],
  [['--port', new URL(server.url).port], 1, 'is in use'],
  [['art/up/art'], 2, 'both named art'],
])('qdb serve art %j is refused', (flags, status, message) => {
  const result = run('qdb', ['serve', 'art', ...flags], { cwd: folder, env: { QDB_TOKEN: '' }, timeout: 60_000 });
  expect(result).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
});
