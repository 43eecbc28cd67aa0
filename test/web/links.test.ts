import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inChromium, soon } from './browser.js';
import { linkedFolder, MARKUP } from './linked-folder.js';

const folder = linkedFolder();

inChromium(folder, ['works', 'people', 'terms', 'loans'], (app) => {
  const stored = async (path) => (await app.server.get(`/api/relations/${path}`)).json.values;
  const heading = (text) => soon(() => app.texts('h1')).toEqual([text]);
  const options = () => app.page.getByRole('option').allTextContents();
  const press = async (...keys) => {
    for (const key of keys) await app.page.keyboard.press(key);
  };
  async function expectAccessibleAtBothWidths() {
    await app.expectAccessible();
    await app.page.setViewportSize({ width: 320, height: 640 });
    await app.expectAccessible();
    await app.page.setViewportSize({ width: 1280, height: 800 });
  }

  test('cards show titles that lead to their records, without a request each', async () => {
    const asked = [];
    const note = (request) => asked.push(request.url());
    app.page.on('request', note);
    await app.open('/works?view=grid');
    await soon(() => app.texts('.card .byline')).toEqual([
      ...['Anna Vale', 'Anna Vale', 'Tom Vale, Ida Moss', 'nobody (broken link)', MARKUP, 'Hidden Vale'],
    ]);
    await expectAccessibleAtBothWidths();
    app.page.off('request', note);
    expect(asked.filter((url) => /people|records/.test(url))).toEqual([]);
    await app.page.locator('.card').getByRole('link', { name: 'Ida Moss' }).click();
    await heading('Ida Moss');
  });

  test('a record lists what links to it, and leads to a search for all', async () => {
    await app.open('/people/1');
    await soon(() => app.texts('.linking h2, .linking li a')).toEqual(['Maker in works 2', 'Sketchbook', 'Marsh']);
    await expectAccessibleAtBothWidths();
    await app.click('Search all 2');
    await soon(app.query).toBe('Maker="vale-a"');
    await app.role('heading', '2 records').waitFor();
  });

  test('a part shows its ancestors and children, and a file is a download', async () => {
    await app.open('/works/4');
    await soon(() => app.texts('.ancestors a')).toEqual(['Sketchbook', 'Stable yard']);
    await app.role('navigation', 'Part of').getByRole('link').first().click();
    await soon(() => app.role('region', 'Directly below').locator('li a').allTextContents()).toEqual([
      'Stable yard',
      'Marsh',
    ]);
    expect(await app.texts('.broken')).toEqual(['(missing file)']);
    await expectAccessibleAtBothWidths();
    const [download] = await Promise.all([app.page.waitForEvent('download'), app.click('deeds/gift (ä).html')]);
    expect(readFileSync(await download.path())).toEqual(readFileSync(join(folder, 'works/deeds/gift (ä).html')));
  });

  test('a thesaurus is a tree whose choice is a term of the query', async () => {
    await app.open('/works?facets=Subject,Maker');
    await app.click('Below animals');
    await soon(() => app.texts('.tree .item')).toEqual(['animals 2', 'horse 2', 'birds 1', 'machines 1']);
    await app.click('animals 2');
    await soon(app.query).toBe('Subject(under:"10")');
    await app.role('heading', '2 records').waitFor();
    await app.click('birds 1');
    await soon(app.query).toBe('Subject(under:"11")');
    await app.click('Anna Vale 1');
    await soon(app.query).toBe('Subject(under:"11") and Maker="vale-a"');
    await expectAccessibleAtBothWidths();

    await app.open('/works?facets=Subject&q=Subject(under:birds)');
    await soon(() => app.texts('.tree [aria-current]')).toEqual(['birds 1']);
    await app.click('birds 1');
    await soon(app.query).toBe('*');
  });

  test('linked attributes are columns, an order, facets and completions', async () => {
    await app.open('/works?columns=Title&facets=Maker.Born&q=has(Maker.Born)');
    await app.click('Columns');
    await app.role('checkbox', 'Maker: Born').check();
    await app.role('combobox', 'Sort by').selectOption('Maker: Born');
    await app.click('Reverse the order');
    await soon(() => app.texts('.records td:last-child')).toEqual(['1820, 1740', '1775', '1775']);
    await app.click('1775 2');
    await soon(() => app.texts('.facet [aria-current]')).toEqual(['1775 2']);
    await app.role('combobox', 'Query').fill('Maker.');
    await soon(() => app.texts('#completions code')).toContain('Maker.Born:');
    await app.page.keyboard.type('b');
    await press('ArrowDown', 'Enter');
    expect(await app.query()).toBe('Maker.Born:');
  });

  test('a link is chosen with the keyboard alone, or by its whole title', async () => {
    await app.open('/works/5/edit');
    expect(await app.role('combobox', 'Maker').inputValue()).toBe(MARKUP);
    await app.role('combobox', 'Subject').fill('cra');
    await soon(options).toEqual(['crane animals › birds · 12', 'crane machines · 21', ' Add “cra” to terms…']);
    await expectAccessibleAtBothWidths();
    await press('ArrowDown', 'ArrowDown', 'Enter');
    await soon(() => app.role('combobox', 'Subject').inputValue()).toBe('crane');
    await app.role('combobox', 'Maker').fill('ida moss');
    await press('Tab');
    await app.page.getByText('Code moss in people').waitFor();
    await app.click('Save');
    await heading('Odd one');
    expect(await stored('works/records/5')).toMatchObject({ Maker: ['moss'], Subject: ['21'] });
  });

  test('a target is added in place, and nothing that was typed is lost', async () => {
    app.mayBeRefused = [422];
    await app.open('/works/new');
    await app.role('textbox', 'Title').fill('Dusk');
    await app.role('combobox', 'Maker').fill('Eve Lark');
    await app.role('option', 'Add “Eve Lark” to people…').click();
    await app.click('Add and link');
    await soon(() => app.texts('dialog .error')).toEqual(['Code is required']);
    await app.role('textbox', 'Code').fill('moss');
    await app.click('Add and link');
    await soon(() => app.texts('dialog [role=alert]')).toEqual([expect.stringContaining('"moss"')]);
    await expectAccessibleAtBothWidths();
    await app.role('textbox', 'Code').fill('lark');
    await app.click('Add and link');
    await app.page.getByText('Code lark in people').waitFor();
    await app.click('Save');
    await heading('Dusk');
    expect(await stored('works/records/7')).toEqual({ Title: 'Dusk', Maker: ['lark'] });
    expect(await stored('people/records/7')).toEqual({ Name: 'Eve Lark', Code: 'lark' });
  });

  test('a link to nowhere is refused at its box', async () => {
    app.mayBeRefused = [422];
    await app.open('/works/2/edit');
    await app.role('combobox', 'Maker').fill('mosss');
    await press('Escape');
    await app.click('Save');
    await soon(() => app.texts('.draft-instance .error')).toEqual([expect.stringMatching(/"mosss".*people/)]);
    expect(await app.role('combobox', 'Maker').getAttribute('aria-invalid')).toBe('true');
    await expectAccessibleAtBothWidths();
    expect((await stored('works/records/2')).Maker).toEqual(['vale-a']);
  });

  test('a key that is linked to cannot be emptied, and a changed one is carried and undone as one', async () => {
    app.mayBeRefused = [422];
    app.page.once('dialog', (question) => question.accept());
    await app.open('/people/1/edit');
    await app.role('textbox', 'Code').fill('');
    await app.click('Save');
    await soon(() => app.texts('.draft-instance .error')).toEqual([expect.stringMatching(/"Marsh".*links first\.$/)]);
    await app.role('textbox', 'Code').fill('anna');
    await app.click('Save');
    await soon(() => app.texts('.undo-offer p')).toEqual([expect.stringContaining('2 records of works')]);
    expect((await stored('works/records/1')).Maker).toEqual(['anna']);
    await app.click('Undo');
    await app.role('button', 'Redo').waitFor();
    expect((await stored('works/records/1')).Maker).toEqual(['vale-a']);
  });

  test('a record that is linked to is not deleted, and the dialog says who links', async () => {
    app.mayBeRefused = [422];
    await app.open('/people/2');
    await app.role('region', 'Maker in works').waitFor();
    await app.click('Delete');
    await app.page.locator('dialog').getByRole('button', { name: 'Delete' }).click();
    await soon(() => app.texts('dialog [role=alert]')).toEqual(['It was not deleted, because it is still linked to.']);
    expect(await app.texts('dialog li')).toEqual(['1 record of works, as Maker']);
    await expectAccessibleAtBothWidths();
    expect((await stored('people/records/2')).Name).toBe('Tom Vale');
  });
});
