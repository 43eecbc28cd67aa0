import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { root } from './support/scratch.js';

/** A file may import from its own part, and from the layers before its own. */
const LAYERS = [
  ['grammar'],
  ['src/base'],
  ['src/system'],
  ['src/workers'],
  ['src/schema'],
  ['src/records'],
  ['src/sqlite'],
  ['src/reading'],
  ['src/store'],
  ['src/keywords'],
  ['src/pictures'],
  ['src/query'],
  ['src/history'],
  ['src/relation'],
  ['src/exchange', 'src/sql', 'src/reports', 'src/qbic', 'src/lsp'],
  ['src/index.ts'],
  ['src/web'],
  ['src/publish'],
  ['src/cli'],
  ['src/build'],
];

/** What every face may use: the door, and code that reads no relation. A name that ends in a slash is a folder. */
const FOR_ALL = [
  'relation/relation',
  'relation/internal-calls',
  'relation/reading-calls',
  'base/',
  'system/',
  'schema/',
  'records/',
  'query/key-list',
  'reading/names',
];

/** What else each face may use. Of another face, that is an entry file. */
const FACES = {
  exchange: [
    'store/file-system',
    'sqlite/',
    'relation/roles',
    'relation/writing/create',
    'pictures/decode/',
    'pictures/path-finder',
    'pictures/stored-path',
  ],
  sql: ['sqlite/'],
  reports: ['relation/roles', 'relation/pictures/shown', 'pictures/decode/'],
  qbic: [
    'pictures/decode/',
    'pictures/path-finder',
    'pictures/known-features',
    'pictures/node-tools',
    'pictures/features/query-vectors/picker',

    'relation/global-info',
  ],
  lsp: ['relation/typing/'],
  web: [
    'relation/published/published-relation',
    ...['exchange/library', 'reports/library', 'relation/open'],
    ...['pictures/decode/extensions', 'pictures/iiif/', 'store/process-identity'],
    ...['relation/roles', 'relation/pictures/shown', 'pictures/thumbnails', 'store/file-system', 'workers/'],
  ],
  publish: [
    ...['web/api', 'web/jobs/prepare', 'relation/open', 'relation/published/'],
    ...['pictures/known-features', 'store/file-system', 'pictures/iiif/', 'relation/roles'],
    ...['relation/pictures/shown-picture', 'store/spill', 'workers/'],
  ],
  cli: [
    'publish/publish',
    'relation/history/broken-schema',
    ...['exchange/library', 'reports/library', 'reports/contact-sheet', 'qbic/library', 'sql/connection'],
    ...['web/api', 'web/server/server', 'web/jobs/take-jobs', 'lsp/server'],
    ...['relation/git/', 'relation/open', 'relation/replace-file', 'relation/roles'],
    ...['pictures/neural/', 'relation/own-files', 'store/file-system'],
  ],
};

const partOf = (file) => LAYERS.flat().find((part) => file === part || file.startsWith(`${part}/`));
const layerOf = (file) => LAYERS.findIndex((parts) => parts.includes(partOf(file)));

const IMPORT = /(\b(?:import|export) type \{[^}]*\} )?\b(?:from|import)\s*\(?\s*'(\.[^']*)'/g;

const files = glob.sync('{src,grammar}/**/*.{ts,tsx,js}', { cwd: root });
const sourceOf = (path) => ['.ts', '.tsx'].map((end) => path.replace(/\.js$/, end)).find((one) => files.includes(one));
const imports = files.flatMap((file) =>
  [...readFileSync(join(root, file), 'utf8').matchAll(IMPORT)].map(([, typesOnly, written]) => {
    const path = posix.join(posix.dirname(file), written);
    return { file, target: sourceOf(path) ?? path, isOfTypes: typesOnly !== undefined };
  }),
);

test('every source file lies in a layer', () => {
  expect(files.filter((file) => !partOf(file))).toEqual([]);
});

test('imports point only upward', () => {
  const between = imports.filter(({ file, target }) => partOf(file) !== partOf(target));
  expect(between).toContainEqual({ file: 'src/cli/main.ts', target: 'src/base/errors.ts', isOfTypes: false });
  expect(between.filter(({ file, target }) => !partOf(target) || layerOf(target) >= layerOf(file))).toEqual([]);
});

test.each(Object.entries(FACES))('the face %s imports what is listed for it, and nothing else', (face, listed) => {
  const isFace = (file) => Object.hasOwn(FACES, file.split('/')[1]);
  const covers = (name, { target }) => target.startsWith(name.endsWith('/') ? `src/${name}` : `src/${name}.ts`);
  // A type from below the faces gives no way round the door.
  const used = imports
    .filter(({ file, target }) => partOf(file) === `src/${face}` && !['grammar', partOf(file)].includes(partOf(target)))
    .filter(({ target, isOfTypes }) => !isOfTypes || isFace(target));
  expect(used.filter((one) => ![...FOR_ALL, ...listed].some((name) => covers(name, one)))).toEqual([]);
  expect(
    listed.filter((name) => !used.some((one) => covers(name, one))),
    'listed, but not used',
  ).toEqual([]);
});

test('all that a query can load uses no node: module, no Buffer and no process', () => {
  const portable = new Set(['src/query/reader.ts', 'src/reading/memory-storage.ts']);
  for (const entry of [
    'relation/reading-relation',
    'web/jobs/reading-jobs',
    'web/routes/shared-routes',
    'publish/browser/library',
  ])
    portable.add(`src/${entry}.ts`);
  for (const file of files) if (/^(grammar|src\/(base|schema|records|reading|query))\//.test(file)) portable.add(file);
  const codeOf = (file) =>
    readFileSync(join(root, file), 'utf8').replace(/\/\*.*?\*\/|\/\/ [^\n]*|typeof import\(.*?\)/gs, '');
  for (const file of portable) {
    const loaded = [...codeOf(file).matchAll(IMPORT)].filter(([, typesOnly]) => !typesOnly);
    for (const [, , written] of loaded) portable.add(sourceOf(posix.join(posix.dirname(file), written)));
  }
  expect(portable).toContain('src/pictures/tables/chunk.ts');
  expect([...portable].filter((file) => /'node:|'sharp'|\bBuffer\b|\bprocess\./.test(codeOf(file)))).toEqual([]);
});

test('no file imports itself by way of others, not even for a type', () => {
  const cycles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    if (path.includes(file) || done.has(file)) return;
    for (const { target } of imports.filter((one) => one.file === file)) visit(target, [...path, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});

test('only src/relation gets at the session behind a Relation', () => {
  const users = imports.filter(({ target }) => target === 'src/relation/session.ts');
  expect(new Set(users.map(({ file }) => partOf(file)))).toEqual(new Set(['src/relation']));
});
