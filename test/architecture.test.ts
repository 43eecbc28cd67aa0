import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { root } from './support/scratch.js';

/** A file may import from its own part, and from the layers before its own. */
const LAYERS = [
  ['grammar'],
  ['src/base'],
  ['src/workers'],
  ['src/schema'],
  ['src/records'],
  ['src/store'],
  ['src/keywords'],
  ['src/pictures'],
  ['src/query'],
  ['src/relation'],
  ['src/exchange'],
  ['src/sql', 'src/reports', 'src/qbic'],
  ['src/index.ts'],
  ['src/web'],
  ['src/cli'],
  ['src/build'],
];

const partOf = (file) => LAYERS.flat().find((part) => file === part || file.startsWith(`${part}/`));
const layerOf = (file) => LAYERS.findIndex((parts) => parts.includes(partOf(file)));

const files = glob.sync('{src,grammar}/**/*.{ts,tsx,js}', { cwd: root });
const imports = files.flatMap((file) =>
  [...readFileSync(join(root, file), 'utf8').matchAll(/\b(?:from|import)\s*\(?\s*'(\.[^']*)'/g)].map(([, path]) => ({
    file,
    target: posix.join(posix.dirname(file), path).replace(/\.js$/, '.ts'),
  })),
);

test('every source file lies in a layer', () => {
  expect(files.filter((file) => !partOf(file))).toEqual([]);
});

test('imports point only upward', () => {
  const between = imports.filter(({ file, target }) => partOf(file) !== partOf(target));
  expect(between).toContainEqual({ file: 'src/cli/main.ts', target: 'src/base/errors.ts' });
  expect(between.filter(({ file, target }) => !partOf(target) || layerOf(target) >= layerOf(file))).toEqual([]);
});

test('the faces reach records and indexes only through Relation', () => {
  const faces = imports.filter(({ file }) => /^src\/(cli|web)\//.test(file));
  const behindRelation = ({ target }) =>
    /^src\/(store|keywords)\//.test(target) && !/\/(names|file-system)\.ts$/.test(target);
  expect(faces.filter(behindRelation)).toEqual([]);
});

test('only src/relation gets at the session behind a Relation', () => {
  const users = imports.filter(({ target }) => target === 'src/relation/session.ts');
  expect(new Set(users.map(({ file }) => partOf(file)))).toEqual(new Set(['src/relation']));
});
