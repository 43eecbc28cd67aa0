import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { licenceOf } from '../src/build/bundling.js';
import { root, scratch } from './support/scratch.js';

const read = (path) => readFileSync(join(root, path), 'utf8');

function expectLicences(file, packages) {
  const licences = read(file);
  for (const name of packages) {
    const [own] = glob.sync(`node_modules/${name}/licen?e*`, { cwd: root, caseSensitiveMatch: false });
    expect(licences.includes(`== ${name}\n\n${read(own)}`), name).toBe(true);
  }
}

test('the programs and kernels carry the licences of what is in them, and of what that brought along', () => {
  const direct = ['yargs', 'chevrotain', 'big.js', 'xxhash-wasm', 'get-east-asian-width', 'assemblyscript'];
  expectLicences('dist/licences.txt', [...direct, 'yargs-parser', 'cliui', 'lodash-es']);
  expect(read('dist/licences.txt')).not.toContain('== fastify');
});

test('so do the workers and the library, whose bundles name their sources', () => {
  const bundles = glob.sync('dist/{index.js,chunks/*,workers/*}', { cwd: root }).map(read).join('');
  const named = [...bundles.matchAll(/^\/\/ node_modules\/((?:@[^/]+\/)?[^/]+)/gm)].map(([, name]) => name);
  expect(named).toContain('xxhash-wasm');
  expectLicences('dist/licences.txt', new Set(named));
});

test("so does the web app's client, for its fonts too", () => {
  expectLicences('dist/web/licences.txt', ['preact', 'chevrotain', '@fontsource-variable/inter']);
});

test('a package without a licence stops the build', () => {
  expect(() => licenceOf(scratch({ 'index.js': '' }))).toThrow('has no licence file');
});
