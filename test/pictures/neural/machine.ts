import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { packageIn, RUNTIME, runtimeFolder } from '../../../src/pictures/neural/runtime.js';
import { root, scratch, writeFiles } from '../../support/scratch.js';

export const STAND_IN = {
  'package.json': JSON.stringify({ ...RUNTIME, main: 'index.cjs', scripts: { postinstall: 'exit 1' } }),
  'index.cjs': readFileSync(new URL('stand-in-runtime.cjs', import.meta.url)),
};

/** A server on this machine, which keeps the requests that it gets. */
export async function serve(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    answer(request, response, requests.length);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { server, requests, url: `http://127.0.0.1:${server.address().port}` };
}

/** An empty cache for this process and its children, and no settings that could lead off this machine. */
export async function newMachine({ runtime = false } = {}) {
  const home = scratch();
  const nothing = await serve((_, response) => response.writeHead(404).end());
  for (const name of Object.keys(process.env).filter((name) => /^HF_|^npm_config_|_proxy$|^NODE_PATH$/i.test(name))) {
    vi.stubEnv(name, undefined);
  }
  const settings = {
    XDG_CACHE_HOME: home,
    HF_ENDPOINT: nothing.url,
    npm_config_registry: nothing.url,
    npm_config_cache: join(home, 'npm'),
    npm_config_userconfig: join(home, 'npmrc'),
    npm_config_globalconfig: join(home, 'global-npmrc'),
  };
  for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  if (runtime) writeFiles(packageIn(runtimeFolder()), STAND_IN);
  return { home, requests: nothing.requests };
}

/** Does not hold up this process, whose servers must answer meanwhile. */
export function qdb(...args) {
  return new Promise((resolve) => {
    execFile(process.execPath, [join(root, 'bin/qdb'), ...args], (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** A model file for the stand-in. */
export function modelWith(options = {}, files = {}) {
  return join(scratch({ 'own.onnx': JSON.stringify(options), ...files }), 'own.onnx');
}
