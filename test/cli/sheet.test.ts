import { existsSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { writeContactSheet } from '../../src/reports/contact-sheet.js';
import { textLine } from '../../src/reports/sheet-lettering.js';
import { run, scratch } from '../support/scratch.js';

const square = (colour) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9" fill="${colour}"/></svg>`;

const swatches = (more = '') =>
  scratch({
    Schema: 'Title Image type image',
    Stable: `Title: red </text><&\x01\nImage: red.svg\n\nTitle: blue\nImage: blue.svg\n\n${more}`,
    'red.svg': square('#f00'),
    'blue.svg': square('#00f'),
    'empty.jpg': '',
  });

/** Where a pure colour is first met, reading from the top left. */
async function placeOf(file, colour) {
  const { data, info } = await sharp(file).raw().toBuffer({ resolveWithObject: true });
  const pixel = data.findIndex((_, at) => at % 3 === 0 && colour.every((level, c) => data[at + c] === level)) / 3;
  expect(pixel).toBeGreaterThan(0);
  return { x: pixel % info.width, y: Math.floor(pixel / info.width) };
}
const redAndBlue = (file) => Promise.all([placeOf(file, [255, 0, 0]), placeOf(file, [0, 0, 255])]);

test('a sheet shows the hits in order, and the results are still printed', async () => {
  const cwd = swatches();
  const words = ['search', '.', '--sort', 'Title', '--format', 'numbers', '--sheet', 'out.png'];
  expect(run('qdb', words, { cwd })).toEqual({ status: 0, stdout: '2 1\n', stderr: 'Drew 2 records on out.png\n' });
  const [red, blue] = await redAndBlue(join(cwd, 'out.png'));
  expect(red.y).toBe(blue.y);
  expect(red.x).toBeGreaterThan(blue.x);
});

test('a missing or unreadable picture costs only its own tile', async () => {
  const cwd = swatches('Image: gone.jpg\n\nImage: empty.jpg\n\nTitle: none\n');
  const { status, stderr } = run('qdb', ['search', '.', '--sheet', 'out.png'], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/gone\.jpg: no such file/) });
  expect(stderr).toMatch(/empty\.jpg: the file is empty/);
  await redAndBlue(join(cwd, 'out.png'));
});

test('the name gives the format, also for a sheet of no hits', async () => {
  const cwd = swatches();
  run('qdb', ['search', '.', 'nothing', '--sheet', 'out.JPG'], { cwd });
  expect((await sharp(join(cwd, 'out.JPG')).metadata()).format).toBe('jpeg');
  expect(run('qdb', ['search', '.', '--sheet', 'out.pdf'], { cwd })).toMatchObject({ status: 2, stdout: '' });
  expect(existsSync(join(cwd, 'out.pdf'))).toBe(false);
});

test('each group starts a row', async () => {
  const folder = swatches();
  const groups = ['red.svg', 'blue.svg'].map((name) => [{ picture: join(folder, name), caption: [name] }]);
  await writeContactSheet(join(folder, 'out.png'), { title: 'groups', subtitle: '', groups }, expect.unreachable);
  const [red, blue] = await redAndBlue(join(folder, 'out.png'));
  expect(Math.abs(red.x - blue.x)).toBeLessThan(2);
  expect(red.y).toBeLessThan(blue.y);
});

test('a caption is text, never markup', () => {
  const line = textLine('<a>&\x00\ud800', { x: 0, y: 0, width: 200 }, { size: 10, colour: '#000' });
  expect(line).toContain('>&lt;a&gt;&amp;␀\ufffd</text>');
});
