import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { download } from '../../../src/pictures/neural/install/download.js';
import { scratch } from '../../support/scratch.js';
import { newMachine, serve } from './machine.js';

const FILE = Buffer.from(Array.from({ length: 100_000 }, (_, at) => (at * at) % 251));

/** Answers as a file server does, but hangs up after `most` bytes. */
function send(request, response, most = Infinity, file = FILE) {
  const from = Number(/\d+/.exec(request.headers.range ?? '0')[0]);
  const range = from > 0 && { 'content-range': `bytes ${from}-${file.length - 1}/${file.length}` };
  response.writeHead(range ? 206 : 200, { 'content-length': file.length - from, ...range });
  if (from + most >= file.length) response.end(file.subarray(from));
  else response.write(file.subarray(from, from + most), () => setTimeout(() => response.destroy(), 30));
}

async function setUp(answer) {
  await newMachine();
  const hub = await serve(answer);
  const folder = scratch();
  const path = join(folder, 'weights');
  const progress = [];
  const sha256 = createHash('sha256').update(FILE).digest('hex');
  const file = { url: new URL(`${hub.url}/weights`), bytes: FILE.length, sha256, timeoutMs: 20_000 };
  const fetch = (more) => download({ ...file, ...more }, path, { progress: (report) => progress.push(report) });
  const expectWhole = () => {
    expect(readdirSync(folder)).toEqual(['weights']);
    expect(readFileSync(path).equals(FILE)).toBe(true);
  };
  return { ...hub, folder, path, progress, fetch, expectWhole };
}

test('a connection that keeps breaking is taken up where it broke', async () => {
  const { fetch, requests, progress, expectWhole } = await setUp((request, response) =>
    send(request, response, 20_000),
  );
  await fetch();
  expectWhole();
  expect(requests.slice(0, 3).map(({ headers }) => headers.range)).toEqual([undefined, 'bytes=20000-', 'bytes=40000-']);
  expect(progress.at(-1)).toMatchObject({ done: FILE.length, total: FILE.length, unit: 'bytes' });
});

test('a later run goes on with what a failed one left', async () => {
  let isDown = true;
  const { fetch, folder, requests, expectWhole } = await setUp((request, response, count) =>
    isDown && count > 1 ? response.writeHead(503).end() : send(request, response, isDown ? 30_000 : Infinity),
  );
  await expect(fetch()).rejects.toThrow(/Cannot download .*503.* goes on where it stopped/);
  expect(readdirSync(folder)).toEqual(['weights.partial']);
  isDown = false;
  await fetch();
  expectWhole();
  expect(requests.at(-1).headers.range).toBe('bytes=30000-');
});

test.each([
  ['a server that ignores ranges', FILE.subarray(0, 500), (_, response) => response.end(FILE)],
  ['a damaged beginning', Buffer.alloc(500), (request, response) => send(request, response)],
  ['a leftover that is too long', Buffer.alloc(200_000), (request, response) => send(request, response)],
])('%s costs only a fresh start', async (_, leftover, answer) => {
  const { fetch, path, expectWhole } = await setUp(answer);
  writeFileSync(`${path}.partial`, leftover);
  await fetch();
  expectWhole();
});

test.each([
  ['one changed byte', (response) => response.end(Buffer.from(FILE).fill(255, 7, 8)), 'its checksum is wrong'],
  ['a login page', (response) => response.end('<html>Sign in</html>'), 'its size is wrong'],
  ['too much', (response) => response.write(FILE, () => response.end(FILE)), 'its size is wrong'],
  ['a refusal', (response) => response.writeHead(403).end(), '403 Forbidden. Check HF_ENDPOINT, HF_TOKEN'],
  [
    'a circle of redirects',
    (response) => response.writeHead(302, { location: '/weights' }).end(),
    'too many redirects',
  ],
])('%s is refused, and nothing is kept', async (_, answer, message) => {
  const { fetch, folder } = await setUp((_, response) => answer(response));
  await expect(fetch()).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual([]);
});

test.each([
  ['before its headers', () => {}],
  ['after them', (_, response) => response.writeHead(200).flushHeaders()],
])('a server that falls silent %s is given up', async (_, answer) => {
  const { fetch } = await setUp(answer);
  await expect(fetch({ timeoutMs: 100 })).rejects.toThrow('no answer for 0.1 s');
});

test('the token goes to the hub, and not to where it redirects', async () => {
  const store = await serve((request, response) => send(request, response));
  const { fetch, requests, expectWhole } = await setUp((_, response) =>
    response.writeHead(302, { location: store.url }).end(),
  );
  await fetch({ token: 'made-up' });
  expectWhole();
  expect([...requests, ...store.requests].map(({ headers }) => headers.authorization)).toEqual([
    'Bearer made-up',
    undefined,
  ]);
});

test('HTTP_PROXY is used, unless NO_PROXY names the host', async () => {
  const { fetch, url, requests, expectWhole } = await setUp((request, response) => send(request, response));
  const proxy = await serve((request, response) => send(request, response));
  vi.stubEnv('HTTP_PROXY', proxy.url);
  await fetch();
  expectWhole();
  expect([proxy.requests.map((request) => request.url), requests]).toEqual([[`${url}/weights`], []]);
  vi.stubEnv('NO_PROXY', '127.0.0.1');
  await fetch();
  expect([proxy.requests.length, requests.length]).toEqual([1, 1]);
});

test('HTTPS_PROXY is asked for a tunnel, and its refusal is told', async () => {
  const { fetch, url } = await setUp(() => {});
  const proxy = await serve(() => {});
  const tunnels = [];
  proxy.server.on('connect', (request, socket) => {
    tunnels.push(request.url);
    socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
  });
  vi.stubEnv('HTTPS_PROXY', proxy.url);
  await expect(fetch({ url: new URL(url.replace('http', 'https')) })).rejects.toThrow(
    '407 Proxy Authentication Required',
  );
  expect(tunnels).toEqual([new URL(url).host]);
});
