import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GIVES_UP_ON_LOCK } from '../../src/relation/open.js';
import { run, scratch, writeFiles } from '../support/scratch.js';
import { intercepted, opened, SCHEMA, systemError, textOf, using, visibleFiles } from './support.js';

const STABLE = '%0 V 1\nTitle: One\n';

test('on a full disk a hand edit is found, with one warning, and indexed once there is room', async () => {
  const folder = scratch({ Schema: SCHEMA, Stable: STABLE });
  await using(folder, (relation) => relation.count());
  writeFiles(folder, { Stable: `${STABLE}\n%0 V 2\nTitle: Quay\n`, 'Additions/3': 'Title: Old quay\n' });
  let isFull = true;
  const fileSystem = intercepted((_, call, [path]) => {
    if (isFull && call === 'create') throw systemError('ENOSPC', 'write', path);
  });
  const warnings = [];
  const task = async (relation) => {
    expect((await relation.search('quay')).map(({ id }) => id)).toEqual([2, 3]);
    await expect(relation.index()).rejects.toThrow(/disk is full/);
    isFull = false;
    await relation.index();
  };
  await using(folder, task, { fileSystem, onWarning: (text) => warnings.push(text) });
  expect(warnings.filter((text) => /the index/.test(text))).toEqual([expect.stringMatching(/disk is full/)]);
  expect(await using(folder, (relation) => relation.count('quay'))).toBe(2);
});

test.each([
  ['EINVAL', 0],
  ['EIO', 1],
])('where syncing a folder gives %s, a write ends with status %d', (code, status) => {
  const folder = scratch({ Schema: SCHEMA, Stable: STABLE });
  const drive = scratch({
    'drive.cjs': `
      const fs = require('node:fs');
      const { fsyncSync } = fs;
      fs.fsyncSync = (file) => {
        if (!fs.fstatSync(file).isDirectory()) return fsyncSync(file);
        throw Object.assign(new Error('${code}'), { code: '${code}', syscall: 'fsync' });
      };`,
  });
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(drive, 'drive.cjs'))}` };
  expect(Math.sign(run('qdb', ['add', folder, 'Title=Two'], { env }).status)).toBe(status);
  expect('Additions/2' in visibleFiles(folder)).toBe(status === 0);
});

test("a server's write gives up on a lock from another machine, and names it", async () => {
  const lock = '.qdb-write/lock.1.elsewhere.boot.space.7.1.1.a.1';
  const folder = scratch({ Schema: SCHEMA, Stable: STABLE, [lock]: '' });
  const saving = using(folder, (relation) => relation.change(1, { Year: 1 }), { [GIVES_UP_ON_LOCK]: true });
  await expect(saving).rejects.toThrow(`${join(folder, lock)}. Nothing was changed`);
  expect(visibleFiles(folder)).toEqual({ Schema: SCHEMA, Stable: STABLE });
}, 20_000);

test('what macOS and network drives leave among the pending files is passed over', async () => {
  const litter = { 'Changes/._2': '\0\x05\x16\x07', 'Additions/._NextNumber': '\0', 'Changes/.nfs0001': 'x' };
  const folder = scratch({ Schema: SCHEMA, Stable: STABLE, ...litter });
  const { relation, warnings } = await opened(folder);
  await relation.change(1, { Title: 'Uno' });
  await relation.stabilize();
  expect([await relation.check(), warnings]).toEqual([[], []]);
  expect(textOf(folder)).toBe('%0 V 1\nTitle: Uno\n');
});
