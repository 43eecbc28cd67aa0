import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { DOMParser } from '@xmldom/xmldom';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { sample } from '../support/samples.js';
import { run, scratch } from '../support/scratch.js';

const URL_OF_SITE = 'https://example.org/art/';
const HOSTILE = '=</script><b>"Tom" & \x01Jerry';

function published(files, ...args) {
  const cwd = scratch(files);
  const publish = (...more) => run('qdb', ['publish', '-o', 'site', ...more], { cwd });
  const read = (path) => readFileSync(join(cwd, 'site', path), 'utf8');
  const dataOf = (path) => JSON.parse(/<script type="application\/ld\+json">(.*?)<\/script>/.exec(read(path))[1]);
  const result = publish(...args);
  expect(result).toMatchObject({ status: 0 });
  return { ...result, site: join(cwd, 'site'), publish, read, dataOf };
}

const WORKS = {
  'works/Schema': 'Accession unique Title Maker ( Name Role )* Date type date Medium Theme* Note access "private"\n',
  'works/Stable': `%0 V 1
Accession: A-1
Title: Harbour
Maker:
  Name: Turner
  Role: after
Maker:
  Name: Cooke
  Role: artist
Date: c. 1840
Medium: Engraving
Theme: sea
Theme: boat
Note: cracked

%0 V 7
Accession: A-2
Title: ${HOSTILE}
Date: 1850
`,
};

test('a record has a page to read and to cite, with data for search engines', () => {
  const { read, dataOf } = published(WORKS, 'works', '--url', URL_OF_SITE, '--title', 'Town Museum');
  const address = `${URL_OF_SITE}records/works/1.html`;
  const page = read('records/works/1.html');
  expect(page).toContain(`<link rel="canonical" href="${address}">`);
  expect(page).toContain(
    `Turner (after); Cooke, <cite>Harbour</cite>, c. 1840. Town Museum, A-1. <a href="${address}">`,
  );
  expect(page).toContain('<dt>Theme</dt><dd dir="auto">sea</dd><dd dir="auto">boat</dd>');
  expect(page).not.toContain('cracked');
  expect(dataOf('records/works/1.html')).toMatchObject({
    '@type': 'VisualArtwork',
    name: 'Harbour',
    identifier: 'A-1',
    temporal: 'c. 1840',
    creator: [{ name: 'Turner (after)' }, { name: 'Cooke' }],
    url: address,
  });
  expect(
    [...read('sitemap.xml').matchAll(/<loc>(.*?)<\/loc>/g)].map(([, one]) => one.slice(URL_OF_SITE.length)),
  ).toEqual(['', 'records/works/', 'records/works/1.html', 'records/works/7.html']);
});

test('text stays text in a page, its data, XML and a spreadsheet', () => {
  const { read, dataOf } = published(
    { ...WORKS, 'about.txt': '<i>One</i>\n\nTwo' },
    'works',
    '--text',
    'about.txt',
    '--title',
    '<u>',
  );
  for (const path of ['index.html', 'records/works/index.html', 'records/works/7.html'])
    expect(read(path)).not.toMatch(/<[biu]>/);
  expect(read('index.html')).toMatch(/&lt;i&gt;One&lt;\/i&gt;<\/p>\n<p[^>]*>Two/);
  expect(dataOf('records/works/7.html')).toMatchObject({ name: HOSTILE, dateCreated: '1850' });
  const titles = new DOMParser()
    .parseFromString(read('records/works/dublin-core.xml'), 'text/xml')
    .getElementsByTagNameNS('http://purl.org/dc/elements/1.1/', 'title');
  expect(Array.from(titles, ({ textContent }) => textContent)).toEqual(['Harbour', HOSTILE.replace('\x01', '\ufffd')]);
  expect(Papa.parse(read('records/works/dublin-core.csv'), { header: true }).data[1]['dc:title']).toBe(`'${HOSTILE}`);
});

test('the mapping to Dublin Core is told, and can be corrected with public attributes only', () => {
  const { stdout, publish, read } = published(WORKS, 'works');
  expect(stdout).toContain('title=Title creator=Maker.Name date=Date format=Medium identifier=Accession');
  expect(stdout).toContain('Without --url there is no sitemap');
  publish('works', '--dc', 'subject=Theme', '--dc', 'format=', '--url', URL_OF_SITE);
  expect(Papa.parse(read('records/works/dublin-core.csv'), { header: true }).data[0]).toMatchObject({
    'dc:subject': 'sea||boat',
    'dc:format': '',
    'dc:identifier': `A-1||${URL_OF_SITE}records/works/1.html`,
  });
  expect(publish('works', '--dc', 'description=Note')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no public attribute'),
  });
  expect(publish('works', '--dc', 'subjcet=Theme').stderr).toContain('Did you mean "subject"?');
});

test("the owner's stylesheet stays, and a deleted record's page goes", () => {
  const { site, publish, read } = published(WORKS, 'works');
  writeFileSync(join(site, 'style.css'), 'body { color: green }');
  run('qdb', ['delete', join(site, '../works'), '#7']);
  publish('works');
  expect(read('style.css')).toBe('body { color: green }');
  expect(readdirSync(join(site, 'records/works')).filter((name) => /^\d/.test(name))).toEqual(['1.html']);
});

test('without JavaScript, links lead from the front page to every record, and none leads nowhere', () => {
  const many = Array.from({ length: 450 }, (_, at) => `%0 V ${at * 2 + 1}\nTitle: Note ${at}\n`).join('\n');
  const gallery = sample('gallery');
  const { site, read } = published(
    { 'my #notes/Schema': 'Title\n', 'my #notes/Stable': many },
    ...['objects', 'people', 'subjects'].map((name) => join(gallery, name)),
    sample('flags'),
    'my #notes',
  );
  const reached = new Set([join(site, 'index.html')]);
  for (const page of reached) {
    for (const [, address] of readFileSync(page, 'utf8').matchAll(/(?:href|src|action)="(?!data:|https?:)([^"]*)"/g)) {
      const file = fileURLToPath(new URL(address.replaceAll('&amp;', '&'), pathToFileURL(page)));
      expect(existsSync(file), `${address} in ${page}`).toBe(true);
      if (file.endsWith('.html')) reached.add(file);
    }
  }
  const pages = readdirSync(join(site, 'records'), { recursive: true }).filter((path) => path.endsWith('.html'));
  expect(pages.length).toBeGreaterThan(550);
  expect(pages.filter((path) => !reached.has(join(site, 'records', path)))).toEqual([]);
  expect(read('records/flags/1.html')).toMatch(/<meta property="og:image" content="\.\.\/\.\.\/pictures\//);
  const [, maker] = /href="\.\.\/\.\.\/(records\/people\/\d+\.html)"/.exec(read('records/objects/3.html'));
  expect(read(maker)).toContain('href="../../records/objects/3.html"');
});
