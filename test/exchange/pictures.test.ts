import { mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { run, scratch } from '../support/scratch.js';
import { withOpen } from '../support/with-open.js';
import { imported, recordsIn } from './support.js';
import { canvas, plain, withExif, withIptc } from './tagged-pictures.js';

const xmp = (title, keywords) => `<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title><rdf:Alt><rdf:li xml:lang="de">Hafen</rdf:li><rdf:li xml:lang="x-default">${title}</rdf:li></rdf:Alt></dc:title>
<dc:subject><rdf:Bag>${keywords.map((word) => `<rdf:li>${word}</rdf:li>`).join('')}</rdf:Bag></dc:subject>
</rdf:Description></rdf:RDF></x:xmpmeta>`;

async function valuesOf(files) {
  const folder = scratch(files);
  await importRecords(join(folder, 'out'), folder);
  return (await recordsIn(join(folder, 'out'))).map(({ values: { Image, ...rest } }) => rest);
}

describe('metadata', () => {
  test("a camera's time is the same text in any zone", async () => {
    const cwd = scratch({
      'a.jpg': await withExif({ Artist: 'Ann Vale' }, { DateTimeOriginal: '2020:12:31 22:30:00' }),
    });
    for (const TZ of ['America/New_York', 'Asia/Tokyo']) {
      run('qdb', ['import', TZ, 'a.jpg'], { cwd, env: { TZ } });
      expect((await recordsIn(join(cwd, TZ)))[0].values).toMatchObject({
        Date: '2020-12-31 22:30:00',
        Creator: ['Ann Vale'],
      });
    }
  });

  test("no date, a zero date and a camera's filler give nothing", async () => {
    const tags = { ImageDescription: 'OLYMPUS DIGITAL CAMERA', DateTime: '2021:01:01 10:00:00' };
    expect(
      await valuesOf({ 'a.jpg': plain, 'b.jpg': await withExif(tags, { DateTimeOriginal: '0000:00:00 00:00:00' }) }),
    ).toEqual([{}, {}]);
  });

  test('IPTC and XMP are read', async () => {
    const files = {
      'a.jpg': withIptc([
        [5, 'Café'],
        [80, 'Ann'],
        [55, '19230500'],
        [120, 'At dusk'],
        [25, 'sea'],
        [25, 'boat'],
      ]),
      'b.jpg': await canvas()
        .withXmp(xmp('Zoë &amp; 京都', ['sea, calm']))
        .toBuffer(),
    };
    expect(await valuesOf(files)).toEqual([
      { Title: 'Café', Creator: ['Ann'], Date: '1923-05', Description: 'At dusk', Keywords: ['sea', 'boat'] },
      { Title: 'Zoë & 京都', Keywords: ['sea, calm'] },
    ]);
  });

  test('a sidecar overrides the title, and keywords add up', async () => {
    const files = {
      'a.JPG': withIptc([
        [5, 'Old'],
        [25, 'sea'],
      ]),
      'a.xmp': xmp('Zoë 京都', ['sea', 'quay']),
      'a.JPG.txt': 'dusk, red sky\n',
    };
    expect(await valuesOf(files)).toEqual([{ Title: 'Zoë 京都', Keywords: ['sea', 'quay', 'dusk', 'red sky'] }]);
  });

  test('a broken sidecar or picture costs only itself', async () => {
    const folder = scratch({ 'a.jpg': plain, 'a.xmp': '<oops', 'b.jpg': '' });
    const { added, notes } = await importRecords(join(folder, 'out'), folder);
    expect(added).toBe(2);
    expect(notes.join()).toContain('a.xmp cannot be read');
  });
});

describe('folders', () => {
  test('importing again adds only what is new, by whatever path', async () => {
    const folder = scratch({
      'in [1]/10.jpg': plain,
      'in [1]/2.jpg': plain,
      'in [1]/._2.jpg': 'junk',
      'in [1]/notes.txt': '',
    });
    const [out, pictures] = [join(folder, 'out'), join(folder, 'in [1]')];
    await importRecords(out, pictures);
    mkdirSync(join(pictures, 'more'));
    writeFileSync(join(pictures, 'more/a.PNG'), plain);
    symlinkSync(pictures, join(folder, 'link'));
    expect(await importRecords(out, [pictures, join(folder, 'link/*')])).toMatchObject({ added: 1, unchanged: 4 });
    expect((await recordsIn(out)).map(({ values }) => values.Image)).toEqual([
      '../in [1]/2.jpg',
      '../in [1]/10.jpg',
      '../in [1]/more/a.PNG',
    ]);
    expect(await importRecords(out, pictures)).toMatchObject({ added: 0, unchanged: 3 });
  });

  test('a folder that was renamed is not imported a second time', async () => {
    const folder = scratch({ 'old/a.jpg': plain });
    const out = join(folder, 'out');
    await importRecords(out, join(folder, 'old'));
    await withOpen(out, (relation) => relation.index());
    renameSync(join(folder, 'old'), join(folder, 'new'));
    writeFileSync(join(folder, 'new/b.jpg'), await withExif({ Artist: 'Ann' }));
    const { notes } = await importRecords(out, join(folder, 'new'));
    expect(notes.join()).toContain('qdb check --relink');
    expect((await recordsIn(out)).map(({ values }) => values.Image)).toEqual(['../old/a.jpg', '../new/b.jpg']);
  });

  test('all that a shell makes of * is taken, and what is no picture is said', async () => {
    const files = { 'a.jpg': plain, 'a.xmp': xmp('Quay', []), 'b.CR2': 'raw', 'clips/c.mov': '' };
    const cwd = scratch(files);
    const { stdout, stderr } = run('qdb', ['import', 'out', 'a.jpg', 'a.xmp', 'b.CR2', 'clips'], { cwd });
    expect(stdout).toContain('with 1 record.');
    expect(stderr).toContain('Left out 2 files, such as b.CR2');
  });

  test('a relation can live among its pictures', async () => {
    const folder = scratch({ 'a.jpg': plain });
    await importRecords(folder, folder);
    expect(await importRecords(folder, folder)).toMatchObject({ added: 0, unchanged: 1 });
    expect((await recordsIn(folder))[0].values).toEqual({ Image: 'a.jpg' });
  });

  test("an existing Schema's own names are used, and what has no place is said", async () => {
    const files = { 'out/Schema': 'Photo type image Artist Subject*' };
    const { values, notes } = await imported(
      withIptc([
        [5, 'Quay'],
        [80, 'Ann'],
        [25, 'sea'],
      ]),
      { file: 'a.jpg', files },
    );
    expect(values).toEqual([{ Photo: '../a.jpg', Artist: 'Ann', Subject: ['sea'] }]);
    expect(notes).toContain("no attribute for the pictures' Title");
  });
});

describe('a column of picture paths', () => {
  test('becomes an image, with paths that lead from the relation', async () => {
    const files = { 'list/scans/a.jpg': plain };
    const { schema, values, notes } = await imported('file,N\nScans\\A.JPG,1\nscans/b.jpg,2\n', {
      file: 'list/in.csv',
      files,
    });
    expect(schema).toContain('file type image');
    expect(values.map(({ file }) => file)).toEqual(['../list/scans/a.jpg', '../list/scans/b.jpg']);
    expect(notes).toMatch(/no picture at "scans\/b.jpg".*--pictures/);
  });

  test('paths from another machine are found by their ends in the folder of --pictures', async () => {
    const pictures = scratch({ 'box/a.jpg': plain, 'a.jpg': plain });
    const { values, path } = await imported('file\nC:\\Photos\\box\\a.jpg\n', { pictures });
    expect(resolve(path, values[0].file)).toBe(join(pictures, 'box/a.jpg'));
  });

  test('bare names are found in a folder beside the table, and stay as typed if they are nowhere', async () => {
    expect((await imported('file\na.jpg\n', { files: { 'images/a.jpg': plain } })).values).toEqual([
      { file: '../images/a.jpg' },
    ]);
    expect((await imported('file\na.jpg\n')).values).toEqual([{ file: 'a.jpg' }]);
  });
});
