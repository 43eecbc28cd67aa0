import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { inChromium, soon } from './browser.js';
import { sharedFolder } from './server.js';

/* A cataloguer's ways of finding, where one control meets another. searching.test.ts has each control by itself. */

const print = (at) =>
  `Title: ${at === 90 ? 'Venice' : at === 2 ? 'Figures on a quay, perhaps one in Venice' : `Study ${at}`}\n` +
  `Place: Port ${at % 50}\nYear: ${1800 + (at % 100)}\nDated: ${at % 13 ? 'known by its date' : 'date not known'}\n`;
const SCHEMA = 'Title\nPlace\nYear type integer\nDated\n';
const folder = sharedFolder(
  { 'prints/Schema': SCHEMA, 'prints/Stable': Array.from({ length: 130 }, (_, at) => print(at + 1)).join('\n') },
  'flags',
  'library',
);

inChromium(folder, ['prints', 'flags', 'library'], (app) => {
  const total = () => app.texts('.results:not([aria-busy=true]) .toolbar h2');
  const asked = () => new URL(app.page.url()).searchParams.get('q');
  const focused = () => app.page.evaluate('document.activeElement.ariaLabel ?? document.activeElement.textContent');
  const send = async (label, text) => {
    await app.field(label).fill(text);
    await app.field(label).press('Enter');
  };
  const drop = (name) =>
    app.page.evaluate(
      ([name, content]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([content], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      },
      [name, readFileSync(join(folder, 'flags/pictures', name), 'utf8')],
    );
  /** Whether the middle of the first hit is on the screen, with nothing over it. */
  const isHitInView = () =>
    app.page
      .locator('.card')
      .first()
      .evaluate((card) => {
        const { x, y, width, height } = card.getBoundingClientRect();
        return card.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      });

  test('the form takes words, ranges, and values as they are shown', async () => {
    await app.open('/prints?tool=form');
    await send('Dated', 'date not known');
    await soon(total).toEqual(['10 records']);
    await send('Year', "1820's");
    await soon(total).toEqual(['1 record']);
    expect([asked(), await app.field('Year').inputValue()]).toEqual([
      'Dated:(date "not" known) and Year:1820..1829',
      "1820's",
    ]);
    await send('Year', 'early');
    await soon(() => app.texts('[role=alert]')).toEqual([expect.stringContaining('“early” is not a number')]);
    await app.expectAccessible();

    await app.open('/library?tool=form');
    await app.field('Copy price').fill('£9.99');
    await send('First published', '28 January 1813');
    await soon(() => app.texts('td.title')).toEqual(['Pride and Prejudice']);
    await app.page.reload();
    await soon(() => app.field('Copy price').inputValue()).toBe('£9.99');
  });

  test('what is typed in the box or the form is kept by every other control', async () => {
    await app.open('/flags');
    await app.role('combobox', 'Query').fill('star or sun');
    await app.click('Form');
    await app.field('Country').fill('new');
    await soon(app.query).toBe('(star or sun) and Name:new');
    await app.click('Colour');
    await app.click('red');
    await soon(asked).toBe('(star or sun) and Name:new and color(red)');
    await app.role('combobox', 'Query').fill('star color(red)');
    await app.page.getByRole('link', { name: /^Oceania/ }).dblclick();
    await soon(asked).toBe('star and Continent="Oceania" and color(red)');
  });

  test('what is typed and not searched for is still there after a look at a record', async () => {
    await app.open('/prints?q=venice');
    await app.role('combobox', 'Query').fill('venice and quay');
    await app.page.locator('td.title a').first().click();
    await app.role('combobox', 'Query').waitFor({ state: 'detached' });
    await app.page.goBack();
    await soon(app.query).toBe('venice and quay');
    expect(await asked()).toBe('venice');
  });

  test('words give the best match first, and a misspelt one is marked', async () => {
    await app.open('/prints?q=venise+figures');
    await soon(() => app.texts('.empty mark')).toEqual(['venise']);
    await app.open('/prints?q=venice');
    await soon(() => app.texts('td.title')).toEqual(['Venice', 'Figures on a quay, perhaps one in Venice']);
    expect(await app.texts('mark')).toEqual(['Venice', 'Venice']);
    await app.field('Sort by').selectOption('Record number');
    await soon(async () => (await app.texts('td.title'))[1]).toBe('Venice');
  });

  test('any value of a facet can be reached, and a chosen one stays when nothing is found', async () => {
    await app.open('/prints?q=*&facets=Place');
    await app.click('More');
    await app.page.getByText('10 rarer ones are not listed').waitFor();
    await app.field('Find a value of Place').fill('49');
    await app.click('Port 49 2');
    await soon(total).toEqual(['2 records']);
    await app.expectAccessible();
    await send('Query', 'Place="Port 49" venice');
    await app.click('Port 49 0');
    await soon(asked).toBe('venice');
  });

  test('the counts of an earlier search are dimmed until the new ones are there', async () => {
    await app.open('/prints?q=*&facets=Dated');
    const opacity = () => app.page.locator('.facet').evaluate((facet) => getComputedStyle(facet).opacity);
    await app.role('link', 'date not known 10').waitFor();
    const held = new Promise((resolve) => app.page.route(/facet=Dated/, resolve, { times: 1 }));
    await send('Query', 'venice');
    await soon(total).toEqual(['2 records']);
    await soon(opacity).toBe('0.5');
    await (await held).continue();
    await app.role('link', 'known by its date 2').waitFor();
    await soon(opacity).toBe('1');
  });

  test('the keyboard does not go under the bar of a selection', async () => {
    await app.open('/prints?q=*');
    await app.click('Change many');
    await app.role('button', 'This page').waitFor();
    const box = app.role('checkbox', 'Select Study 20');
    await box.evaluate((box) => scrollBy(0, box.getBoundingClientRect().top - 30));
    await box.focus();
    const bar = await app.role('group', 'Selection').boundingBox();
    expect((await box.boundingBox()).y).toBeGreaterThan(bar.y + bar.height);
  });

  test('a range is dragged on a histogram, or set by the keys', async () => {
    await app.open('/prints?q=study');
    const { x, y, width } = await app.role('img', 'Histogram of Year').boundingBox();
    await app.page.mouse.move(x + 0.22 * width, y + 20);
    await app.page.mouse.down();
    await app.page.mouse.move(x + 0.48 * width, y + 20, { steps: 2 });
    await app.page.mouse.up();
    await soon(asked).toBe('study and Year:1820..1849');
    await app.role('slider', 'Year to').press('ArrowRight');
    await soon(asked).toBe('study and Year:1820..1854');
    await app.role('slider', 'Year from').press('Home');
    await soon(asked).toBe('study and Year:1800..1854');
    await app.expectAccessible();
    await app.click('1800 to 1854');
    await soon(asked).toBe('study');
  });

  test('two columns sort, a lost one is dropped with a notice, and a download has the chosen ones', async () => {
    await app.open('/prints?q=*&sort=Gone,Dated&columns=Dated,Year');
    await soon(() => app.texts('.notice')).toEqual([expect.stringContaining('no “Gone”')]);
    await app.field('Then by').selectOption('Year');
    await app.click('Reverse the second order');
    await soon(async () => (await app.texts('tbody td')).slice(0, 4)).toEqual([
      'date not known',
      '1891',
      'date not known',
      '1878',
    ]);
    expect([await app.texts('[aria-sort=ascending]'), await app.texts('[aria-sort=descending]')]).toEqual([
      ['Dated1'],
      ['Year2'],
    ]);
    await app.click('Download');
    const [download] = await Promise.all([app.page.waitForEvent('download'), app.click('CSV')]);
    expect(readFileSync(await download.path(), 'utf8')).toMatch(/^\ufeffDated,Year\r?\ndate not known,1891\r?\n/);
  });

  test('a Schema that breaks under an open page is named with its line', async () => {
    app.mayBeRefused = [500];
    await app.open('/prints?q=venice');
    await app.role('img', 'Histogram of Year').waitFor();
    onTestFinished(() => writeFileSync(join(folder, 'prints/Schema'), SCHEMA));
    writeFileSync(join(folder, 'prints/Schema'), SCHEMA.replace('integer', 'year'));
    const told = [expect.stringMatching(/Schema has a mistake.*Schema:3:/s)];
    await app.click('Download');
    await soon(() => app.texts('.popup [role=alert]')).toEqual(told);
    await app.click('Search');
    await soon(() => app.texts('[role=alert]')).toEqual(told);
    expect(await app.role('combobox', 'Query').getAttribute('aria-invalid')).toBe('false');
    const tab = await app.page.context().browser().newPage();
    await tab.goto(`${app.server.url}/api/relations/prints/export?format=csv`);
    expect(await tab.locator('body').textContent()).toMatch(/^\S*Schema:3:/);
    await tab.close();
    writeFileSync(join(folder, 'prints/Schema'), SCHEMA);
    await app.click('Search');
    await soon(total).toEqual(['2 records']);
  });

  test('a saved search keeps its view, replaces none unasked, and has no mistake', async () => {
    app.mayBeRefused = [400];
    const saveAs = async (name) => {
      await app.click('Saved searches');
      await app.click('Save this search…');
      await app.page.getByRole('dialog').getByLabel('Name').fill(name);
      await app.page.keyboard.press('Enter');
    };
    const saved = () => readFileSync(join(folder, 'prints/Searches'), 'utf8');
    await app.open('/prints?q=venice&view=grid&facets=Dated');
    await saveAs('Café');
    await soon(focused).toBe('Saved searches');
    expect(saved()).toBe('Name: Café\nQuery: venice\nView: grid\nFacet: Dated\n');
    await app.open('/prints?q=Titel:x');
    await saveAs('Broken');
    await soon(() => app.texts('dialog [role=alert]')).toEqual([expect.stringContaining('has a mistake')]);
    await app.click('Cancel');
    await app.click('Saved searches');
    await app.click('Café venice');
    await soon(app.titles).toHaveLength(2);

    await app.page.setViewportSize({ width: 320, height: 640 });
    await app.open(`/prints?q=${'x'.repeat(90)}`);
    await saveAs('cafe');
    await soon(() => app.texts('dialog [role=alert]')).toEqual([expect.stringContaining('“Café” already')]);
    await app.expectAccessible();
    expect(saved()).toContain('venice');
    await app.click('Replace');
    await soon(saved).toMatch(/^Name: cafe\nQuery: x+\n$/);
  });

  test('the keyboard and the scroll follow Next, a page jump, Back and a reload', async () => {
    const scrolled = () => app.page.evaluate('Math.round(scrollY)');
    await app.open('/prints?q=*');
    await app.role('link', 'Next').press('Enter');
    await soon(focused).toBe('Results');
    await app.role('link', 'Study 115').press('Enter');
    await soon(() => app.texts('h1')).toEqual(['Study 115']);
    await app.page.goBack();
    await soon(focused).toBe('Study 115');
    const top = await scrolled();
    expect(top).toBeGreaterThan(500);
    await app.page.reload();
    await soon(scrolled).toBe(top);
    await app.page.getByRole('spinbutton').fill('3');
    await app.page.keyboard.press('Enter');
    await soon(async () => [await focused(), await scrolled(), (await app.texts('td.title'))[0]]).toEqual([
      'Results',
      0,
      'Study 121',
    ]);
  });

  test('a picture tool changes only its own term', async () => {
    await app.open('/flags?q=like(%237,+texture=0.05)+and+color(white+50%25,+red+50%25)');
    await soon(() => app.page.locator('.distance').first().getAttribute('title')).toContain('about 1.1 for');
    await app.role('slider', 'Texture').press('Home');
    await soon(asked).toBe('like(#7, texture=0.01) and color(white 50%, red 50%)');
    await drop('japan.svg');
    await soon(asked).toBe('like("japan.svg", texture=0.01) and color(white 50%, red 50%)');

    await app.click('Colour');
    await app.role('slider', 'white').press('End');
    await soon(asked).toContain('color(white 100%, red 0%)');
    await app.role('slider', 'white').fill('40');
    await soon(asked).toContain('color(white 40%, red 50%)');

    await app.click('Sketch');
    await app.role('application', 'Canvas').press('Enter');
    const all = 'like("japan.svg", texture=0.01) and color(white 40%, red 50%) and draw("D12,12:R3,3,6,6,0,0,255")';
    await soon(asked).toBe(all);
    await app.click('Clear');
    await soon(asked).not.toContain('draw');
    await app.click('Undo');
    await soon(asked).toBe(all);
    await soon(app.titles).toHaveLength(60);
  });

  test('a photograph that is dropped on a record’s page is searched by', async () => {
    await app.open('/flags/3');
    await soon(() => app.texts('h1')).toEqual(['Austria']);
    await drop('peru.svg');
    await soon(async () => (await app.titles())[0]).toBe('Peru');
  });

  test('on a phone the results are in view after the form, Next and each picture tool', async () => {
    await app.page.setViewportSize({ width: 320, height: 568 });
    await app.open('/flags?tool=form');
    await app.field('Anywhere').fill('red');
    await app.click('Find records that fit all');
    await soon(asked).toBe('red');
    await soon(isHitInView).toBe(true);
    await app.expectAccessible();
    await app.open('/flags?q=*&tool=form');
    await app.click('Next');
    await soon(isHitInView).toBe(true);
    await app.click('Sketch');
    await app.role('application', 'Canvas').waitFor();
    await soon(isHitInView).toBe(true);
    await app.open('/flags?q=like(%237)');
    await app.page.getByText('What counts').click();
    await app.role('slider', 'Shape').press('End');
    await soon(asked).toContain('shape=1');
    await soon(isHitInView).toBe(true);
    await app.expectAccessible();
  });
});
