import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as qdb from 'qdb';
import { expect, onTestFinished, test } from 'vitest';
import { root, scratch } from '../support/scratch.js';
import { BROKEN, expectPromised, storedCopy, words } from './support.js';

/** All that a program in plain JavaScript can reach on a thing, short of what every object, class or error has. */
function membersOf(thing) {
  if ([Object.prototype, Function.prototype, Error.prototype].includes(thing)) return [];
  const usual = typeof thing === 'function' ? ['length', 'name', 'prototype'] : ['constructor', 'stack'];
  const own = Object.getOwnPropertyNames(thing).filter((name) => !usual.includes(name));
  return [...own, ...membersOf(Object.getPrototypeOf(thing))];
}

test('the built package exports what was released, and nothing else', () => {
  const released = `
    Relation KeyList QdbError importRecords exportRecords makeReport reportTemplates mergeFiles
    Catalog catalogQueryToString catalogQueryFromString featureParametersToString featureParametersFromString
    qbicThumbnail`;
  expectPromised(Object.keys(qdb), words(released));
});

const CLASSES = [
  { type: qdb.Relation, released: ['open', 'create'] },
  { type: qdb.KeyList, released: ['of'] },
  { type: qdb.QdbError, released: [] },
  { type: qdb.Catalog, released: ['open', 'list'] },
];

const INSTANCES = {
  Relation: `
    name folder schema close
    search stream page count keys read get facet explain follow target
    sample duplicates picturePaths thumbnail storePicture features featureData relink attach
    add change delete addText changeAll deleteAll transaction stabilize changeSchema extract
    replace combine spellings respell duplicateRecords
    savedSearches saveSearch deleteSearch check index info dump
    log diff undo redo deletedRecords restore forget`,
  Transaction: 'schema add change delete get',
  Hit: 'id record values text version distance picture',
  KeyList: 'size toArray has distance union intersect exclude',
  Schema: 'text definition attributes all child find',
  Attribute: `
    name path label index parent children type repeats verboseName aliases format defaultValues separators
    excluded required unique choices features`,
  QdbError: 'name message code span problems',
  Catalog:
    'relation features addFeatures removeFeatures add addPart delete get keys query drop close putGlobalInfo getGlobalInfo',
};

test.each(CLASSES)('the class $type.name has the released functions', ({ type, released }) => {
  const functions = Object.getOwnPropertyNames(type).filter((key) => typeof type[key] === 'function');
  expectPromised(functions, released);
});

test('what the library hands out has the released members, and no others', async () => {
  const folder = storedCopy();
  const relation = await qdb.Relation.open(join(folder, 'museum'));
  const catalog = await qdb.Catalog.open(join(folder, 'QbicData'), 'test');
  onTestFinished(() => [relation.close(), catalog.close()]);
  const things = {
    Relation: relation,
    Transaction: await relation.transaction((batch) => batch),
    Hit: (await relation.search('Image:color(red)'))[0],
    KeyList: await relation.keys(),
    Schema: relation.schema,
    Attribute: Object.assign({}, ...relation.schema.all),
    QdbError: await relation.search('(').catch((error) => error),
    Catalog: catalog,
  };
  const qualified = (name, members) => members.map((member) => `${name}.${member}`);
  expectPromised(
    Object.entries(things).flatMap(([name, thing]) => qualified(name, membersOf(thing))),
    Object.entries(INSTANCES).flatMap(([name, members]) => qualified(name, words(members))),
  );
});

test('a program written against the released types compiles, and would not after a rename', () => {
  const folder = scratch({
    'app/program.mts': readFileSync(join(root, 'test/release/program-0.1.mts')),
    'app/node_modules/qdb/package.json': readFileSync(join(root, 'package.json')),
  });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const cwd = join(folder, 'app');
  const [tsc, types] = [join(root, 'node_modules/typescript/bin/tsc'), join(cwd, 'node_modules/qdb/dist/types')];
  // A plain build leaves the types out, so those in `dist/` may be old.
  execFileSync(process.execPath, [tsc, '-p', 'src/build/tsconfig.types.json', '--outDir', types], { cwd: root });
  const compile = () => {
    const flags = words('--noEmit --strict --module nodenext --types node program.mts');
    const { status, stdout } = spawnSync(process.execPath, [tsc, ...flags], { cwd, encoding: 'utf8' });
    return { status, stdout };
  };
  expect(compile(), BROKEN).toEqual({ status: 0, stdout: '' });

  const errors = join(types, 'src/base/errors.d.ts');
  writeFileSync(errors, readFileSync(errors, 'utf8').replace('readonly line?:', 'readonly row?:'));
  expect(compile().stdout).toContain("Property 'line' does not exist");
});
