import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { createRelation } from '../../src/relation/writing/create.js';
import { root, scratch } from '../support/scratch.js';
import { intercepted, opened, SCHEMA, systemError, textOf, using, visibleFiles } from './support.js';

const FILES = { Schema: SCHEMA, Stable: '%0 V 1\nTitle: Harbour\n', 'Additions/2': '%0 V 2\nTitle: Harbour too\n' };
const MIB = 1024 * 1024;

/** Node's arguments to run some lines with `relation` open. `attempt` prints what a call gives, or its error. */
function script(folder, lines) {
  const source = `
    import { Relation } from '${pathToFileURL(join(root, 'dist/index.js'))}';
    const relation = await Relation.open(${JSON.stringify(folder)});
    const attempt = (call) => call.then(console.log, (error) => console.log(error.name, error.message));
    ${lines}`;
  return ['--input-type=module', '-e', source];
}

/** Permissions do not bind root, who has to become someone else. */
const asUser = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
const canTestPermissions =
  process.getuid && spawnSync(process.execPath, [join(root, 'bin/qdb'), '--version'], asUser).status === 0;

test.skipIf(!canTestPermissions)('a read-only relation is searched, and refuses every write clearly', () => {
  const [folder, home] = [scratch(FILES), scratch()];
  const setModes = (mode) =>
    ['.', ...Object.keys(FILES), 'Additions'].map((name) => chmodSync(join(folder, name), mode));
  setModes(0o555);
  chmodSync(home, 0o777);
  const calls = ["count('harbour')", "add({ Title: 'New' })", 'delete(1)', 'stabilize()'];
  const lines = calls.map((call) => `await attempt(relation.${call});`).join('');
  const env = { XDG_CACHE_HOME: home };
  const { stdout } = spawnSync(process.execPath, script(folder, lines), { ...asUser, env, encoding: 'utf8' });
  setModes(0o755);
  expect(stdout).toMatch(/^2\n(QdbError Cannot write to .* Nothing was changed. It is read-only for you.*\n){3}$/);
  expect(readdirSync(folder)).toEqual(['Additions', 'Schema', 'Stable']);
  expect(visibleFiles(folder)).toEqual(FILES);
});

const canMount = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', tmpdir()]).status === 0;

test.skipIf(!canMount)('a disk that really is full gives a clear error, and writing goes on once there is room', () => {
  const [source, disk] = [scratch(FILES), scratch()];
  const lines = `
    const { rmSync, writeFileSync } = await import('node:fs');
    await relation.count();
    await attempt(relation.add({ Notes: 'x'.repeat(${2 * MIB}) }));
    try { writeFileSync('filler', Buffer.alloc(${MIB})); } catch {}
    for (const call of [() => relation.delete(1), () => relation.stabilize()]) await attempt(call());
    rmSync('filler');
    await attempt(relation.add({ Title: 'Harbour three' }));
    await attempt(relation.count('harbour'));`;
  const shell = 'mount -t tmpfs -o size=1m none "$1" && cp -r "$2"/* "$1" && cd "$1" && shift 2 && exec "$@"';
  const args = ['-rm', 'sh', '-c', shell, 'sh', disk, source, process.execPath, ...script(disk, lines)];
  const { stdout } = spawnSync('unshare', args, { encoding: 'utf8' });
  expect(stdout).toMatch(/^(QdbError Cannot write .*ENOSPC.*ree some space.*\n){3}3\n3\n$/);
});

test('a batch of 50,000 records makes only a few synced files', async () => {
  const synced = [];
  const fileSystem = intercepted((_, call, [path]) => call === 'sync' && synced.push(path));
  const addAll = async (batch) => {
    for (let year = 0; year < 50_000; year++) await batch.add({ Year: year });
  };
  const folder = scratch(FILES);
  // The first command that a relation meets starts its history.
  await using(folder, (relation) => relation.count(), { fileSystem });
  expect(synced.splice(0)).toHaveLength(5);
  await using(folder, (relation) => relation.transaction(addAll), { fileSystem });
  expect(synced.length).toBeLessThan(15);
  expect(await using(folder, (relation) => relation.count())).toBe(50_002);
});

describe('a batch too large to hold in memory', () => {
  const addAll = async (batch) => {
    for (const letter of 'abcdef') await batch.add({ Notes: letter.repeat(4 * MIB) });
  };
  const Schema = 'Notes exclude';

  test('is written whole', async () => {
    const folder = scratch({ Schema });
    await using(folder, (relation) => relation.transaction(addAll));
    const starts = Object.values(visibleFiles(folder)).map((text) => `${text.slice(14, 15)}${text.length}`);
    expect(starts.slice(0, 6)).toEqual([...'abcdef'].map((letter) => `${letter}${4 * MIB + 15}`));
  });

  test('gives a clear error when it cannot be put aside', async () => {
    const fileSystem = intercepted((_, call, [path, parts]) => {
      if (call === 'create' && parts[0]?.length > MIB) throw systemError('EDQUOT', 'write', path);
    });
    const written = using(scratch({ Schema }), (relation) => relation.transaction(addAll), { fileSystem });
    await expect(written).rejects.toThrow(/Nothing was changed. The disk is full/);
  });
});

describe('past a limit comes a refusal that names it', () => {
  const Notes = 'é'.repeat(8 * MIB + 1);

  test('a value of over 16 MiB, on entry', async () => {
    const { relation } = await opened(scratch(FILES));
    const path = join(scratch(), 'new');
    await expect(relation.add({ Notes })).rejects.toThrow(/Notes .* 16 MiB/);
    await expect(relation.change(1, { Notes })).rejects.toThrow(/Record 1: Notes .* 16 MiB/);
    await expect(createRelation(path, SCHEMA, {}, [{ Notes }])).rejects.toThrow(/16 MiB/);
    expect(visibleFiles(relation.folder)).toEqual(FILES);
  });

  test('one that was typed in is a mistake, and is kept', async () => {
    const { relation } = await opened(scratch({ Schema: SCHEMA, Stable: `%0 V 1\nTitle: Old\nNotes: ${Notes}\n` }));
    expect(await relation.check()).toMatchObject([{ line: 3, message: expect.stringContaining('16 MiB') }]);
    await relation.change(1, { Title: 'New' });
    expect(textOf(relation.folder, 'Changes/1').endsWith(`Title: New\nNotes: ${Notes}\n`)).toBe(true);
  });

  test('groups may be 32 deep and no deeper', async () => {
    const nested = (depth) => `${'Box ('.repeat(depth)}Label${')'.repeat(depth)}`;
    const values = Array.from({ length: 32 }).reduce((inner) => ({ Box: inner }), { Label: 'deep' });
    const { relation } = await opened(scratch({ Schema: nested(32) }));
    expect((await relation.get(await relation.add(values))).values).toEqual(values);
    await expect(Relation.open(scratch({ Schema: nested(33) }))).rejects.toThrow(/32/);
  });

  test('the record numbers', async () => {
    const { relation } = await opened(scratch({ Schema: SCHEMA, Stable: '%0 V 4294967294\nTitle: Last\n' }));
    await expect(relation.add({ Title: 'One more' })).rejects.toThrow(/highest is 4294967294/);
  });
});

test.skipIf(process.platform === 'win32')('a write keeps the mode of Stable, and does not cut a link', async () => {
  const { relation } = await opened(scratch(FILES));
  chmodSync(join(relation.folder, 'Stable'), 0o640);
  await relation.stabilize();
  expect(statSync(join(relation.folder, 'Stable')).mode & 0o777).toBe(0o640);
  const linked = scratch({ Schema: SCHEMA, 'Additions/9': 'Title: Nine\n' });
  symlinkSync(join(relation.folder, 'Stable'), join(linked, 'Stable'));
  await expect(using(linked, (other) => other.stabilize())).rejects.toThrow(/symbolic link/);
});

test.each(['Stable', 'Changes'])('a broken link for %s is an error, and no empty relation', async (name) => {
  const folder = scratch({ Schema: SCHEMA });
  symlinkSync(join(folder, 'unplugged'), join(folder, name));
  await expect(using(folder, (relation) => relation.count())).rejects.toThrow(/unplugged, which is not there/);
});
