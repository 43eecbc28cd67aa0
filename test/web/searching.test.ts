import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../support/scratch.js';
import { inChromium, soon } from './browser.js';
import { sharedFolder } from './server.js';

const PLUGIN = `export default {
  name: 'brightness',
  version: 1,
  extract: ({ rgb }) => [rgb.reduce((sum, level) => sum + level, 0) / rgb.length],
  distance: (a, b) => Math.abs(a[0] - b[0]) / 64,
};`;
const folder = sharedFolder({ 'brightness.mjs': PLUGIN }, 'flags', 'library');

/** The names of the first flags that the same text finds in a shell. */
function inShell(query, cwd = folder) {
  const flags = ['--format', 'json', '--limit', '5', '--plugin', join(folder, 'brightness.mjs')];
  return JSON.parse(run('qdb', ['search', join(folder, 'flags'), query, ...flags], { cwd }).stdout).map(
    ({ Name }) => Name,
  );
}

inChromium(folder, ['flags', 'library', '--plugin', 'brightness.mjs'], (app) => {
  const firstTitles = async () => (await app.titles()).slice(0, 5);
  const expectQuery = async (query, cwd) => {
    await soon(app.query).toMatch(query);
    await soon(firstTitles).toEqual(inShell(await app.query(), cwd));
  };

  test('a catalog opens on a spread of its pictures', async () => {
    await app.open('/');
    await app.page.getByRole('link', { name: 'flags' }).click();
    await soon(firstTitles).toHaveLength(5);
    expect(await firstTitles()).not.toEqual(inShell('*'));
    await soon(() =>
      app.page
        .locator('.card img')
        .first()
        .evaluate((image) => image.naturalWidth),
    ).toBe(560);
    await app.expectAccessible();
  });

  test('by the keys alone: complete a name, search, see the match, and open the record', async () => {
    const { keyboard } = app.page;
    await app.open('/flags');
    await soon(app.query).toBe('');
    await keyboard.type('/cont');
    await soon(() => app.texts('[role=option] code')).toEqual(['Continent:']);
    await app.expectAccessible();
    for (const key of ['ArrowDown', 'Enter', 'o', 'ArrowDown', 'Tab']) await keyboard.press(key);
    await keyboard.type('austr*\n');
    await soon(app.titles).toEqual(['Australia']);
    expect([await app.query(), await app.texts('mark')]).toEqual([
      'Continent:"Oceania" austr*',
      ['Australia', 'Oceania'],
    ]);
    for (let tabs = 0; (await app.texts('.title:focus')).length === 0 && tabs < 60; tabs++) await keyboard.press('Tab');
    await keyboard.press('Enter');
    await soon(() => app.texts('h1')).toEqual(['Australia']);
  });

  test('a near word is taken with one click, and a range over text is warned of', async () => {
    await app.open('/flags?q=Name:austrlia');
    await soon(() => app.texts('.empty a')).toEqual(['Name:australia', 'Name:austria']);
    await app.expectAccessible();
    await app.click('Name:australia');
    await soon(app.titles).toEqual(['Australia']);
    await app.open('/flags?q=Name>1900');
    await soon(() => app.texts('.notice')).toEqual([expect.stringContaining('Name is text')]);
  });

  test('a mistake is shown at its place', async () => {
    app.mayBeRefused = [400];
    await app.open('/library?q=sea+Titel:x');
    await soon(() => app.texts('[role=alert] mark')).toEqual(['Titel']);
    expect(await app.page.getByRole('alert').textContent()).toContain('Did you mean "Title"?');
    await app.expectAccessible();
  });

  test('facets, columns, sorting and pages live in the address, so reloading and going back work', async () => {
    const column = (number) => app.texts(`tbody td:nth-child(${number})`);
    await app.open('/flags?q=*');
    await app.click('Next');
    await soon(async () => (await app.titles()).length + 60).toBe(
      Number(run('qdb', ['search', join(folder, 'flags'), '--count']).stdout),
    );
    await app.click('Oceania 6');
    await expectQuery('Continent="Oceania"');
    await app.click('Show as a table');
    await app.click('Columns');
    await app.role('checkbox', 'Continent').uncheck();
    await app.expectAccessible();
    await app.page.keyboard.press('Escape');
    await app.click('Adopted');
    await app.click('Reverse the order');
    await app.page.reload();
    await soon(() => column(4)).toHaveLength(6);
    const years = await column(4);
    expect([years[0] > years[5], years]).toEqual([true, years.toSorted().reverse()]);
    await app.page.goBack();
    await soon(() => column(4)).toEqual(years.toSorted());
    await app.click('Oceania 6');
    await soon(app.query).toBe('*');
  });

  test('the form writes the query, and is filled from it', async () => {
    await app.open('/library?q=sea+or+novel');
    await app.click('Form');
    await app.field('Author').fill('jane austen');
    await app.field('First published').fill('1800..1814');
    await app.field('Copy condition').selectOption('good');
    await app.click('Find records that fit all');
    await soon(app.query).toBe(
      '(sea or novel) and Author.Name:(jane austen) and Published:1800..1814 and Copy.Condition="good"',
    );
    await soon(() => app.texts('td.title')).toEqual(['Pride and Prejudice']);
    await app.page.reload();
    await soon(() => app.field('Author').inputValue()).toBe('jane austen');
    expect(await app.field('Copy condition').inputValue()).toBe('good');
    await app.expectAccessible();
  });

  test('a search is saved as text, run again and deleted, and its result downloaded', async () => {
    await app.open('/flags?q=oceania&sort=-Name');
    await app.click('Saved searches');
    await app.click('Save this search…');
    await app.field('Name').fill('Far south');
    await app.expectAccessible();
    await app.click('Save');
    await app.page.getByText('The search is saved.').waitFor();
    expect(readFileSync(join(folder, 'flags/Searches'), 'utf8')).toBe('Name: Far south\nQuery: oceania\nSort: -Name\n');
    await app.click('Clear the query');
    await app.click('Saved searches');
    await app.click('Far south oceania');
    await soon(async () => (await app.titles()).at(-1)).toBe('Australia');
    await app.click('Download');
    const [download] = await Promise.all([app.page.waitForEvent('download'), app.click('JSON')]);
    expect(JSON.parse(readFileSync(await download.path())).map(({ Name }) => Name)).toEqual(await app.titles());
    await app.click('Saved searches');
    await app.click('Delete Far south');
    await app.click('Delete');
    await soon(() => readFileSync(join(folder, 'flags/Searches'), 'utf8')).toBe('');
  });

  test('click for similar, narrow by words, drag a box, weigh a feature of your own', async () => {
    await app.open('/flags?q=austria');
    await app.click('Similar to Austria');
    await soon(app.query).toBe('like(#3)');
    await app.field('Narrow these by words').fill('asia or africa');
    await app.page.keyboard.press('Enter');
    await expectQuery('(asia or africa) and like(#3)');
    await app.drag('Part of the example to search by', [0.1, 0.1], [0.6, 0.6]);
    await soon(app.query).toMatch(/ and like\(#3, box="(59|60),(39|40),30\d,20\d"\)$/);
    await app.role('slider', 'brightness').press('End');
    await expectQuery(/box=.*histogram=.*brightness=1\)$/);
    await app.expectAccessible();
    await app.click('Back to the usual blend');
    await app.click('Use the whole picture');
    for (const key of ['ArrowRight', 'Shift+ArrowUp', 'Enter'])
      await app.role('application', 'Part of the example to search by').press(key);
    await soon(app.query).toBe('(asia or africa) and like(#3, box="180,100,300,180")');
  });

  test('a file is chosen, dropped or pasted', async () => {
    const pictures = join(folder, 'flags/pictures');
    await app.open('/flags?tool=like');
    await app.field('Choose a file').setInputFiles(join(pictures, 'japan.svg'));
    await expectQuery('like("japan.svg")', pictures);
    for (const [type, name] of [
      ['drop', 'France'],
      ['paste', 'Peru'],
    ]) {
      await app.page.evaluate(
        ([type, name, content]) => {
          const data = new DataTransfer();
          data.items.add(new File([content], `my "${name}".svg`));
          const options = { dataTransfer: data, clipboardData: data, bubbles: true, cancelable: true };
          document.body.dispatchEvent(new (type === 'drop' ? DragEvent : ClipboardEvent)(type, options));
        },
        [type, name, readFileSync(join(pictures, `${name.toLowerCase()}.svg`), 'utf8')],
      );
      await soon(async () => (await app.titles())[0]).toBe(name);
    }
    await app.page.reload();
    await app.role('img', 'The example, my "Peru".svg').waitFor();
  });

  test('colours with shares, and a sketch, in the dark on a phone', async () => {
    await app.page.setViewportSize({ width: 360, height: 740 });
    await app.page.emulateMedia({ colorScheme: 'dark' });
    await app.open('/flags?q=europe');
    await app.click('Colour');
    await app.click('red');
    await soon(app.query).toBe('europe and color(red)');
    await app.click('white');
    await app.role('slider', 'white').fill('80');
    await expectQuery('europe and color(red 20%, white 80%)');
    await app.expectAccessible();

    await app.click('Remove white');
    await app.click('Remove red');
    await app.click('Sketch');
    await app.drag('Canvas', [0.01, 0.01], [0.99, 0.45]);
    await app.click('gold');
    await app.drag('Canvas', [0.01, 0.55], [0.99, 0.99]);
    await expectQuery('europe and draw("D12,12:R0,0,12,6,0,0,255:R0,6,12,6,255,215,0")');
    expect((await app.titles())[0]).toBe('Ukraine');
    await app.click('Refine');
    await app.expectAccessible();
    await app.click('Undo');
    await soon(app.query).toBe('europe and draw("D12,12:R0,0,12,6,0,0,255")');
  });

  test('the theme can be switched, and stays so', async () => {
    const ground = () => app.page.evaluate('getComputedStyle(document.body).backgroundColor');
    await app.open('/library');
    const light = await ground();
    await app.click('Switch between light and dark');
    await app.page.reload();
    await soon(ground).not.toBe(light);
    await app.page.locator('tbody').waitFor();
    await app.expectAccessible();
  });
});
