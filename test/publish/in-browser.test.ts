// The searching page and qdb.js, from a plain file server under a sub-path.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serveFiles } from '../support/file-server.js';
import { run, writeFiles } from '../support/scratch.js';
import { inChromium, soon } from '../web/browser.js';
import { sharedFolder } from '../web/server.js';
import { publish } from './support.js';

const folder = sharedFolder(
  {
    'terms/Schema': 'Term unique role "title" Broader type link "." by "Term" role "parent"\n',
    'terms/Stable': 'Term: vessel\n\nTerm: jug\nBroader: vessel\n\nTerm: cloth\n',
    'works/Schema': 'Title role "title" Made type date Kind type link "terms" by "Term" Guide type file\n',
    'works/Stable':
      'Title: Blue ewer\nMade: early spring 1820\nKind: jug\nGuide: guide.txt\n\nTitle: Shawl\nKind: cloth\n',
    'works/guide.txt': 'Handle with care',
  },
  'flags',
);
const publishAll = () =>
  publish(folder, 'flags', 'works', 'terms', '-o', 'site', '--picture-size', '200', '--documents');

function inShell(query) {
  const { stdout } = run('qdb', ['search', 'flags', query, '--format', 'json', '--limit', '5'], { cwd: folder });
  return JSON.parse(stdout).map(({ Name }) => Name);
}

async function startHost() {
  publishAll();
  writeFiles(folder, { 'site/own.html': '<link rel="icon" href="data:,"><title>Ours</title>' });
  return serveFiles(join(folder, 'site'));
}

inChromium(folder, startHost, (app) => {
  const firstTitles = async () => (await app.titles()).slice(0, 5);
  const ask = async (query) => {
    await app.role('combobox', 'Query').fill(query);
    await app.click('Search');
  };
  const openAfresh = async (path) => {
    await app.open('own.html');
    await app.open(path);
  };

  test('a visitor searches by words and pictures, opens a record, and goes back', async () => {
    await openAfresh('search/');
    await app.page.getByRole('link', { name: 'flags' }).click();
    await soon(firstTitles).toHaveLength(5);
    await soon(() =>
      app.page
        .locator('.card img')
        .first()
        .evaluate((image) => image.naturalWidth),
    ).toBe(200);
    await app.expectAccessible();

    for (const query of ['color(red 50%, white 50%)', 'draw("D4,4:R0,0,2,4,0,0,255")', 'africa and like(#48)']) {
      await ask(query);
      await soon(firstTitles).toEqual(inShell(query));
    }
    const offered = await app.page.getByRole('button').or(app.page.getByRole('link')).allTextContents();
    expect(
      offered.filter((text) => /Download|Saved|file of your own|Duplicates|Add a record|Unlock/.test(text)),
    ).toEqual([]);

    await app.page.locator('.card a', { hasText: 'Mali' }).first().click();
    await soon(() => app.texts('h1')).toEqual(['Mali']);
    expect(app.page.url()).toContain(`${app.server.url}search/#/flags/48`);
    await app.page.reload();
    await soon(() =>
      app.page
        .locator('main img')
        .first()
        .evaluate((image) => image.naturalWidth),
    ).toBe(200);
    await app.expectAccessible();
    await app.page.goBack();
    await soon(app.query).toBe('africa and like(#48)');

    await ask('afrika');
    await app.page
      .locator('.empty')
      .getByRole('link', { name: /africa/i })
      .waitFor();
  });

  test('a plain form leads to it, and dates, links, thesauri and documents work', async () => {
    await openAfresh(`search/?in=works&q=${encodeURIComponent('Kind(under:vessel) Made<1830')}`);
    await app.page.locator('.results').getByRole('link', { name: 'Blue ewer' }).click();
    const guide = await app.page.locator('a.file').evaluate((link) => fetch(link.href).then((got) => got.text()));
    expect(guide).toBe('Handle with care');
    await app.page.locator('main').getByRole('link', { name: 'jug', exact: true }).click();
    await soon(() => app.texts('h1')).toEqual(['jug']);
    await app.page.getByRole('link', { name: 'Blue ewer' }).first().waitFor();
    await app.click('Page to link to and cite');
    await soon(() => app.page.url()).toBe(`${app.server.url}records/terms/2.html`);
    await soon(() => app.texts('h1')).toEqual(['jug']);
  });

  test('qdb.js gives a Relation that reads as in Node', async () => {
    await app.open('own.html');
    const got = await app.page.evaluate(`import('./qdb.js').then(async ({ Relation, QdbError }) => {
      const flags = await Relation.open('flags');
      return {
        names: (await flags.search('africa and like(#48)', { limit: 5 })).map((hit) => hit.record.Name),
        count: await flags.count('africa'),
        facet: await flags.facet('africa', 'Continent'),
        refusal: await Relation.open('flag').catch((error) => error instanceof QdbError && error.message),
        writes: ['add', 'change', 'delete'].filter((name) => name in flags),
      };
    })`);
    const count = Number(run('qdb', ['search', 'flags', 'africa', '--count'], { cwd: folder }).stdout);
    expect(got).toEqual({
      names: inShell('africa and like(#48)'),
      count,
      facet: [{ value: 'Africa', count }],
      refusal: expect.stringContaining('Did you mean "flags"?'),
      writes: [],
    });
  });

  test('a page that is open while the site is published again gives old answers or new ones, never both', async () => {
    app.mayBeRefused = [404];
    await openAfresh('search/#/flags?q=mali');
    await soon(app.titles).toEqual(['Mali']);
    await app.page.evaluate(`import('../qdb.js').then(async (qdb) => {
      Object.assign(window, { qdb, old: await qdb.Relation.open('flags') });
      await old.get(48);
    })`);
    for (const change of [
      ['delete', 'flags', 'guinea', '--yes'],
      ['set', 'flags', 'mali', 'Name=Timbuktu'],
    ]) {
      expect(run('qdb', change, { cwd: folder }).status).toBe(0);
    }
    publishAll();

    const got = await app.page.evaluate(`Promise.all([
      old.get(48).then(({ values }) => values.Name),
      old.count('like(#48)').catch(({ code }) => code),
      qdb.Relation.open('flags').then((flags) => flags.get(48)).then(({ values }) => values.Name),
    ])`);
    expect(got).toEqual(['Mali', 'conflict', 'Timbuktu']);
    await ask('like(#48)');
    await soon(() => firstTitles().catch(() => [])).toEqual(inShell('like(#48)'));
    expect(await app.page.evaluate('window.old')).toBeUndefined();
  });
});
