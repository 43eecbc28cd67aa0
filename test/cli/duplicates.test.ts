import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { stable } from '../pictures/gallery.js';
import { scene } from '../pictures/scenes.js';
import { run, scratch } from '../support/scratch.js';

const [harbour, dusk, field] = await Promise.all([1, 2, 3].map(scene));
const files = {
  Schema: 'Title Front type image Back type image *',
  Stable: stable([
    'Title: Harbour\nFront: harbour.png',
    'Title: Dusk\nFront: dusk.png',
    'Title: Field\nFront: field.png\nBack: empty.jpg\nBack: harbour.jpg',
    'Title: Dusk again\nFront: dusk.png\nBack: dusk.png',
  ]),
  'harbour.png': harbour,
  'harbour.jpg': await sharp(harbour).rotate(90).jpeg().toBuffer(),
  'dusk.png': dusk,
  'field.png': field,
  'empty.jpg': '',
};

test('numbers give a line a group, and an unreadable picture costs only itself', () => {
  const folder = scratch(files);
  const numbers = (...more) => run('qdb', ['duplicates', folder, '--format', 'numbers', ...more]);
  expect(numbers()).toEqual({ status: 0, stdout: '1 3\n2 4\n', stderr: expect.stringContaining('empty.jpg') });
  expect(numbers('dusk').stdout).toBe('2 4\n');
  expect(numbers('Title:harbour')).toMatchObject({ status: 0, stdout: '' });
});

test('rows say which picture of a record is the copy, and the sheet has a row a group', async () => {
  const cwd = scratch(files);
  const duplicates = (...more) => run('qdb', ['duplicates', '.', '--format', 'json', ...more], { cwd }).stdout;
  expect(JSON.parse(duplicates('--limit', '1', '--print', 'Title', '--sheet', 'one.png'))).toEqual([
    { _group: 1, _id: 1, _picture: 1, _path: 'harbour.png', Title: 'Harbour' },
    { _group: 1, _id: 3, _picture: 3, _path: 'harbour.jpg', Title: 'Field' },
  ]);
  expect(JSON.parse(duplicates('--print', 'Back', '--sheet', 'two.png'))[1].Back).toEqual(['empty.jpg', 'harbour.jpg']);
  const [one, two] = await Promise.all(['one.png', 'two.png'].map((name) => sharp(join(cwd, name)).metadata()));
  expect(two.height - one.height).toBeGreaterThan(133);
});

test('a relation without pictures is told what it needs', () => {
  expect(run('qdb', ['duplicates', scratch({ Schema: 'Title' })])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Give an attribute "type image"'),
  });
});
