import { mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { NumberMatcher } from '../../src/relation/files/match-numbers.js';
import { INTERNAL } from '../../src/relation/internal-calls.js';
import { runs } from '../support/runs.js';
import { run, scratch } from '../support/scratch.js';

const SCHEMA = 'Number role "number"  Deed type file *  One type file  Photo ( File type image  Caption )*';

/** Each file holds its own name. */
async function desk(records, names, more = {}) {
  const cwd = scratch({
    'art/Schema': SCHEMA,
    'art/Stable': records.map((lines, at) => `%0 V ${at + 1}\nNumber: ${lines}\n`).join('\n'),
    ...Object.fromEntries(names.map((name) => [name, name])),
    ...more,
  });
  const relation = await Relation.open(join(cwd, 'art'));
  onTestFinished(() => relation.close());
  const qdb = (...words) => run('qdb', words, { cwd });
  return { cwd, relation, qdb, values: async (id) => (await relation.get(id)).values };
}

describe('a file is matched to', () => {
  const numbers = ['1987.1', '1987.1.2', '1987.12', 'MS/4', 'MS/4/1', 'A_1', 'A/1', 'B/2', 'B 2', 'Çé-1', '7'];
  const matcher = new NumberMatcher(numbers.map((number, id) => ({ id, number })));

  test.each([
    ['1987.1.jpg', '1987.1'],
    ['1987.12_back.jpg', '1987.12'],
    ['1987.13.jpg', undefined],
    ['1987.1.2_a.jpg', '1987.1.2'],
    ['1987.1_2.jpg', '1987.1'],
    ['1987.1.3.jpg', '1987.1?'],
    ['1987.1a.jpg', '1987.1?'],
    ['1987.12', '1987.12'],
    ['ms_4 front.pdf', 'MS/4'],
    ['MS-4-1.pdf', 'MS/4/1'],
    ['MS_41.pdf', undefined],
    ['MS/4/1.pdf', 'MS/4/1'],
    ['MS/4/cover.pdf', 'MS/4'],
    ['A_1.pdf', 'A_1'],
    ['A-1.pdf', 'A/1'],
    ['B_2.pdf', 'B/2 or B 2'],
    ['çÉ-1.pdf'.normalize('NFD'), 'Çé-1'],
    ['box 3/1987.12.tif', '1987.12'],
    ['1987.12/front.tif', '1987.12'],
    ['1987.12/7.tif', '7 or 1987.12'],
    ['7 boxes/front.tif', undefined],
    ['7th.pdf', undefined],
  ])('%s: %s', (file, expected) => {
    const match = matcher.match(file);
    expect(match && match.records.map(({ number }) => number).join(' or ') + (match.isGuess ? '?' : '')).toBe(expected);
  });

  test('its own number, whatever other numbers there are', () => {
    const number = fc.array(fc.nat(12), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('.'));
    const ending = fc.constantFrom('.jpg', '_back.jpg', '_2.tif', ' (1).pdf');
    const property = fc.property(fc.uniqueArray(number), ending, (all, end) => {
      const matcher = new NumberMatcher(all.map((number, id) => ({ id, number })));
      expect(all.map((one) => matcher.match(one + end).records.map(({ id }) => id))).toEqual(all.map((_, id) => [id]));
    });
    fc.assert(property, runs(100));
  });
});

describe('qdb attach', () => {
  const scans = ['1.1_10.pdf', '1.1_2.pdf', '1.1.pdf', 'box/1.12.pdf', 'notes.txt', '.DS_Store', 'Thumbs.db'];
  const museum = () =>
    desk(
      ['1.1', '1.12', '1.2'],
      scans.map((name) => `scans/${name}`),
    );

  test('adds in natural order and only once, lists what is left, and can be undone', async () => {
    const { cwd, qdb, values } = await museum();
    const dry = qdb('attach', 'art', 'Deed', 'scans', '--dry-run');
    expect(await values(1)).toEqual({ Number: '1.1' });
    const { stdout, stderr } = qdb('attach', 'art', 'Deed', 'scans', '--by', 'Number');
    expect(stdout).toBe(dry.stdout);
    expect(stdout).toContain('Left over: scans/notes.txt: its name starts with no Number\nNo file: 1.2 (#3)\n');
    expect(stderr).toContain('Attached 4 files to 2 records. 1 file is left over, and 1 record has none.');
    expect((await values(1)).Deed).toEqual(['../scans/1.1.pdf', '../scans/1.1_2.pdf', '../scans/1.1_10.pdf']);
    symlinkSync(join(cwd, 'scans'), join(cwd, 'same'), 'junction');
    expect(qdb('attach', 'art', 'Deed', 'same').stderr).toContain('Attached 0 files to 0 records. 4 files were');
    qdb('undo', 'art');
    expect([await values(1), await values(2)]).toEqual([{ Number: '1.1' }, { Number: '1.12' }]);
  });

  test('gives a single attribute one file, and replaces none', async () => {
    const { cwd, relation, values } = await museum();
    await relation.change(2, { One: 'mine.pdf' });
    const { leftFiles } = await relation.attach('One', join(cwd, 'scans'));
    expect([(await values(1)).One, (await values(2)).One]).toEqual(['../scans/1.1.pdf', 'mine.pdf']);
    expect(leftFiles.map(({ file }) => file)).toEqual(['1.1_2.pdf', '1.1_10.pdf', 'box/1.12.pdf', 'notes.txt']);
  });

  test("gives each picture an instance of its group, and passes over the relation's text", async () => {
    const { cwd, relation, values } = await desk(['5', 'Stable'], ['art/5_a.jpg', 'art/5_b.jpg', 'art/5.pdf']);
    await relation.change(1, { Photo: [{ Caption: 'lost' }] });
    const { leftFiles } = await relation.attach('Photo.File', join(cwd, 'art'));
    expect((await values(1)).Photo).toEqual([{ Caption: 'lost' }, { File: '5_a.jpg' }, { File: '5_b.jpg' }]);
    expect(leftFiles).toEqual([{ file: '5.pdf', reason: 'it is no picture' }]);
  });

  test('refuses what holds no files, and a folder that is not there', async () => {
    const { qdb } = await museum();
    expect(qdb('attach', 'art', 'Number', 'scans').stderr).toContain('Number holds no files');
    expect(qdb('attach', 'art', 'Deed', 'scan').stderr).toContain('There is no folder scan.');
  });
});

describe('a value of type file', () => {
  test('is rebased by commands and by import', async () => {
    const { qdb, values } = await desk([], ['in/a.pdf'], { 'in/t.csv': 'Number,One\n2,a.pdf\n3,gone.pdf\n' });
    qdb('add', 'art', 'Number=1', 'One=in/a.pdf');
    expect(qdb('import', 'art', 'in/t.csv').stderr).toContain('In One, there is no file at');
    const paths = await Promise.all([1, 2, 3].map(async (id) => (await values(id)).One));
    expect(paths).toEqual(['../in/a.pdf', '../in/a.pdf', '../in/gone.pdf']);
  });

  test('is checked, and found again by its content', async () => {
    const { cwd, qdb, values } = await desk(['1\nOne: a.pdf'], ['art/a.pdf', 'art/b.pdf']);
    expect(qdb('check', 'art').status).toBe(0);
    mkdirSync(join(cwd, 'art/deeds'));
    renameSync(join(cwd, 'art/a.pdf'), join(cwd, 'art/deeds/z.pdf'));
    expect(qdb('check', 'art').stdout).toContain('Stable:3: One names a missing file, "a.pdf"');
    expect(qdb('check', 'art', '--relink').status).toBe(0);
    expect((await values(1)).One).toBe('deeds/z.pdf');
  });

  test("from a form has to be a document in the relation's folder", async () => {
    const { cwd, relation } = await desk(['1'], ['art/files/a.pdf', 'out.pdf', 'art/.git/config', 'art/Searches']);
    symlinkSync(join(cwd, 'art/Stable'), join(cwd, 'art/linked.pdf'));
    const store = (One) => relation.change(1, { One }, { confinePaths: true });
    for (const path of [
      '../out.pdf',
      join(cwd, 'out.pdf'),
      'stable',
      'Searches',
      '.git/config',
      'linked.pdf',
      'no.pdf',
    ]) {
      await expect(store(path), path).rejects.toThrow("must name a document inside the relation's folder");
    }
    await store('files/a.pdf');
  });

  test("is handed out, unless it is a relation's own text", async () => {
    const { relation } = await desk(['1\nDeed: ../deeds/A.pdf\nDeed: Stable'], ['deeds/a.pdf']);
    const file = async (position) => relation[INTERNAL].file(await relation.get(1), 'Deed', position);
    const { path, name } = await file(1);
    expect([readFileSync(path, 'utf8'), name.toLowerCase()]).toEqual(['deeds/a.pdf', 'a.pdf']);
    for (const position of [0, 2, 3]) await expect(file(position)).rejects.toMatchObject({ code: 'not-found' });
    expect((await relation.check())[0].message).toContain('is never served');
  });
});
