import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { publish } from '../publish/support.js';
import { serveFiles } from '../support/file-server.js';
import { root, run, scratch, writeFiles } from '../support/scratch.js';
import { launchChromium } from '../web/chromium.js';

const data = join(root, '../shared/data');
const read = (name) => readFileSync(join(data, 'tate', name));

/** Publishes a relation, and gives the numbers that each query finds there in Chromium, in their order. */
async function askSite(folder, name, queries) {
  publish(folder, name, '-o', 'site', '--picture-size', '100');
  writeFiles(folder, { 'site/own.html': '<title>Ours</title>' });
  const [server, browser] = await Promise.all([serveFiles(join(folder, 'site')), launchChromium()]);
  onTestFinished(() => Promise.all([browser.close(), server.stop()]));
  const page = await browser.newPage();
  await page.goto(`${server.url}own.html`);
  const found = await page.evaluate(`import('./qdb.js').then(async ({ Relation }) => {
    const relation = await Relation.open('${name}');
    const found = [];
    for (const query of ${JSON.stringify(queries)}) found.push((await relation.keys(query)).toArray().join(' '));
    return found;
  })`);
  return found.map((line) => line.split(' ').filter(Boolean).map(Number));
}

test('in Chromium, all 240 queries on Tate give the count and the sum that a plain scan gave', async () => {
  const folder = scratch({ 'tate/Schema': read('Schema'), 'tate/Stable': gunzipSync(read('Stable.gz')) });
  const expected = read('queries.tsv')
    .toString()
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));
  const found = await askSite(
    folder,
    'tate',
    expected.map(([query]) => query),
  );
  const answers = found.map((ids, at) => [
    expected[at][0],
    String(ids.length),
    String(ids.reduce((sum, id) => sum + id, 0)),
  ]);
  expect(answers).toHaveLength(240);
  expect(answers).toEqual(expected);
}, 900_000);

test("in Chromium, like each of the Met's pictures gives the shell's order", async () => {
  const folder = scratch();
  expect(run('qdb', ['import', 'met', join(data, 'met/catalog.csv')], { cwd: folder }).status).toBe(0);
  const numbers = (queries) =>
    run('qs', ['met', '--format', 'numbers'], { cwd: folder, input: queries.map((query) => `${query}\n`).join('') })
      .stdout.split('\n')
      .slice(0, -1)
      .map((line) => line.split(' ').map(Number));
  const [all] = numbers(['not nosuchword']);
  const queries = [
    ...all.map((id) => `like(#${id})`),
    'oil and like(#7, texture)',
    'color(red)',
    'draw("D4,4:R0,0,4,2,90,140,220")',
  ];
  const expected = numbers(queries);
  expect(all.length).toBeGreaterThan(150);
  expect(expected.filter((ids) => ids.length !== 20)).toEqual([]);
  expect(await askSite(folder, 'met', queries)).toEqual(expected);
}, 900_000);
