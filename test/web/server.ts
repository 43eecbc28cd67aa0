import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterAll } from 'vitest';
import { sample } from '../support/samples.js';
import { root, writeFiles } from '../support/scratch.js';

/** A folder for all the tests of a file, with these files and with copies of these sample relations. */
export function sharedFolder(files, ...samples) {
  const folder = mkdtempSync(join(tmpdir(), 'qdb-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const name of samples) sample(name, folder);
  writeFiles(folder, files);
  return folder;
}

/** A PNG of 200 x 100, in one colour on the left and another on the right. */
export function halves(left, right) {
  const rects = `<rect width="100" height="100" fill="${left}"/><rect x="100" width="100" height="100" fill="${right}"/>`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100">${rects}</svg>`;
  return sharp(Buffer.from(svg)).png().toBuffer();
}

/** Starts `qdb serve` in a folder, on a free port. */
export async function serve(cwd, args, env = {}, port = 0) {
  const child = spawn(process.execPath, [join(root, 'bin/qdb'), 'serve', ...args, '--port', String(port)], {
    cwd,
    env: { ...process.env, QDB_TOKEN: '', ...env },
  });
  const closed = once(child, 'close');
  const printed = { stdout: '', stderr: '' };
  child.stderr.on('data', (text) => (printed.stderr += text));
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => {
      printed.stdout += text;
      if (printed.stdout.includes('Ctrl-C')) resolve();
    });
    closed.then(() => reject(new Error(printed.stderr)));
  });
  const url = /http:\S+(?=\/\n)/.exec(printed.stdout)[0];

  /** Not `fetch`, which sends no Host of our choosing. With `unfinished`, the body is announced and never sent. */
  const ask = (method, path, { body, headers = {}, signal, unfinished } = {}) =>
    new Promise((resolve, reject) => {
      const isJson = body !== undefined && !Buffer.isBuffer(body) && typeof body !== 'string';
      const all = { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers };
      const asking = request(url, { method, path, headers: all, signal, agent: false }, async (response) => {
        const bytes = Buffer.concat(await response.toArray());
        const json = /^application\/json/.test(response.headers['content-type']) ? JSON.parse(bytes) : undefined;
        resolve({ status: response.statusCode, headers: response.headers, bytes, json });
        asking.destroy();
      });
      asking.on('error', reject);
      if (unfinished) asking.flushHeaders();
      else asking.end(isJson ? JSON.stringify(body) : body);
    });

  return {
    url,
    printed,
    ask,
    get: (path, parameters = {}, options = {}) => ask('GET', `${path}?${new URLSearchParams(parameters)}`, options),
    /** Gives the exit status. */
    stop: async (signal?) => {
      // Tests hand this to `onTestFinished`, which calls it with their context.
      child.kill(typeof signal === 'string' ? signal : 'SIGTERM');
      return (await closed)[0];
    },
  };
}
