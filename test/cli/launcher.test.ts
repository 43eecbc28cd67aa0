import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sample } from '../support/samples.js';
import { root, scratch, writeFiles } from '../support/scratch.js';

/** The real launchers, over a bundle of the test's own. */
function install() {
  const folder = scratch();
  cpSync(join(root, 'bin'), join(folder, 'bin'), { recursive: true });
  const env = { ...process.env, XDG_CACHE_HOME: join(folder, 'user-cache') };
  return {
    folder,
    build(fingerprint, body) {
      const modules = `{ 'src/cli/main.ts': () => ({ main() { ${body} } }) }`;
      writeFiles(folder, { 'dist/core.cjs': `//${fingerprint}\n(function (module) { module.exports = ${modules}; })` });
    },
    start: (...words) => spawnSync(process.execPath, [join(folder, 'bin/qdb'), ...words], { env, encoding: 'utf8' }),
  };
}

test('a new build of the same length is never run from the old code cache', () => {
  const { folder, build, start } = install();
  build('aaaa', 'console.log("old")');
  expect([start().stdout, start().stdout]).toEqual(['old\n', 'old\n']);
  expect(readdirSync(join(folder, 'dist/code-cache'))).toHaveLength(1);
  build('bbbb', 'console.log("new")');
  expect(start().stdout).toBe('new\n');
});

test('a code cache that was cut short is replaced', () => {
  const { folder, build, start } = install();
  build('aaaa', 'console.log("ran")');
  start();
  const file = join(folder, 'dist/code-cache', readdirSync(join(folder, 'dist/code-cache'))[0]);
  writeFileSync(file, readFileSync(file).subarray(0, 100));
  expect(start().stdout).toBe('ran\n');
  expect(readFileSync(file).length).toBeGreaterThan(100);
});

test("an install that cannot hold the code cache keeps it in the user's", () => {
  const { folder, build, start } = install();
  build('aaaa', 'console.log("ran")');
  writeFileSync(join(folder, 'dist/code-cache'), '');
  expect(start()).toMatchObject({ status: 0, stdout: 'ran\n', stderr: '' });
  expect(readdirSync(join(folder, 'user-cache/qdb/code-cache'))).toHaveLength(1);
});

test('a word query runs without the further scripts, which other queries need', () => {
  const { folder, start } = install();
  const flags = sample('flags');
  execFileSync(process.execPath, [join(root, 'bin/qdb'), 'search', flags, 'mali']);
  for (const file of ['package.json', 'dist/core.cjs']) cpSync(join(root, file), join(folder, file));
  for (const format of ['records', 'table', 'numbers']) {
    const run = start('search', flags, 'africa and (mali or chad)', '--sort', 'Name', '--format', format);
    expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining('48'), stderr: '' });
  }
  expect(start('search', flags, 'Name(mali)').stderr).toContain('parser.cjs');
  cpSync(join(root, 'dist/parser.cjs'), join(folder, 'dist/parser.cjs'));
  expect(start('search', flags, 'Name(mali)')).toMatchObject({ status: 0, stderr: '' });
  expect(start('search', flags, 'like(#48)').stderr).toContain('rest.cjs');
});

test('before the first build, the launcher says how to build', () => {
  expect(install().start()).toMatchObject({ status: 1, stderr: expect.stringContaining('npm ci') });
});
