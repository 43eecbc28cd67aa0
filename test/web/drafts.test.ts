import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { inChromium, soon } from './browser.js';
import { halves, serve, sharedFolder } from './server.js';

const [TOKEN, NEW_TOKEN] = ['a-token-for-the-tests', 'another-token-for-the-tests'];
const SCHEMA = `Title required  Number unique  Medium  Made type date  Language defaultvalue "English"  Subject *
Author ( Name  Born type integer )*  Image type image *  Part type region *  Deed type file`;
const folder = sharedFolder({
  'art/Schema': SCHEMA,
  'art/Stable': `%0 V 1
Title: Jug
Number: J1
Medium: Salt-glazed stoneware
Subject: sea
Author:
  Name: Ann
  Born: 1800
Author:
  Name: Bo
  Born: 1810

%0 V 2
Title: Plate
Image: a.png
Image: b.png
Part: rim 0,0,10,10
`,
  'art/a.png': await halves('red', 'blue'),
  'art/b.png': await halves('black', 'white'),
  'photos/Schema': 'Image type image  Title  Keywords *',
  'trip/front.png': await halves('green', 'gold'),
  'trip/front.png.txt': 'harbour, dusk',
  'trip/day 2/back.png': await halves('pink', 'navy'),
  'trip/broken.jpg': 'no picture',
  'trip/costs.xlsx': '',
  'deed.pdf': 'A deed of gift',
});
const [front, back] = [join(folder, 'trip/front.png'), join(folder, 'trip/day 2/back.png')];

async function withRelation(work, name = 'art') {
  const relation = await Relation.open(join(folder, name));
  try {
    return await work(relation);
  } finally {
    relation.close();
  }
}
const stored = (query, name) =>
  withRelation(async (one) => (await one.search(query)).map(({ values }) => values), name);

inChromium(folder, ['art', 'photos', '--token', TOKEN], (app) => {
  const heading = (name) => app.role('heading', name).waitFor();
  const saved = async (title) => {
    await app.click('Save');
    await heading(title);
  };
  const unlock = async (token) => {
    await app.click('Enter the token');
    await app.field('Token').fill(token);
    await app.click('Unlock');
    await app.role('dialog', 'Unlock editing').waitFor({ state: 'detached' });
  };
  /** The next request to that route reaches the server only when the function that this gives is called. */
  const holdUp = async (route) => {
    let release: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    await app.page.route(route, (asked) => released.then(() => asked.continue()), { times: 1 });
    return release;
  };

  test('the locked page leads to Unlock', async () => {
    app.page.on('dialog', (dialog) => dialog.accept());
    await app.open('/art/new');
    await heading('Editing is locked');
    await unlock(TOKEN);
    await heading('Add a record');
  });

  test('a draft outlives a reload, a restart, a new token and a new Schema', async () => {
    app.mayBeRefused = [401, 409];
    await app.field('Title').fill('Bowl');
    await app.field('Language').fill('');
    await app.field('Made').fill('1839');
    await app.field('Made').press('Enter');
    await app.field('Upload a picture').setInputFiles([front, back]);
    await app.field('Upload a document').setInputFiles(join(folder, 'deed.pdf'));
    await app.click('Add Part');
    await app.page.keyboard.type('maker’s mark');
    await app.field('Picture of Part').selectOption({ index: 1 });
    await app.role('application', 'Box of Part').press('Enter');
    await app.page.reload();
    await app.page.getByText('This is your unsaved draft').waitFor();
    await soon(() => app.page.getByText('It is stored when you save.').count()).toBe(3);
    await app.page.setViewportSize({ width: 320, height: 640 });
    await app.expectAccessible();

    const { port } = new URL(app.server.url);
    await app.server.stop();
    await withRelation((art) => art.changeSchema(SCHEMA.replace('Made', 'Dated'), { rename: { Made: 'Dated' } }));
    app.server = await serve(folder, ['art', 'photos', '--token', NEW_TOKEN], {}, port);
    await app.click('Save');
    await unlock(NEW_TOKEN);
    await app.field('New place of Made').selectOption('Dated');
    await app.expectAccessible();
    await app.click('Put it there');
    await saved('Bowl');
    expect(await stored('Title=Bowl')).toEqual([
      {
        Title: 'Bowl',
        Dated: '1839',
        Image: ['uploads/front.png', 'uploads/back.png'],
        Part: ['maker’s mark 50,25,100,50 on uploads/back.png'],
        Deed: 'uploads/deed.pdf',
      },
    ]);
  });

  test('a save waits for its upload, and keeps what is typed meanwhile', async () => {
    await app.open('/art/new');
    const [finishUpload, finishSave] = [await holdUp('**/uploads?*'), await holdUp('**/forms')];
    await app.field('Title').fill('Cup');
    await app.field('Upload a picture').setInputFiles(front);
    await app.click('Save');
    await app.page.getByText('Waiting for the upload…').waitFor();
    const sent = app.page.waitForRequest('**/forms');
    finishUpload();
    await sent;
    await app.field('Title').fill('Cup and saucer');
    finishSave();
    await app.page.getByText('What you typed since is not saved yet.').waitFor();
    await saved('Cup and saucer');
    expect(await stored('cup')).toMatchObject([{ Title: 'Cup and saucer', Image: ['uploads/front.png'] }]);
  });

  test('a save whose answer was lost is not made twice, even after a reload and more typing', async () => {
    app.mayBeRefused = [502];
    await app.open('/art/new');
    await app.page.route('**/forms', (asked) => asked.fetch().then(() => asked.fulfill({ status: 502 })), { times: 1 });
    await app.field('Title').fill('Vase');
    await app.click('Save');
    await app.page.getByText('It is not known whether the record was saved.').waitFor();
    await app.page.reload();
    await app.field('Title').fill('Vase, chipped');
    await saved('Vase, chipped');
    expect(await stored('vase')).toMatchObject([{ Title: 'Vase, chipped' }]);
  });

  test('changes of two people are merged, and a true conflict is marked', async () => {
    app.mayBeRefused = [409];
    await app.open('/art/1/edit');
    await app.role('group', 'Author 2').getByLabel('Born').fill('1811');
    await app.click('Add Subject');
    await app.page.keyboard.type('gull');
    await app.field('Title').fill('Jug with a lid');
    const Author = [
      { Name: 'Ann', Born: 1801 },
      { Name: 'Bo', Born: 1810 },
    ];
    await withRelation((art) => art.change(1, { Title: 'Jug with a spout', Subject: ['sea', 'boat'], Author }));
    await app.click('Save');
    await soon(() => app.page.getByRole('mark').allTextContents()).toEqual(['spout', 'lid']);
    await app.field('Keep theirs').check();
    await app.click('Save with these choices');
    await heading('Jug with a spout');
    expect(await stored('#1')).toMatchObject([
      { Subject: ['sea', 'gull', 'boat'], Author: [{ Born: '1801' }, { Born: '1811' }] },
    ]);
  });

  test('a renamed attribute does not stand in the way of an open form', async () => {
    app.mayBeRefused = [409];
    await app.open('/art/1/edit');
    await app.field('Title').fill('Jug');
    await withRelation((art) =>
      art.changeSchema(art.schema.text.replace('Subject', 'Topic'), { rename: { Subject: 'Topic' } }),
    );
    await app.click('Save');
    await app.page.getByText('The Schema has changed').waitFor();
    expect(await app.field('Topic 3').inputValue()).toBe('boat');
    await saved('Jug');
    expect(await stored('#1')).toMatchObject([{ Topic: ['sea', 'gull', 'boat'] }]);
  });

  test('regions go with their picture, and a box outside it is refused', async () => {
    app.mayBeRefused = [422];
    await app.open('/art/2/edit');
    await app.click('Add Part');
    await app.page.keyboard.type('foot');
    await app.field('Picture of Part 2').selectOption({ index: 1 });
    await app.field('Place of Part 2').fill('150,0,100,100');
    await app.click('Remove Image 1');
    await app.field('Upload a document').setInputFiles(back);
    await app.click('Save');
    await soon(() => app.texts('.error')).toEqual([expect.stringContaining('reaches outside its picture')]);
    await app.click('Remove Deed');
    await app.field('Place of Part').fill('100,0,100,100');
    await saved('Plate');
    expect(await stored('#2')).toEqual([{ Title: 'Plate', Image: ['b.png'], Part: ['foot 100,0,100,100'] }]);
    expect(readdirSync(join(folder, 'art/uploads')).sort()).toEqual(['back.png', 'deed.pdf', 'front.png']);
  });

  test('similar objects are catalogued with suggestions and copies', async () => {
    await app.open('/art/new');
    await app.field('Title').fill('Mug one');
    await app.field('Number').fill('M1');
    await app.field('Medium').pressSequentially('stonew');
    await app.page.getByRole('option', { name: 'Salt-glazed stoneware' }).waitFor();
    await app.expectAccessible();
    await app.page.keyboard.press('ArrowDown');
    await app.page.keyboard.press('Enter');
    await app.click('Save and add another');
    await app.role('button', 'Undo').waitFor();
    await soon(() => app.field('Title').inputValue()).toBe('');
    await app.click('Copy the record just saved');
    await soon(() => app.field('Medium').inputValue()).toBe('Salt-glazed stoneware');
    await app.field('Title').fill('Mug two');
    await saved('Mug two');
    await app.click('Copy this record');
    await soon(() => app.field('Title').inputValue()).toBe('Mug two');
    await app.click('Cancel');
    const shared = { Medium: 'Salt-glazed stoneware', Language: 'English' };
    expect(await stored('mug')).toEqual([
      { Title: 'Mug one', Number: 'M1', ...shared },
      { Title: 'Mug two', ...shared },
    ]);
  });

  test('a folder of photographs becomes records, which one undo takes back', async () => {
    app.mayBeRefused = [422];
    await app.open('/photos/new');
    await app.click('Add a folder of photographs');
    await app.field('Choose a folder').setInputFiles(join(folder, 'trip'));
    await app.page.getByText('Found 3 pictures. 1 other file is left out.').waitFor();
    await app.click('Add 3 records');
    await app.page.getByText('2 records are added.').waitFor();
    expect(await app.role('region', 'These files were left out').textContent()).toContain('broken.jpg');
    await app.expectAccessible();
    const query = new URL(await app.role('link', 'See their records').getAttribute('href'), app.server.url);
    expect(await stored(query.searchParams.get('q'), 'photos')).toMatchObject([
      { Image: 'uploads/trip/day 2/back.png' },
      { Image: 'uploads/trip/front.png', Keywords: ['harbour', 'dusk'] },
    ]);
    await app.click('Undo');
    await soon(() => stored('', 'photos')).toEqual([]);
    expect(existsSync(join(folder, 'photos/uploads/trip/broken.jpg'))).toBe(false);
  });

  test('a draft of a closed tab is offered, and Lock leaves nothing of it', async () => {
    await app.open('/art/1/edit');
    await app.field('Title').fill('A secret');
    await app.field('Upload a picture').setInputFiles(front);
    await app.page.getByText('It is stored when you save.').waitFor();
    await app.open('/art/new');
    await app.click('Continue “A secret”');
    await soon(() => app.field('Image').inputValue()).toBe('front.png');
    const left = `new Promise((done) => {
      const opening = indexedDB.open('qdb-draft-files');
      opening.onsuccess = () => {
        const count = opening.result.transaction('qdb-draft-files').objectStore('qdb-draft-files').count();
        count.onsuccess = () => done([count.result, /secret|token-for/.test(JSON.stringify([localStorage, sessionStorage]))]);
      };
    })`;
    expect(await app.page.evaluate(left)).toEqual([1, true]);
    await app.click('Lock');
    await app.click('Discard and lock');
    await app.role('button', 'Unlock editing').waitFor();
    expect(await app.page.evaluate(left)).toEqual([0, false]);
    expect(await app.page.context().cookies()).toEqual([]);
  });
});
