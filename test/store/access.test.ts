import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { updateAccess } from '../../src/store/access.js';
import { root, run, scratch } from '../support/scratch.js';
import { SCHEMA, textOf } from './support.js';

const [ANN, BOB, STAFF] = [50001, 50002, 50100];

function made(folderMode, fileMode, owner = undefined) {
  const folder = scratch({ Schema: SCHEMA, Stable: '%0 V 1\nTitle: Secret\n' });
  for (const name of ['.', 'Schema', 'Stable']) {
    if (owner) chownSync(join(folder, name), owner, STAFF);
    chmodSync(join(folder, name), name === '.' ? folderMode : fileMode);
  }
  return folder;
}

function statsIn(folder) {
  return readdirSync(folder, { recursive: true }).map((name) => [name, statSync(join(folder, name))]);
}

const openFiles = (folder) =>
  statsIn(folder).flatMap(([name, stats]) => (stats.isFile() && stats.mode & 0o077 ? name : []));

/** Runs library calls as another user, who has a group of their own and is also on the staff. */
function asUser(uid, folder, calls) {
  const script = `
    const { Relation } = await import(${JSON.stringify(pathToFileURL(join(root, 'dist/index.js')))});
    process.umask(0o022); process.setgroups([${STAFF}]); process.setgid(${uid}); process.setuid(${uid});
    const relation = await Relation.open(${JSON.stringify(folder)}, { onWarning: console.error });
    ${calls}`;
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
}

describe.skipIf(process.platform === 'win32')('permissions', () => {
  test('no copy of a private Stable is open to others', () => {
    const folder = made(0o755, 0o600);
    run('qdb', ['set', folder, '#1', 'Year=1']);
    run('qdb', ['add', folder, 'Title=New']);
    expect(run('qdb', ['sql', folder, '-e', 'SELECT 1']).status).toBe(0);
    expect(openFiles(folder)).toEqual([]);
  });

  test('the copies that are there follow when Stable is made private', () => {
    const folder = made(0o755, 0o644);
    run('qdb', ['set', folder, '#1', 'Year=1']);
    expect(openFiles(folder)).toContain('Changes/1');
    chmodSync(join(folder, 'Stable'), 0o600);
    run('qdb', ['search', folder, 'secret']);
    expect(openFiles(folder)).toEqual(['Schema']);
  });

  test('a file that has its permissions already keeps its stamp, which a running query goes by', () => {
    const folder = made(0o755, 0o600);
    run('qdb', ['set', folder, '#1', 'Year=1']);
    const changedAt = () => statSync(join(folder, 'Changes/1'), { bigint: true }).ctimeNs;
    const before = changedAt();
    updateAccess(folder);
    expect(changedAt()).toBe(before);
  });
});

describe.skipIf(process.getuid?.() !== 0)('owners', () => {
  test.each([0o770, 0o2770])('two users take turns in a folder of mode %d that their group may write to', (mode) => {
    const folder = made(mode, 0o660, ANN);
    for (const uid of [BOB, ANN, BOB]) {
      asUser(uid, folder, `await relation.add({ Year: ${uid} }); await relation.change(1, { Year: ${uid} });`);
      if (uid === ANN) asUser(BOB, folder, 'await relation.stabilize();');
    }
    asUser(ANN, folder, 'await relation.stabilize();');
    expect(textOf(folder).match(/%0 V/g)).toHaveLength(4);
    expect(statsIn(folder).filter(([, { gid, mode }]) => gid !== STAFF || mode & 0o007)).toEqual([]);
  });

  test("what root writes stays the owner's", () => {
    const folder = made(0o750, 0o640, ANN);
    run('qdb', ['add', folder, 'Title=New']);
    run('qdb', ['stab', folder]);
    expect(statsIn(folder).filter(([, { uid, gid }]) => uid !== ANN || gid !== STAFF)).toEqual([]);
    expect(statSync(join(folder, 'Stable')).mode & 0o777).toBe(0o640);
    asUser(ANN, folder, "await relation.add({ Title: 'Hers' }); await relation.stabilize();");
  });

  test("the index of a read-only relation is private in the user's cache", () => {
    const [folder, cache] = [made(0o755, 0o644, ANN), scratch()];
    chownSync(cache, BOB, BOB);
    asUser(BOB, folder, `process.env.XDG_CACHE_HOME = '${cache}'; await (await Relation.open('${folder}')).count();`);
    expect(statsIn(cache).length).toBeGreaterThan(3);
    expect(statsIn(cache).filter(([, { mode }]) => mode & 0o077)).toEqual([]);
  });
});
