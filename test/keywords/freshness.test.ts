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
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { relationOf } from '../support/relations.js';
import { run, scratch, writeFiles } from '../support/scratch.js';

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

test('a change of the Schema shows in the next query', async () => {
  const { folder, find, relation } = await relationOf('Code', ['Code: a-b']);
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
  expect(derivedFiles(folder)).toHaveLength(segments + 1);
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
  await pause(60);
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
