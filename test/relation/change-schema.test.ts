import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

async function open(Schema, Stable, more = {}) {
  const folder = scratch({ Schema, Stable, ...more });
  const relation = await Relation.open(folder);
  onTestFinished(() => relation.close());
  return { relation, folder, read: (name = 'Stable') => readFileSync(join(folder, name), 'utf8') };
}

/** Lines are written with `|` between them. */
const lines = (text) => `${text.replaceAll('|', '\n')}\n`;
const record = (text) => lines(`%0 V 1|${text}`);

// biome-ignore format: a table
const CHANGES = [
  ['adds an attribute', 'A', 'A B defaultvalue "x"', {}, 'a :  1', 'a :  1'],
  ['reorders', 'A B', 'B A', {}, 'A: 1|B: 2', 'A: 1|B: 2'],
  ['renames', 'A B', 'C B', { rename: { A: 'C' } }, '# c|a:  1|# d|+ 2|?|B: 3', '# c|C:  1|# d|+ 2|?|B: 3'],
  ['swaps two names', 'A B', 'A B', { rename: { A: 'B', B: 'A' } }, 'A: 1|B: 2', 'B: 1|A: 2'],
  ['renames a group', 'G (A B)*', 'H (A B)*', { rename: { G: 'H' } }, 'G:|\tA: 1|\tX: 2', 'H:|\tA: 1|\tX: 2'],
  ['leaves an old name that is now an alias', 'A', 'B alias A', {}, 'A: 1', 'A: 1'],
  ['respells an alias that goes', 'A alias x', 'A', {}, 'x: 1', 'A: 1'],
  ['follows an alias that becomes the name', 'A alias B', 'B', {}, 'A: 1', 'B: 1'],
  ['moves into a new group', 'A T B', 'T G (A B)*', {}, 'A: 1|+ 2|T: t|B: 3', 'G:|  A: 1|  + 2|  B: 3|T: t'],
  ['moves into a group further down', 'A G (B)', 'G (A B)', {}, 'A: 1|G:|  B: 2', 'G:|  A: 1|  B: 2'],
  ['makes an instance for each value', 'A*', 'G (A B)*', {}, 'A: 1|A: 2', 'G:|  A: 1|G:|  A: 2'],
  ['pairs lists by position', 'A* B*', 'G (A B)*', {}, 'A: 1|A: 2|B: 3|B: 4', 'G:|  A: 1|  B: 3|G:|  A: 2|  B: 4'],
  ['makes a group of an attribute', 'A', 'A (N)', { rename: { A: 'A.N' } }, 'A: 1', 'A:|  N: 1'],
  ['moves out of a group', 'G (A B)', 'G (B) A', {}, 'G:|  A: 1|  B: 2', 'G:|  B: 2|A: 1'],
  ['dissolves a group', 'G (A)*', 'A*', {}, 'G:|  # c|  A: 1|  X: ?|G:|  A: 2', '  # c|A: 1|#   X: ?|A: 2'],
  ['keeps instances apart', 'G (A B)*', 'H (A B)*', {}, 'G:|  A: 1|G:|  B: 2', 'H:|  A: 1|H:|  B: 2'],
  ['nests within each instance', 'G (A B)*', 'G (A H (B))*', {}, 'G:|  B: 1|G:|  B: 2', 'G:|  H:|    B: 1|G:|  H:|    B: 2'],
  ['moves a group with all in it', 'G (A)*', 'H (G (A)*)', {}, 'G:|  A: 1|G:|  A: 2', 'H:|  G:|    A: 1|  G:|    A: 2'],
  ['moves the star inward', 'G (A)*', 'G (A*)', {}, 'G:|  A: 1|G:|  A: 2', 'G:|  A: 1|  A: 2'],
  ['moves the star outward', 'G (A*)', 'G (A)*', {}, 'G:|  A: 1|  A: 2', 'G:|  A: 1|G:|  A: 2'],
  ['joins two attributes', 'A B', 'A*', { rename: { B: 'A' } }, 'A: 1|B: 2', 'A: 1|A: 2'],
  ['keeps a single attribute that was typed twice', 'A', 'B', { rename: { A: 'B' } }, 'A: 1|A: 2', 'B: 1|B: 2'],
  ['drops an attribute', 'A B', 'B', { drop: ['A'] }, 'A: 1|# c|+ 2|B: 3', '# c|B: 3'],
  ['drops a group', 'G (A) B', 'B', { drop: ['G'] }, 'G: oops|  A: 1|B: 3', '# G: oops|B: 3'],
  ['drops all but the first', 'A*', 'A', { drop: ['A'] }, 'A: 1|A: 2', 'A: 1'],
  ['drops all but the first instance', 'G (A B)*', 'G (A B)', { drop: ['G'] }, 'G:|  A: 1|G:|  B: 2', 'G:|  A: 1'],
  ['drops the one that is named, of two', 'A B', 'A', { rename: { B: 'A' }, drop: ['A'] }, 'A: 1|B: 2', 'A: 2'],
  ['does not hand a dropped value to a namesake', 'G (N A) H (B)', 'G (A) H (B N)', { drop: ['G.N'] }, 'G:|  N: 1|  A: 2', 'G:|  A: 2'],
  ['rescues a misspelt name', 'Title', 'Title', { rename: { Titel: 'Title' } }, 'Titel: x|+ y', 'Title: x|+ y'],
  ['rescues a misspelt group', 'G (A)', 'G (A)', { rename: { Gr: 'G' } }, 'Gr:|  A: 1', 'G:|  A: 1'],
  ['rescues a line outside its group', 'G (A B)', 'G (A B)', { rename: { B: 'G.B' } }, 'G:|  A: 1|B: 2', 'G:|  A: 1|  B: 2'],
  ['rescues a line from an unknown group', 'A', 'A', { rename: { 'X.A': 'A' } }, 'X:|  A: 1|  B: 2', 'X:|  B: 2|A: 1'],
  ["rescues a value on a group's line", 'A (N B)', 'A (N B)', { rename: { A: 'A.N' } }, 'A: 1|  B: 2', 'A:|  N: 1|  B: 2'],
  ['drops unknown lines', 'A', 'A', { drop: ['X'] }, 'X:|  Y: 1|A: 2', 'A: 2'],
  ['migrates from a Schema that was edited by hand', 'G (A B)', 'G (A B)', { from: 'A B' }, 'A: 1|B: 2', 'G:|  A: 1|  B: 2'],
  ['keeps the meaning of dates', 'D type date *', 'DateOrder = "dmy" D type date *', {},
    'D: 5/7/1839|D: c. 12/25/1839|D: 3/3/1839|D: 7 May 1839|D: 1/2/1900 - 3/4/1900',
    'D: 1839-05-07|D: c. 1839-12-25|D: 3/3/1839|D: 7 May 1839|D: 1900-01-02 - 1900-03-04'],
];

test.each(CHANGES)('it %s', async (_, schema, newSchema, options, before, after) => {
  const { relation, read } = await open(schema, record(before));
  await relation.changeSchema(newSchema, options);
  expect([read('Schema'), read()]).toEqual([newSchema, record(after)]);
});

// biome-ignore format: a table
const REFUSALS = [
  ['an attribute that goes', 'A B', 'B', {}, 'A: sea', /A would lose 1 value in 1 record \(record 1 "sea"\).*--drop A/],
  ['a second value', 'A*', 'A', {}, 'A: 1|A: 2', /record 1 "2".*room for one A/],
  ['a second instance', 'G (A B)*', 'G (A B)', {}, 'G:|  A: 1|G:|  B: 2', /G.B would lose.*room for one G:/],
  ['values out of a repeat', 'G (A B)*', 'G (B)* A', {}, 'G:|  A: 1|G:|  A: 2', /G.A would lose 1 value/],
  ['a rescue onto a value', 'A', 'A', { rename: { X: 'A' } }, 'A: 1|X: 2', /X would lose/],
  ['a move that could go two ways', 'A', 'G (A) H (A)', {}, 'A: 1', /--rename A=NEW/],
  ['a name that means nothing', 'Title', 'Title', { drop: ['Titel'] }, 'Title: 1', /Did you mean "Title"/],
  ['an unknown new name', 'A', 'Title', { rename: { A: 'Titel' } }, 'A: 1', /Did you mean "Title"/],
  ['a value for a group', 'A', 'G (B)', { rename: { A: 'G' } }, 'A: 1', /such as G.B/],
  ['a broken Schema', 'A', 'A (', {}, 'A: 1', /Schema:1:/],
  ['dates that are in the new order already', 'D type date *', 'DateOrder = "dmy" D type date *', {},
    'D: 5/7/1839|D: 25/12/1839', /25\/12\/1839.*by hand/],
];

test.each(REFUSALS)('it refuses %s, and changes nothing', async (_, schema, newSchema, options, text, message) => {
  const { relation, read } = await open(schema, record(text));
  await expect(relation.changeSchema(newSchema, options)).rejects.toThrow(message);
  expect([read('Schema'), read()]).toEqual([schema, record(text)]);
});

test('a dry run gives the steps, the new mistakes and the obstacles, and writes nothing', async () => {
  const stable = lines('%0 V 1|Year: 18O5|Old: x|Code: a||%0 V 2|Year: 1805|Titel: y|Code: A');
  const { relation, read } = await open('Year Old Code', stable);
  const change = await relation.changeSchema('Title required Year type integer Code unique', { dryRun: true });
  expect(change.steps).toEqual([
    'change Year from string to integer: 2 values in 2 records',
    'remove Old',
    'change the options of Code (unique): 2 values in 2 records',
    'add Title',
    'keep Title with 2 new mistakes in 2 records (record 1 has none, record 2 has none)',
    'keep Year with 1 new mistake in 1 record (record 1 "18O5")',
    'keep Code with 1 new mistake in 1 record (record 2 repeats "A")',
    'keep the unknown Titel: 1 line in 1 record, until it is named by --rename or --drop. Did you mean "Title"?',
  ]);
  expect(change.obstacles).toMatchObject([{ id: 1, attribute: 'Old' }]);
  expect([read('Schema'), read()]).toEqual(['Year Old Code', stable]);
});

test('line ends, and all that needs no change, stay byte for byte', async () => {
  const stable = (name) =>
    `\ufeff# top\r\n\r\n\r\n%0 v 1\r\n b :x  \r\n???\r\n%0 V 2\r\n${name}: 1\r\n\r\n%0 V 3\r\nB: y`;
  const { relation, read } = await open('A\r\nB\r\n', stable('A'));
  expect(await relation.changeSchema('C\nB\n', { rename: { A: 'C' } })).toMatchObject({ rewritten: 1 });
  expect([read('Schema'), read()]).toEqual(['C\r\nB\r\n', stable('C')]);
});

test('records keep the numbers that they went by, when a stray paragraph becomes a record', async () => {
  const { relation } = await open('Title', lines('Titel: stray||Title: unnumbered'));
  await relation.changeSchema('Title', { rename: { Titel: 'Title' } });
  expect((await relation.search()).map(({ id, record }) => [id, record.Title])).toEqual([
    [1, 'unnumbered'],
    [2, 'stray'],
  ]);
});

describe('pending files', () => {
  async function withPending() {
    const opened = await open('A B', lines('%0 V 1|A: 1||%0 V 2|A: 2|B: gone'));
    await opened.relation.change(1, { A: 'changed' });
    await opened.relation.delete(2);
    await opened.relation.add({ A: 'added' });
    return opened;
  }

  test('are migrated, and merged into Stable', async () => {
    const { relation, read, folder } = await withPending();
    await relation.changeSchema('C', { rename: { A: 'C' } });
    expect(read()).toBe(lines('%0 V 1|C: changed||%0 V 3|C: added'));
    expect(existsSync(join(folder, 'Changes/1'))).toBe(false);
    expect(await relation.check()).toEqual([]);
  });

  test('stay as they are when no record changes', async () => {
    const { relation, read } = await withPending();
    await relation.changeSchema('A B C');
    expect(read('Additions/3')).toBe(lines('%0 V 3|A: added'));
  });

  test('must not clash with Stable', async () => {
    const change = lines('# replaces version 0123456789abcdef in Stable|%0 V 1|A: 2');
    const { relation } = await open('A B', record('B: 1'), { 'Changes/1': change });
    await expect(relation.changeSchema('A')).rejects.toThrow(/another version waits/);
  });
});
