import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, scratch } from './support/scratch.js';

test("an install that lacks the build's tools says how to get them", () => {
  const read = (name) => readFileSync(join(root, name), 'utf8');
  const cwd = scratch(
    Object.fromEntries(['package.json', 'src/build/require-tools.js'].map((name) => [name, read(name)])),
  );
  const { prepare } = JSON.parse(read('package.json')).scripts;
  const { status, stderr } = spawnSync(prepare, { cwd, shell: true, encoding: 'utf8' });
  expect(status).toBe(1);
  expect(stderr).toMatch(/^qdb has to be built.*"npm install".*"npm pack URL".*makes\.\n$/s);
});
