import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, readdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { exportRecords, Relation } from '../../src/index.js';
import { root, run, scratch, writeFiles } from '../support/scratch.js';
import { familyOf, openFiles, underRules } from '../support/windows-rules.cjs';
import { halves, serve } from '../web/server.js';

const pictures = { 'art/1.png': await halves('red', 'blue'), 'art/2.png': await halves('green', 'white') };

function folderWithArt() {
  const files = {
    'art/Schema': 'Title\nYear type integer\nImage type image\n',
    'art/Stable': [1, 2].map((id) => `%0 V ${id}\nTitle: Harbour\nYear: 183${id}\nImage: ${id}.png\n`).join('\n'),
    'art/Additions/3': '%0 V 3\nTitle: Quay\n',
  };
  return realpathSync(scratch({ ...files, ...pictures }));
}

const heldIn = (cwd) => openFiles(join(cwd, 'art'), familyOf(process.pid));

/** Runs qdb under the rules, and gives its results. It must succeed without a word about any file. */
function qdb(cwd, ...words) {
  const { status, stdout, stderr } = run('qdb', words, { cwd, env: underRules });
  expect({ words, status, stderr }).toEqual({ words, status: 0, stderr: expect.not.stringMatching(/in use|Cannot/) });
  return stdout.trim();
}

describe.skipIf(process.platform !== 'linux')('once it has answered, no file of the relation is open in', () => {
  test('a Relation', async () => {
    const cwd = folderWithArt();
    const art = await Relation.open(join(cwd, 'art'));
    onTestFinished(() => art.close());
    const calls = [
      () => art.search('harbour or quay', { sort: ['-Year'] }),
      () => art.search('like(#1)'),
      () => art.search('color(red)'),
      () => art.get(3),
      () => art.check(),
      () => art.change(1, { Year: 1900 }),
      () => buffer(exportRecords(art, 'csv')),
      () => art.stabilize(),
      () => art.index({ full: true }),
      () => art.search('Nonsense:1').catch(() => undefined),
    ];
    for (const call of calls) {
      await call();
      expect(heldIn(cwd), String(call)).toEqual([]);
    }
  });

  test('a qs that waits for the next query', async () => {
    const cwd = folderWithArt();
    const qs = spawn(process.execPath, [join(root, 'bin/qs'), 'art', '--format', 'numbers'], { cwd });
    onTestFinished(() => void qs.kill());
    const ask = async (query) => {
      qs.stdin.write(`${query}\n`);
      return String((await once(qs.stdout, 'data'))[0]).trim();
    };
    expect(await ask('harbour and like(#2)')).toBe('2 1');
    expect(heldIn(cwd)).toEqual([]);
    qdb(cwd, 'stab', 'art');
    expect(await ask('quay')).toBe('3');
    expect(heldIn(cwd)).toEqual([]);
  });

  test('a server, which also clears its downloads away', async () => {
    const [cwd, TMPDIR] = [folderWithArt(), scratch()];
    const server = await serve(cwd, ['art'], { ...underRules, TMPDIR });
    onTestFinished(server.stop);
    const routes = ['search?q=like(%231)&facet=Year', 'records/1/pictures/1', 'export', 'report?template=catalog'];
    for (const route of routes) {
      expect((await server.ask('GET', `/api/relations/art/${route}`)).status, route).toBe(200);
      expect(heldIn(cwd), route).toEqual([]);
    }
    await vi.waitFor(() => expect(readdirSync(TMPDIR, { recursive: true })).toHaveLength(1), 10_000);
  });
});

test.skipIf(process.platform !== 'linux')("commands that replace files work under Windows' rules", () => {
  const cwd = folderWithArt();
  const textOf = (name) => readFileSync(join(cwd, name), 'utf8');
  writeFiles(cwd, { 'art.csv': 'old', 'art.html': 'old' });
  expect(qdb(cwd, 'search', 'art', 'like(#2)', '--format', 'numbers')).toBe('2 1');
  qdb(cwd, 'stab', 'art');
  qdb(cwd, 'index', 'art', '--full');
  qdb(cwd, 'delete', 'art', '#2', '--yes');
  qdb(cwd, 'sql', 'art', '-e', "update art set Title = 'Pier' where Title = 'Quay'");
  qdb(cwd, 'sql', 'art', '-e', 'update art set Year = 1900');
  qdb(cwd, 'check', 'art');
  qdb(cwd, 'export', 'art', '-o', 'art.csv');
  qdb(cwd, 'report', 'art', '-t', 'catalog', '-o', 'art.html');
  qdb(cwd, 'stab', 'art');
  for (const name of ['art.csv', 'art.html', 'art/Stable']) expect(textOf(name), name).toMatch(/Pier.*1900/s);
  expect(qdb(cwd, 'search', 'art', 'Year:1900', '--format', 'numbers')).toBe('1 3');
  expect(readdirSync(cwd).sort()).toEqual(['art', 'art.csv', 'art.html']);
  expect(readdirSync(join(cwd, 'art/.qdb-write'))).toEqual(['.gitignore']);
});

test("an output is not written over the relation's text by another of its names", () => {
  const cwd = folderWithArt();
  // As it is on a disk that is blind to case.
  if (process.platform === 'linux') linkSync(join(cwd, 'art/Stable'), join(cwd, 'art/stable'));
  const { status, stderr } = run('qdb', ['export', 'art', '--format', 'csv', '-o', 'art/stable'], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining("the relation's own text")]);
});

test('a relation among its pictures is not imported into itself by another of its names', () => {
  const cwd = scratch(pictures);
  if (process.platform === 'linux') symlinkSync('art', join(cwd, 'Art'));
  expect(run('qdb', ['import', 'art', 'art'], { cwd }).status).toBe(0);
  const { status, stderr } = run('qdb', ['import', 'art', 'Art', '--dry-run'], { cwd });
  expect([status, stderr]).toEqual([0, 'In art there would be 0 records added, 0 changed, 2 already there.\n']);
});
