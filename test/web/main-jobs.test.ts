// The main jobs in Chromium and Firefox: at a desk, on the narrowest phone, and by keyboard alone.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { publish } from '../publish/support.js';
import { stable } from '../relation/links/shelf.js';
import { serveFiles } from '../support/file-server.js';
import { writeFiles } from '../support/scratch.js';
import { soon } from './browser.js';
import { chart } from './charts.js';
import { halves, serve, sharedFolder } from './server.js';
import { inEachBrowser } from './user.js';

const WAYS = {
  'at a desk': {},
  'at 320 px': { width: 320, height: 568 },
  'by keyboard alone': { byKeys: true },
};
const STABLE = stable(
  'Title: Boats, with the harbour far off|Medium: oil|Year: 1820|Image: boats.png',
  'Title: Harbour|Medium: oil|Year: 1845|Image: harbour.png',
  'Title: Harbour chart|Medium: ink|Year: 1848|Image: chart.jpg',
  'Title: Mill|Medium: ink|Year: 1841|Image: mill.png',
);
const folder = sharedFolder({
  'art/Schema': 'Stabilize = "always"\nTitle required role "title"  Medium  Year type integer  Image type image',
  'art/boats.png': await halves('red', 'blue'),
  'art/harbour.png': await halves('navy', 'white'),
  'art/chart.jpg': await chart({ width: 2400, height: 1800 }).jpeg().toBuffer(),
  'art/mill.png': await halves('green', 'gold'),
  'art/Stable': STABLE,
  'photo.png': await chart({ width: 240, height: 180 }).png().toBuffer(),
});
const stored = () => readFileSync(join(folder, 'art/Stable'), 'utf8');
const titles = (user) => () => user.texts('.results:not([aria-busy=true]) .card .title');

let server = null;
beforeAll(async () => {
  publish(folder, 'art', '-o', 'site', '--picture-size', '200');
  server = await serve(folder, ['art']);
});
afterAll(() => server?.stop());

inEachBrowser((arrive) => {
  describe.each(Object.entries(WAYS))('%s', (_, way) => {
    const start = async (path) => {
      if (stored() !== STABLE) writeFiles(folder, { 'art/Stable': STABLE });
      const user = await arrive(server.url, way);
      await user.open(path);
      return user;
    };
    const undo = async (user, done) => {
      await soon(() => user.texts('.undo-offer p')).toEqual([done]);
      await user.press('button', 'Undo');
      await user.find('button', 'Redo');
    };

    test('find by words, the form and a facet', async () => {
      const user = await start('/art?facets=Medium');
      await user.type('combobox', 'Query', 'harbour\n');
      await soon(titles(user)).toEqual(['Harbour', 'Harbour chart', 'Boats, with the harbour far off']);
      await user.press('button', 'Form');
      await user.type('textbox', 'Year', '1840s\n');
      await soon(titles(user)).toEqual(['Harbour', 'Harbour chart']);
      await user.expectAccessible();
      if (way.width) await user.press('button', 'Refine');
      await user.press('link', 'ink 1');
      await soon(titles(user)).toEqual(['Harbour chart']);
    });

    test('search by a picture, and zoom into the hit', async () => {
      const user = await start('/art');
      await user.press('button', 'Picture');
      await user.upload(join(folder, 'photo.png'));
      await soon(() => user.texts('.card:first-child:has(.distance) .title')).toEqual(['Harbour chart']);
      await user.expectAccessible();
      await user.press('link', 'Harbour chart');
      const scale = async () => Number.parseInt((await user.texts('.zoom-tools .scale'))[0], 10);
      await soon(scale).toBeLessThan(50);
      for (let last = await scale(); last < 80; last = await scale()) {
        await user.zoomIn();
        await soon(scale).toBeGreaterThan(1.8 * last);
      }
      const middleOfTiles = (canvas) =>
        canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data[3];
      await soon(() => user.page.$eval('.tiles canvas', middleOfTiles)).toBe(255);
      await user.expectAccessible();
    });

    test('add a record, edit it, and undo that', async () => {
      const user = await start('/art');
      await user.press('link', 'Add a record');
      await user.type('textbox', 'Title', 'Weir');
      await user.type('textbox', 'Year', '185O');
      await user.upload(join(folder, 'photo.png'));
      await user.press('button', 'Save');
      await soon(() => user.texts('.error')).toEqual(['Year must be a whole number, but is "185O"']);
      await user.expectAccessible();
      await user.type('textbox', 'Year', '1850');
      await user.press('button', 'Save');
      await soon(() => user.texts('h1')).toEqual(['Weir']);
      const added = stored();
      expect(added).toMatch(/\nTitle: Weir\nYear: 1850\nImage: uploads\/photo\S*\.png\n$/);

      await user.press('link', 'Edit');
      await user.type('textbox', 'Title', 'Old weir');
      await user.press('button', 'Save');
      await soon(() => user.texts('h1')).toEqual(['Old weir']);
      expect(stored()).toBe(added.replace('Weir', 'Old weir'));
      await undo(user, 'The changes are saved.');
      await soon(() => user.texts('h1')).toEqual(['Weir']);
      expect(stored()).toBe(added);
    });

    test('change several records at once, and undo that', async () => {
      const user = await start('/art?q=ink');
      await user.press('button', 'Change many');
      await user.press('checkbox', 'Select Harbour chart');
      await user.press('checkbox', 'Select Mill');
      await user.press('button', 'Change values');
      await user.choose('In', 'Medium');
      await user.type('textbox', 'Value', 'brown ink\n');
      await soon(() => user.texts('.batch-preview ins')).toHaveLength(2);
      await user.expectAccessible();
      await user.press('button', 'Change 2 records');
      await soon(stored).toBe(STABLE.replaceAll('ink', 'brown ink'));
      await undo(user, 'Changed 2 records.');
      expect(stored()).toBe(STABLE);
    });
  });

  test('a published site is searched by words and a picture', async () => {
    const host = await serveFiles(join(folder, 'site'));
    onTestFinished(() => host.stop());
    const user = await arrive(host.url);
    await user.open('search/#/art');
    await user.type('combobox', 'Query', 'ink and like(#4)\n');
    await soon(titles(user)).toEqual(['Mill', 'Harbour chart']);
    await user.press('link', 'Mill');
    await soon(() => user.page.$eval('.zoom img', ({ naturalWidth }) => naturalWidth)).toBe(200);
    await user.expectAccessible();
  });
});
