import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { root, run, scratch } from '../support/scratch.js';
import { launchChromium } from '../web/chromium.js';

const CATALOG = join(root, '../shared/data/met/catalog.csv');

test('the Met catalog has every painting under its artist, and every label holds its text', async () => {
  const cwd = scratch();
  expect(run('qdb', ['import', 'met', CATALOG], { cwd }).status).toBe(0);
  const select = 'select Title as title, "Artist Display Name" as artist, "Object Number" as number from t';
  const rows = JSON.parse(execFileSync('sqlite3', ['-json', ':memory:', `.import --csv "${CATALOG}" t`, select]));
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.emulateMedia({ media: 'print' });
  const open = (template, ...flags) => {
    expect(run('qdb', ['report', 'met', '-t', template, '-o', 'a.html', ...flags], { cwd })).toMatchObject({
      status: 0,
      stderr: '',
    });
    return page.goto(pathToFileURL(join(cwd, 'a.html')).href);
  };

  await open('catalog', '--var', 'columns=6');
  const captions = await page.locator('article').allTextContents();
  expect(rows.filter((row, at) => !Object.values(row).every((text) => captions[at].includes(text.trim())))).toEqual([]);
  expect(await page.$$eval('figure img', (images) => images.filter((image) => image.naturalWidth).length)).toBe(186);

  for (const [columns, rows] of [
    [2, 4],
    [3, 7],
  ]) {
    await open('labels', '--var', `columns=${columns}`, '--var', `rows=${rows}`);
    const spilt = await page.$$eval('.card', (cards) =>
      cards.filter((card) => card.scrollHeight > card.clientHeight).map((card) => card.textContent),
    );
    expect(spilt).toEqual([]);
    const pages = (await page.pdf({ preferCSSPageSize: true })).toString('latin1').match(/\/Type \/Page\b/g);
    expect(pages).toHaveLength(Math.ceil(186 / (columns * rows)));
  }
}, 300_000);
