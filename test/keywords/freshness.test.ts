import {
  appendFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Relation } from '../../src/index.js';
import { relationOf } from '../support/relations.js';
import { run, scratch, writeFiles } from '../support/scratch.js';

/** One file keeps one time whatever is written to it, as within a tick of a coarse clock such as FAT's. */
const fileClock = vi.hoisted(() => ({ inode: undefined, ms: 0n }));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const timed =
    (stat) =>
    (...given) => {
      const stats = stat(...given);
      const { inode, ms } = fileClock;
      if (!stats || stats.ino !== inode) return stats;
      return Object.assign(stats, { ctimeMs: ms, ctimeNs: ms * 1_000_000n, mtimeNs: ms * 1_000_000n });
    };
  return { ...fs, statSync: timed(fs.statSync), fstatSync: timed(fs.fstatSync) };
});

function stopClockOf(path) {
  vi.setSystemTime(Math.ceil(Date.now() / 2000) * 2000);
  Object.assign(fileClock, { inode: statSync(path, { bigint: true }).ino, ms: BigInt(Date.now()) });
  onTestFinished(() => {
    fileClock.inode = undefined;
    vi.useRealTimers();
  });
}

/** A file that was just written is always read again, which would hide a fault in telling that it has changed. */
const letFilesAge = () => pause(60);

const countSegments = async (relation) => (await Readable.from(relation.dump('segments')).toArray()).length - 1;
const many = (count) =>
  Array.from({ length: count }, (_, at) => `Title: n${at + 1} ${at % 7 ? 'land' : 'sea'} ${'word '.repeat(20)}`);

function edit(folder, change) {
  const path = join(folder, 'Stable');
  writeFileSync(path, change(readFileSync(path, 'utf8')));
}

function derivedFiles(folder) {
  const paths = readdirSync(join(folder, '.qdb'), { recursive: true }).map((name) => join(folder, '.qdb', name));
  return paths.filter((path) => statSync(path).isFile() && !path.endsWith('.gitignore'));
}

test('a record appended or removed in an editor shows in the next query', async () => {
  const { folder, find } = await relationOf('Title', ['Title: sea', 'Title: boat']);
  expect(await find('sea')).toEqual([1]);
  appendFileSync(join(folder, 'Stable'), '\nTitle: sea again');
  expect(await find('sea')).toEqual([1, 3]);
  edit(folder, (text) => text.slice(text.indexOf('%0 V 2')));
  expect(await find('sea')).toEqual([3]);
});

test.each([0, 60])('an edit of the same size and time shows, %i ms after the last', async (wait) => {
  const { folder, find } = await relationOf('Title', ['Title: w10']);
  for (let word = 10; word < 15; word++) {
    await pause(wait);
    expect(await find(`w${word}`)).toEqual([1]);
    edit(folder, (text) => text.replace(`w${word}`, `w${word + 1}`));
    utimesSync(join(folder, 'Stable'), 1e9, 1e9);
  }
});

test.each(['Stable', 'Additions/1'])('an edit of %s that leaves even its stamp the same shows', async (file) => {
  const { folder, find } = await relationOf('Title', [], { [file]: '' });
  await letFilesAge();
  stopClockOf(join(folder, file));
  for (const word of ['one', 'two', 'six']) {
    writeFiles(folder, { [file]: `%0 V 1\nTitle: ${word}\n` });
    expect(await find(word)).toEqual([1]);
  }
});

test('pending files that come, change and go show in the next query, as does an edit under them', async () => {
  const { folder, find } = await relationOf('Title', ['Title: sea', 'Title: land']);
  const seasAfter = async (change) => {
    change();
    await letFilesAge();
    return find('sea');
  };
  const write = (files) => () => writeFiles(folder, files);
  expect(await seasAfter(() => {})).toEqual([1]);
  expect(await seasAfter(write({ 'Changes/2': '%0 V 2\nTitle: sea\n' }))).toEqual([1, 2]);
  expect(await seasAfter(write({ 'Changes/1': '%0 V 1\nTitle: air\n' }))).toEqual([2]);
  expect(await seasAfter(write({ 'Changes/2': '%0 V 2\nTitle: sky\n' }))).toEqual([]);
  expect(await seasAfter(write({ Stable: '%0 V 2\nTitle: land\n\n%0 V 1\nTitle: old sea\n' }))).toEqual([]);
  expect(await seasAfter(() => rmSync(join(folder, 'Changes/1')))).toEqual([1]);
  expect(await seasAfter(write({ Stable: '%0 V 1\nTitle: sea\n\n%0 V 2\nTitle: sea\n' }))).toEqual([1]);
  expect(await seasAfter(write({ Schema: 'Title exclude' }))).toEqual([]);
});

test('a record without a number gives way to a pending one, though Stable is as it was', async () => {
  const { folder, find } = await relationOf('Title', ['Title: land\n\nTitle: sea']);
  await letFilesAge();
  expect(await find('sea')).toEqual([2]);
  writeFiles(folder, { 'Additions/2': '%0 V 2\nTitle: air\n' });
  expect([await find('air'), await find('sea')]).toEqual([[2], [3]]);
});

test('a change of the Schema shows in the next query', async () => {
  const { folder, find, relation } = await relationOf('Code', ['Code: a-b']);
  await letFilesAge();
  expect(await find('b')).toEqual([1]);
  writeFiles(folder, { Schema: 'Code separators "" alias c' });
  expect([await find('b'), await find('c:a-b')]).toEqual([[], [1]]);
  expect(relation.schema.attributes[0].aliases).toEqual(['c']);
});

test('an edit costs only the records near it, wherever the rest has moved to', async () => {
  const { folder, find, relation } = await relationOf('Title', many(5000));
  expect(await find('n2500')).toEqual([2500]);
  edit(folder, (text) => {
    const middle = text.indexOf('%0 V 3000\n');
    return `# moved\n\n${text.slice(middle)}\n${text.slice(0, middle).replace('n1200 ', 'edited ')}`;
  });
  expect([await find('edited'), await find('n1200'), await relation.count()]).toEqual([[1200], [], 5000]);
  expect((await relation.get(4000)).record.Title).toMatch(/^n4000 /);
  expect((await relation.info()).keywords.reindexed).toBeLessThan(800);
});

test('many edits leave neither many segments nor unused files', async () => {
  const { folder, find, relation } = await relationOf('Title', many(8000));
  for (let id = 100; id < 8000; id += 260) {
    edit(folder, (text) => text.replace(`n${id} `, 'edited '));
    expect((await find('edited')).at(-1)).toBe(id);
  }
  const segments = await countSegments(relation);
  expect(segments).toBeLessThan(12);
  // Whether the history has noted its look depends on the clock.
  expect(derivedFiles(folder).filter((path) => !path.endsWith('History.seen'))).toHaveLength(segments + 1);
});

test('the index shrinks when most of the text is gone', async () => {
  const { folder, relation } = await relationOf('Title', many(8000));
  const before = (await relation.info()).keywords.bytes;
  edit(folder, (text) => text.slice(0, text.indexOf('%0 V 2000\n')));
  expect((await relation.info()).keywords.bytes).toBeLessThan(before / 2);
});

test('a full index keeps no file of the one before', async () => {
  const { folder, find, relation } = await relationOf('Title', many(7));
  await find('sea');
  const before = derivedFiles(folder).filter((path) => !path.endsWith('Stable.keys'));
  await relation.index({ full: true });
  expect(before).not.toEqual([]);
  expect(derivedFiles(folder).filter((path) => before.includes(path))).toEqual([]);
});

test('a small memory limit gives more segments and the same answers', async () => {
  const { relation, find } = await relationOf('Title', many(30_000));
  const seas = await find('sea');
  const before = await countSegments(relation);
  await relation.index({ full: true, memory: 100 });
  expect(await countSegments(relation)).toBeGreaterThan(Math.min(before, 2));
  expect(await find('sea')).toEqual(seas);
  expect(seas).toEqual(Array.from({ length: 4286 }, (_, at) => at * 7 + 1));
});

test('a memory limit that cannot be kept is named, and the index is still built', async () => {
  const { folder } = await relationOf('Title', many(7));
  expect(run('qindex', [folder, '--full', '--memory', '40'])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/can take 12\d MB, more than the 40 MB allowed/),
  });
  expect(run('qdb', ['search', folder, 'sea', '--count']).stdout).toBe('1\n');
});

test.each([
  ['cut short', (path) => truncateSync(path, statSync(path).size >> 1)],
  ['empty', (path) => truncateSync(path, 0)],
  ['gone', (path) => rmSync(path)],
  ['overwritten inside', (path) => writeFileSync(path, readFileSync(path).fill(7, 0, statSync(path).size >> 1))],
])('a derived file that is %s is built again', async (_, damage) => {
  const { folder, find } = await relationOf('Title', many(700), { 'Changes/2': '%0 V 2\nTitle: sea\n' });
  await letFilesAge();
  const seas = await find('sea');
  for (const at of [0, 1, 2]) {
    damage(derivedFiles(folder)[at]);
    const again = await Relation.open(folder);
    expect((await again.search('sea')).map((hit) => hit.id)).toEqual(seas);
    again.close();
  }
});

test('the cache keeps itself out of git', async () => {
  const { folder, find } = await relationOf('Title', ['Title: sea']);
  await find('sea');
  expect(readFileSync(join(folder, '.qdb/.gitignore'), 'utf8')).toBe('*\n');
});

test('a folder with only a Schema is an empty relation, also found through QDDBDIRS', () => {
  const folder = scratch({ 'shelf/books/Schema': 'Title' });
  const env = { QDDBDIRS: `${join(folder, 'nowhere')}:${join(folder, 'shelf')}` };
  expect(run('qdb', ['search', 'books', '*', '--count'], { env })).toMatchObject({ status: 0, stdout: '0\n' });
  expect(run('qdb', ['search', 'boks', '*'], { env }).stderr).toContain('Did you mean "books"?');
});
