import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { root } from '../support/scratch.js';
import { inChromium, soon } from './browser.js';
import { halves, sharedFolder } from './server.js';

const TOKEN = 'a-token-for-the-tests';
const MARKUP = '<img src=x onerror="alert(1)"><b>bold</b> & co';
const algeria = readFileSync(join(root, 'relations/flags/pictures/algeria.svg'));
const folder = sharedFolder(
  {
    'art/Schema': `Title verbosename "<i>Title</i>"  Year type integer  Notes  Image type image *  Part type region *`,
    'art/Stable': `%0 V 1
# bought at auction
Title: ${MARKUP}
Year: 18O5
Notes: First line
+ second line
Image: a.png
Image: b.svg
Part: boat, red 0,0,100,100
Part: sky mask.png

%0 V 2
Title: Copy
Notes: javascript:alert(1)
Image: b.svg

%0 V 3
Title: Lost
Yaer: 1790
Image: absent.png
`,
    'art/a.png': await halves('red', 'blue'),
    'art/b.svg': algeria,
    'art/mask.png': await halves('black', 'white'),
    'new boat.png': await halves('green', 'gold'),
  },
  'library',
);

async function withRelation(name, work) {
  const relation = await Relation.open(join(folder, name));
  try {
    return await work(relation);
  } finally {
    relation.close();
  }
}
const stored = (name, query) => withRelation(name, async (relation) => (await relation.search(query))[0]);

inChromium(folder, ['art', 'library', '--token', TOKEN], (app) => {
  const saved = async (title) => {
    await app.click('Save');
    await soon(() => app.texts('h1')).toEqual([title]);
  };

  test('editing stays out of sight until the token is given', async () => {
    await app.open('/library/1');
    await app.click('Unlock editing');
    expect(await app.role('link', 'Edit').count()).toBe(0);
    await app.field('Token').fill('wrong');
    await app.click('Unlock');
    await soon(() => app.texts('[role=alert]')).toEqual(['That is not the token of this server.']);
    await app.field('Token').fill(TOKEN);
    await app.click('Unlock');
    await app.role('link', 'Edit').waitFor();
  });

  test('a record shows its values under their verbose names and in their formats, and similar records', async () => {
    await app.open('/library/1');
    await soon(() => app.texts('.values > div')).toEqual(
      expect.arrayContaining(['First published28 January 1813', 'Price£9.99']),
    );
    await soon(async () => (await app.texts('.card .title')).length).toBeGreaterThan(2);
    await app.expectAccessible();
  });

  test('text is never markup', async () => {
    for (const path of ['/art?q=bold', '/art?q=bold&view=table', '/art/1', '/art/1/edit']) {
      await app.open(path);
      await soon(() => app.page.locator('main').textContent()).toContain(MARKUP);
      expect(await app.page.locator('main :is(b, i, [onerror])').count()).toBe(0);
    }
    await app.open('/art/2');
    await app.page.locator('dd', { hasText: 'javascript:alert(1)' }).waitFor();
    expect(await app.page.locator('a[href^=javascript]').count()).toBe(0);
  });

  test('pictures show their regions, from which a search can start', async () => {
    await app.open('/art/1');
    await soon(() => app.texts('.box')).toEqual(['boat, red']);
    const [box, stage] = [await app.page.locator('.box').boundingBox(), await app.page.locator('.marks').boundingBox()];
    expect(box.width / stage.width).toBeCloseTo(0.5);
    expect(await app.page.locator('.masked').count()).toBe(1);
    await app.expectAccessible();
    await app.click('Like “boat, red”');
    await soon(app.query).toBe('Part:like(#1.1/"boat, red")');
    await soon(app.titles).toEqual([MARKUP]);
    await app.page.goBack();
    await app.click('Picture 2');
    await app.click('Search by a part');
    await app.role('application', 'Part to search by').press('Enter');
    await soon(app.query).toBe('like(#1.2, box="150,100,300,200")');
    await app.open('/art/3');
    await app.page.getByText('absent.png is missing').waitFor();
  });

  test('a line that the Schema has no place for is shown as such', async () => {
    await app.open('/art/3');
    await soon(() => app.texts('.unread pre')).toEqual(['Yaer: 1790']);
    await app.open('/art/1');
    await app.page.getByText('First line').first().waitFor();
    expect(await app.texts('.unread')).toEqual([]);
  });

  test('duplicates stand side by side', async () => {
    await app.open('/art');
    await app.click('Duplicates');
    await soon(() => app.texts('.duplicates .title')).toEqual([MARKUP, 'Copy']);
    await app.expectAccessible();
  });

  test('a record is added with nested groups, defaults and choices, and errors stand beside their fields', async () => {
    app.mayBeRefused = [422];
    await app.open('/library/new');
    await app.role('textbox', 'Author').fill('Ann Vale');
    await app.click('Add Author');
    await app.page.keyboard.type('Bo Lind');
    await app.page.keyboard.press('Tab');
    await app.page.keyboard.type('18O5');
    await app.click('Add Copy');
    await app.field('Shelfmark').fill('N-1');
    await app.field('Condition').selectOption('worn');
    await app.click('Add Loan');
    expect([await app.field('Language').inputValue(), await app.field('Lent on').inputValue()]).toEqual([
      'English',
      'today',
    ]);
    await app.click('Save');
    const errors = ['Title is required', 'Born must be a whole number, but is "18O5"', 'Borrower is required'];
    await soon(() => app.texts('.error')).toEqual(errors);
    const born = app.role('group', 'Author 2').getByLabel('Born');
    expect(await born.getAttribute('aria-invalid')).toBe('true');
    await app.page.setViewportSize({ width: 360, height: 740 });
    await app.expectAccessible();

    await app.field('Title').fill('Dusk');
    await born.fill('1805');
    await app.field('Borrower').fill('Reader');
    await saved('Dusk');
    expect((await stored('library', 'Title=Dusk')).record).toEqual({
      Title: 'Dusk',
      Author: [{ Name: 'Ann Vale' }, { Name: 'Bo Lind', Born: 1805 }],
      Language: 'English',
      Copy: [
        { Shelfmark: 'N-1', Condition: 'worn', Loan: [{ Borrower: 'Reader', Out: expect.stringMatching(/^\d{4}-/) }] },
      ],
    });
  });

  test('a picture is uploaded and a region drawn on it, and a path outside the relation is refused', async () => {
    app.mayBeRefused = [422];
    await app.open('/art/new');
    await app.field('<i>Title</i>').fill('Boat');
    await app.field('Image').fill('../new boat.png');
    await app.click('Save');
    await soon(() => app.texts('.error')).toEqual([expect.stringContaining("inside the relation's folder")]);
    await app.field('Upload a picture').setInputFiles(join(folder, 'new boat.png'));
    await app.click('Add Part');
    await app.page.keyboard.type('sail');
    await app.drag('Box of Part', [0.501, 0.001], [0.999, 0.999]);
    await app.expectAccessible();
    expect(existsSync(join(folder, 'art/uploads'))).toBe(false);
    await saved('Boat');
    expect((await stored('art', 'Title=Boat')).record).toMatchObject({
      Image: ['uploads/new-boat.png'],
      Part: ['sail 100,0,100,100'],
    });
  });

  test('a change touches only its own line, whatever comments and mistakes the record has', async () => {
    const { text } = await stored('art', '#1');
    await app.open('/art/1/edit');
    await app.field('<i>Title</i>').fill('Plain');
    await saved('Plain');
    expect((await stored('art', '#1')).text).toBe(text.replace(MARKUP, 'Plain'));
  });

  test('an edit made meanwhile by hand is shown, and not overwritten', async () => {
    app.mayBeRefused = [409];
    await app.open('/art/2/edit');
    await app.field('<i>Title</i>').fill('Mine');
    await app.field('Year').fill('1900');
    const stable = join(folder, 'art/Stable');
    writeFileSync(
      stable,
      readFileSync(stable, 'utf8').replace('Copy', 'Theirs').replace('javascript:alert(1)', 'By hand'),
    );
    await app.click('Save');
    await soon(() => app.texts('.conflict li')).toEqual(['Copy', 'Theirs', 'Mine']);
    expect((await stored('art', '#2')).record.Title).toBe('Theirs');
    await app.expectAccessible();
    await app.field('Keep mine').check();
    await app.click('Save with these choices');
    await soon(() => app.texts('h1')).toEqual(['Mine']);
    expect((await stored('art', '#2')).record).toMatchObject({ Title: 'Mine', Year: 1900, Notes: 'By hand' });
  });

  test('what was typed outlives a slip of the mouse, and the record’s deletion', async () => {
    app.mayBeRefused = [409, 404];
    await app.open('/library/2/edit');
    await app.field('Title').fill('Rescued');
    const asked = app.page.waitForEvent('dialog').then((dialog) => dialog.dismiss());
    await Promise.all([app.click('Cancel'), asked]);
    await withRelation('library', (relation) => relation.delete(2));
    await app.click('Save');
    await app.click('Keep it as a new record');
    await saved('Rescued');
    expect((await stored('library', 'rescued')).record.Author).toHaveLength(1);
  });

  test('a record is deleted after a question, but not one that has changed since it was shown', async () => {
    app.mayBeRefused = [409];
    const confirm = () => app.page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
    await app.open('/art/3');
    await app.click('Delete');
    await withRelation('art', (relation) => relation.change(3, { Title: 'Found' }));
    await confirm();
    await soon(() => app.texts('h1')).toEqual(['Found']);
    expect(await app.page.getByRole('alert').textContent()).toContain('so it was not deleted');
    await confirm();
    await app.page.getByText('Record 3 is deleted.').waitFor();
    expect(await stored('art', '#3')).toBeUndefined();
  });
});
