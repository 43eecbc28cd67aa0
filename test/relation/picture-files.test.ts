import { readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import sharp from 'sharp';
import { describe, expect, test, vi } from 'vitest';
import { Relation } from '../../src/index.js';
import { disk } from '../../src/store/disk.js';
import { scratch } from '../support/scratch.js';

const plain = (background, width = 80, height = 40) => sharp({ create: { width, height, channels: 3, background } });
const [red, blue] = await Promise.all([plain('red').png().toBuffer(), plain('blue').png().toBuffer()]);
const colourOf = async ({ webp }) => (await sharp(webp).stats()).channels.map(({ mean }) => Math.round(mean / 255));

async function open(files = {}) {
  const folder = scratch({
    'private/secret.png': blue,
    'art/Schema': 'Title  Image type image alias photo  Part type region *',
    'art/Stable': '%0 V 1\nImage: pictures/red.png\n\n%0 V 2\nImage: ../private/secret.png\n',
    'art/pictures/red.png': red,
    ...files,
  });
  return { folder, relation: await Relation.open(join(folder, 'art')) };
}

describe('a thumbnail', () => {
  test('is upright and small, and tells the size of the original', async () => {
    const turned = await plain('red').withMetadata({ orientation: 6 }).jpeg().toBuffer();
    const { relation } = await open({ 'art/pictures/red.png': turned });
    const { webp, original } = await relation.thumbnail(await relation.get(1), { side: 20 });
    expect(original).toEqual({ width: 40, height: 80 });
    expect(await sharp(webp).metadata()).toMatchObject({ format: 'webp', width: 10, height: 20 });
  });

  test('is drawn once, and again when it is damaged or its file is replaced', async () => {
    const { relation } = await open();
    const file = join(relation.folder, 'pictures/red.png');
    const draw = async () => colourOf(await relation.thumbnail(await relation.get(1)));
    await vi.waitUntil(() => disk.stamp(file).settled, 5000);
    await draw();
    const [cached] = glob.sync('.qdb/thumbnails/*/*', { cwd: relation.folder, absolute: true });
    const { ino } = statSync(cached);
    expect([await draw(), statSync(cached).ino]).toEqual([[1, 0, 0], ino]);
    writeFileSync(cached, readFileSync(cached).subarray(0, 30));
    expect(await draw()).toEqual([1, 0, 0]);
    writeFileSync(file, blue);
    expect(await draw()).toEqual([0, 0, 1]);
  });

  test('of an SVG shows none of the files that it refers to', async () => {
    const { folder, relation } = await open();
    const secret = join(folder, 'private/secret.png');
    const images = [secret, `file://${secret}`, '../../private/secret.png'].map(
      (href) => `<image href="${href}" width="8" height="4"/>`,
    );
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="4"><rect width="8" height="4" fill="red"/>`;
    writeFileSync(join(relation.folder, 'pictures/red.png'), `${svg}${images.join('')}</svg>`);
    expect(await colourOf(await relation.thumbnail(await relation.get(1)))).toEqual([1, 0, 0]);
  });
});

test('a stored picture replaces no other, and is stored once', async () => {
  const { relation } = await open();
  const paths = [];
  for (const [content, name] of [
    [red, 'My boat.PNG'],
    [blue, 'My boat.png'],
    [red, 'My boat.png'],
    [red, '../../Schema'],
    [red, 'C:\\pages\\.x.html'],
  ]) {
    paths.push(await relation.storePicture(content, name));
  }
  const names = ['My-boat', 'My-boat-2', 'My-boat', 'Schema', 'x-html'];
  expect(paths).toEqual(names.map((name) => `uploads/${name}.png`));
  await expect(relation.storePicture(Buffer.from('text'), 'a.png')).rejects.toThrow('a.png: not a picture');
  expect(readdirSync(join(relation.folder, 'uploads'))).toHaveLength(4);
});

describe('with confined paths', () => {
  const confined = { confinePaths: true };

  test('a record can name nothing but pictures inside the relation', async () => {
    const { folder, relation } = await open({ 'art/.git/kept.png': blue });
    symlinkSync(join(folder, 'private'), join(relation.folder, 'linked'));
    symlinkSync(join(folder, 'private/secret.png'), join(relation.folder, 'link.png'));
    symlinkSync('Stable', join(relation.folder, 'text.png'));
    const outside = [join(folder, 'private/secret.png'), '../private/secret.png', '..\\private\\secret.png'];
    const linked = ['linked/secret.png', 'LINKED\\Secret.png', 'link.png', 'text.png', 'linked/../pictures/red.png'];
    for (const path of [...outside, ...linked, ' ../private/secret.png\n', '.git/kept.png', 'Schema', 'absent.png']) {
      for (const values of [{ Image: path }, { PHOTO: path }]) {
        await expect(relation.add(values, confined)).rejects.toThrow('Image must name a picture file inside');
        await expect(relation.change(1, values, confined)).rejects.toThrow('Image must name a picture file inside');
      }
    }
    const mask = { Part: 'sky ../private/secret.png' };
    await expect(relation.change(1, mask, confined)).rejects.toThrow('Part must name a picture file inside');
    expect((await relation.search()).map(({ values }) => values)).toEqual([
      { Image: 'pictures/red.png' },
      { Image: '../private/secret.png' },
    ]);
  });

  test('a path that the record had already stays, and one inside is taken', async () => {
    const { relation } = await open();
    await relation.change(2, { Title: 'Kept', Image: '../private/secret.png' }, confined);
    const id = await relation.add({ Image: 'Pictures\\red.png', Part: ['a 1,1,5,5', 'b pictures/red.png'] }, confined);
    expect([id, await relation.count('kept')]).toEqual([3, 1]);
  });
});
