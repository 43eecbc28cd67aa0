// Publishing Tate, and a visitor's first search, against Pagefind. Bytes are those that a plain file server sends to
// Chromium with an empty cache. Ours are for the whole searching page; Pagefind's for its API alone, with no interface.
// It needs Chromium, and `pagefind` on the path or named in PAGEFIND. `node bench/publish.js once` skips ten times Tate.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveFiles } from '../test/support/file-server.js';
import { launchChromium } from '../test/web/chromium.js';
import { program, reportRatio, scratch, timed } from './support/measure.js';
import { tateRecords, tateRelation } from './support/tate.js';

const QUERIES = ['venice', 'turner', 'horse', 'oil canvas'];
const SHOWN = 20;
const PATIENCE = { timeout: 120_000 };

function publishTate(copies) {
  const site = join(scratch(), 'site');
  return { site, ms: timed(program('qdb', 'publish', tateRelation(copies), '-o', site)).ms };
}

/** Pagefind indexes pages that are there already, and writing those is not in its time. */
function buildPagefind() {
  const site = scratch();
  mkdirSync(join(site, 'records'));
  const text = (value) => value.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  for (const [at, record] of tateRecords().entries()) {
    const body = record.map(([name, value]) =>
      name === 'Title' ? `<h1>${text(value)}</h1>` : `<p>${text(value)}</p>`,
    );
    writeFileSync(join(site, 'records', `${at}.html`), `<html lang="en"><body>${body.join('')}</body></html>`);
  }
  const { ms } = timed([process.env.PAGEFIND ?? 'pagefind', '--site', site]);
  writeFileSync(join(site, 'index.html'), '<link rel="icon" href="data:,">');
  return { site, ms };
}

async function searchOurs(page, url, query) {
  await page.goto(`${url}search/?in=tate&q=${encodeURIComponent(query)}`);
  await page
    .locator('.results :is(tbody tr, .card)')
    .nth(SHOWN - 1)
    .waitFor(PATIENCE);
}

async function searchPagefind(page, url, query) {
  await page.goto(url);
  const shown = await page.evaluate(`import('./pagefind/pagefind.js')
    .then((pagefind) => pagefind.search(${JSON.stringify(query)}))
    .then(({ results }) => Promise.all(results.slice(0, ${SHOWN}).map((result) => result.data())))`);
  if (shown.length < SHOWN) throw new Error(`Pagefind finds too little for ${query}`);
}

/** The kilobytes of a first search, for each of the queries. */
async function firstSearches(site, search) {
  const [server, browser] = await Promise.all([serveFiles(site), launchChromium()]);
  const sizes = [];
  for (const query of QUERIES) {
    const page = await browser.newPage();
    server.sent.length = 0;
    await search(page, server.url, query);
    // What a page fetches just after it has shown the results counts too.
    for (let known = -1; known < server.sent.length; await page.waitForTimeout(1500)) known = server.sent.length;
    sizes.push(server.sent.reduce((sum, { bytes }) => sum + bytes, 0) / 1000);
    await page.close();
  }
  await browser.close();
  server.stop();
  return sizes;
}

const [theirs, ours] = [buildPagefind(), publishTate(1)];
reportRatio("qdb publish of Tate, indexing and record pages included / Pagefind's build", ours.ms, theirs.ms, 0.5);
const [ourSizes, theirSizes] = [
  await firstSearches(ours.site, searchOurs),
  await firstSearches(theirs.site, searchPagefind),
];
for (const [at, query] of QUERIES.entries()) {
  reportRatio(`a first search for ${query} / Pagefind's`, ourSizes[at], theirSizes[at], 0.67, 'kB');
}
if (process.argv[2] !== 'once') {
  const tenfold = await firstSearches(publishTate(10).site, searchOurs);
  for (const [at, query] of QUERIES.entries()) {
    reportRatio(`a first search for ${query} in ten times Tate / in Tate`, tenfold[at], ourSizes[at], 2, 'kB');
  }
}
