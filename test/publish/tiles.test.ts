import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { serveFiles } from '../support/file-server.js';
import { run, scratch, writeFiles } from '../support/scratch.js';
import { inChromium, soon } from '../web/browser.js';
import { sharedFolder } from '../web/server.js';
import { pathsHolding, publish } from './support.js';

const SITE = 'https://example.org/art/';
const folder = sharedFolder({
  'maps/Schema': 'Title Scan type image\n',
  'maps/Stable': '%0 V 4\nTitle: Coast\nScan: scan.jpg\n',
});
const host = { sent: [] };

async function startHost() {
  await sharp({ create: { width: 5000, height: 1000, channels: 3, background: '#27c' } })
    .withExif({ IFD0: { Copyright: 'kept-back' } })
    .toFile(join(folder, 'maps/scan.jpg'));
  publish(folder, 'maps', '-o', 'site', '--url', SITE, '--iiif', '4000');
  return Object.assign(host, await serveFiles(join(folder, 'site')));
}

inChromium(folder, startHost, (app) => {
  test('a manifest leads to a picture of the chosen size, without its tags', async () => {
    const fileAt = (address) => join(folder, 'site', address.slice(SITE.length));
    expect(readFileSync(join(folder, 'site/records/maps/4.html'), 'utf8')).toContain('records/maps/4.manifest.json');
    const manifest = JSON.parse(readFileSync(join(folder, 'site/records/maps/4.manifest.json'), 'utf8'));
    expect(existsSync(fileAt(manifest.homepage[0].id))).toBe(true);
    const { id, service } = manifest.items[0].items[0].items[0].body;
    expect(await sharp(fileAt(id)).metadata()).toMatchObject({ width: 4000, height: 800 });
    const info = JSON.parse(readFileSync(fileAt(`${service[0].id}/info.json`), 'utf8'));
    expect(info).toMatchObject({ id: service[0].id, profile: 'level0', width: 4000 });
    expect(pathsHolding(join(folder, 'site'), 'kept-back')).toEqual([]);
    expect(run('qdb', ['publish', 'maps', '-o', 'other', '--iiif', 'all'], { cwd: folder }).stderr).toContain(
      'needs --url',
    );
  });

  test("a visitor zooms into the tiles, which come from the site's own host", async () => {
    await app.open('search/#/maps/4');
    for (let step = 0; step < 4; step++) await app.click('Zoom in');
    await soon(() => host.sent.filter(({ path }) => /^iiif\/.*,512,512\/512,512\//.test(path)).length).toBeGreaterThan(
      0,
    );
  });
});

test('tiles are cut again only when the picture has changed or one of them is damaged', async () => {
  const home = scratch({ 'maps/Schema': 'Title Scan type image\n', 'maps/Stable': 'Title: Coast\nScan: scan.jpg\n' });
  const paint = (background) =>
    sharp({ create: { width: 2000, height: 600, channels: 3, background } }).toFile(join(home, 'maps/scan.jpg'));
  const tiles = () =>
    glob
      .sync('site/iiif/**/*.jpg', { cwd: home })
      .sort()
      .map((path) => [path, readFileSync(join(home, path), 'base64')]);
  // Cutting leaves a pyramid in the cache.
  const hasCut = () => {
    publish(home, 'maps', '-o', 'site', '--url', SITE, '--iiif', 'all');
    const pyramids = glob.sync('maps/.qdb/**/*.tif', { cwd: home, dot: true, absolute: true });
    for (const path of pyramids) rmSync(path);
    return pyramids.length > 0;
  };
  await paint('blue');
  expect(hasCut()).toBe(true);
  const first = tiles();
  expect([hasCut(), tiles()]).toEqual([false, first]);
  writeFiles(home, { [first[2][0]]: 'spoilt' });
  expect([hasCut(), tiles()]).toEqual([true, first]);
  await paint('red');
  expect([hasCut(), tiles().length]).toEqual([true, first.length]);
  expect(tiles()[0][0]).not.toBe(first[0][0]);
});
