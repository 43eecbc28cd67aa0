import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sample } from '../support/samples.js';
import { root, run, scratch } from '../support/scratch.js';
import { patchworks, SCHEMA, spy, watch } from './gallery.js';

test("the manual's plugin ranks the flags as the manual shows", () => {
  const manual = readFileSync(join(root, 'docs/pictures.md'), 'utf8');
  const [, code, query, output] = /```js\n(\/\/ symmetry\.mjs.*?)```.*?\$ qdb search flags '(.*?)'.*?\n(.*?)```/s.exec(
    manual,
  );
  const cwd = scratch({ 'symmetry.mjs': code });
  sample('flags', cwd);
  const flags = ['--print', 'Name', '--format', 'table', '--limit', '3'];
  expect(run('qdb', ['search', 'flags', query, '--plugin', 'symmetry.mjs', ...flags], { cwd }).stdout).toBe(output);
  expect(run('qdb', ['--plugin', 'symmetry.mjs', 'search', 'flags', query, ...flags], { cwd }).stdout).toBe(output);
  expect(run('qdb', ['search', 'flags', query], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--plugin'),
  });
});

test('a plugin that is missing, broken or incomplete is refused in a line', async () => {
  const folder = await patchworks(1);
  const cwd = scratch({
    'broken.mjs': 'export default {',
    'bare.mjs': 'export const a = 1',
    'half.cjs': 'module.exports = { name: "x", version: 1 }',
  });
  const reasons = {
    'none.mjs': 'There is no plugin',
    'broken.mjs': 'cannot be loaded',
    'bare.mjs': 'no default export',
    'half.cjs': 'needs a function extract',
  };
  for (const [file, reason] of Object.entries(reasons)) {
    const { status, stderr } = run('qdb', ['search', folder, '--plugin', file], { cwd });
    expect([status, stderr.trim().split('\n')]).toEqual([2, [expect.stringContaining(reason)]]);
  }
  await expect(watch(folder, { features: [{ ...spy(), name: 'Texture' }] })).rejects.toThrow('already');
  await expect(watch(folder, { features: [{ ...spy(), name: '../up' }] })).rejects.toThrow('needs a name');
});

test('numbers come back exactly, however many each picture has', async () => {
  let calls = 0;
  const ragged = {
    ...spy(),
    extract: async () => Array(calls++).fill(2 ** 53 - 1),
    distance: (a, b) => Math.abs(a.length - b.length),
  };
  const { relation, ranking } = await watch(await patchworks(4), { features: [ragged] });
  expect((await ranking('like(#1, spy)')).map(([, distance]) => distance)).toEqual([0, 1, 2, 3]);
  const [far] = (await ranking('like(#1, spy)')).at(-1);
  expect((await relation.featureData(far, ['spy']))[0].vectors).toEqual({ spy: Array(3).fill(2 ** 53 - 1) });
});

test('a feature sees pictures at the size that it asks for', async () => {
  const size = { ...spy(), extract: ({ width, height, rgb }) => [width, height, rgb.length] };
  const { relation } = await watch(await patchworks(1), { features: [size, { ...size, name: 'large', side: 224 }] });
  const [{ vectors }] = await relation.featureData(1, ['spy', 'large']);
  expect(vectors).toEqual({ spy: [128, 128, 3 * 128 ** 2], large: [224, 224, 3 * 224 ** 2] });
});

test('a fault in extract costs only that picture and feature, and one in distance is an error', async () => {
  let calls = 0;
  const moody = { ...spy(), extract: () => (++calls === 2 ? ['many'] : [calls]) };
  const folder = await patchworks(4);
  const { ids, warnings } = await watch(folder, {
    features: [moody, { ...spy(), name: 'odd', distance: () => Number.NaN }],
  });
  expect(await ids('like(#1, spy)')).toHaveLength(3);
  expect(warnings).toEqual([expect.stringMatching(/^pictures\/\d.png: the feature "spy" failed/)]);
  expect(await ids('like(#1)')).toHaveLength(4);
  expect(await ids('like(#1, spy)')).toHaveLength(4);
  await expect(ids('like(#1, odd)')).rejects.toThrow('The feature "odd" gave the distance NaN');
});

test('a Schema that keeps a feature which is not loaded still works, and index says so', async () => {
  const { relation, ids, warnings } = await watch(await patchworks(3, `${SCHEMA} features "histogram spy"`));
  await relation.index();
  expect(warnings).toEqual([expect.stringContaining('Unknown feature "spy"')]);
  expect(await ids('like(#1)')).toHaveLength(3);
});
