import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { inChromium, soon } from './browser.js';
import { sharedFolder } from './server.js';

const TOKEN = 'a-token-for-the-tests';
const MARKUP = '<img src=x onerror="alert(1)"><b>bold</b>';
const SCHEMA = 'Title  Year type integer verbosename "Made in"  Notes';
const works = Array.from({ length: 25 }, (_, at) => `%0 V ${at + 1}\nTitle: Work ${at + 1}\nYear: 1800\n`);
const folder = sharedFolder({
  'art/Schema': SCHEMA,
  'art/Stable': works.join('\n'),
  'off/Schema': `History = "off"\n${SCHEMA}`,
  'off/Stable': works[0],
  'shown/Schema': SCHEMA,
  'shown/Stable': works.slice(0, 2).join('\n'),
});

/** As someone else who works on the relation. */
async function open(name) {
  const relation = await Relation.open(join(folder, name), { origin: { user: MARKUP, command: MARKUP } });
  onTestFinished(() => relation.close());
  return relation;
}

async function unlock(app, label, name) {
  await app.click(label);
  await app.field('Token').fill(TOKEN);
  if (name) await app.field('Your name, for the history (optional)').fill(name);
  await app.click('Unlock');
  await app.role('link', 'Recent changes').waitFor();
}

inChromium(folder, ['art', 'off', '--token', TOKEN], (app) => {
  const offered = (message) => soon(() => app.texts('.undo-offer p')).toEqual([message]);
  const save = async (path, label, text) => {
    await app.open(`${path}/edit`);
    await app.role('textbox', label).fill(text);
    await app.click('Save');
  };
  const takeBack = async (operation) => {
    await app.click(`Take back operation ${operation}`);
    await app.click('Take back');
  };

  test('the history is out of sight until the token is given', async () => {
    await app.open('/art/history');
    await app.page.getByText('The history needs the token').waitFor();
    expect(await app.role('link', 'Recent changes').count()).toBe(0);
    await unlock(app, 'Unlock editing', 'Åsa');
    await app.page.getByText('No change has been recorded.').waitFor();
  });

  test('Undo after a save takes back that save, not a later one, and Redo makes it again', async () => {
    const art = await open('art');
    await save('/art/1', 'Title', MARKUP);
    await offered('The changes are saved.');
    await app.expectAccessible();
    await art.change(1, { Year: 1900 });
    await app.role('button', 'Undo').dblclick();
    await offered('Undone: record 1 is changed back.');
    await soon(() => app.texts('h1')).toEqual(['Work 1']);
    expect((await art.get(1)).values).toEqual({ Title: 'Work 1', Year: '1900' });
    await app.click('Redo');
    await soon(() => app.texts('h1')).toEqual([MARKUP]);
    expect((await art.log()).map(({ user }) => user)).toEqual(['Åsa', 'Åsa', MARKUP, 'Åsa']);
  });

  test("a record's history has its old values, and all of it is text", async () => {
    await app.click('History');
    await soon(() => app.texts('del')).toEqual(['Work 1', MARKUP, '1800', 'Work 1'].map((old) => `Before: ${old}`));
    expect(await app.texts('.undo-offer')).toEqual([]);
    expect(await app.texts('.origin code')).toEqual([MARKUP]);
    expect(await app.page.locator('main :is(b, [onerror])').count()).toBe(0);
    await app.expectAccessible();
  });

  test('a refused undo says why, after a save and in the list', async () => {
    app.mayBeRefused = [409];
    const art = await open('art');
    const why = [expect.stringContaining('Record 2: Made in has been changed since')];
    await save('/art/2', 'Made in', '1801');
    await offered('The changes are saved.');
    await art.change(2, { Year: 1802 });
    await app.click('Undo');
    await soon(() => app.texts('[role=alert]')).toEqual(why);

    const [later, mine] = await art.log();
    await app.click('Recent changes');
    await takeBack(mine.operation);
    await soon(() => app.texts('dialog [role=alert]')).toEqual(why);
    await app.click('Cancel');
    await takeBack(later.operation);
    await app.page.getByText(`Taken back by operation ${later.operation + 1}`).waitFor();
    await takeBack(mine.operation);
    await soon(async () => (await art.get(2)).values.Year).toBe('1800');
    await app.page.setViewportSize({ width: 320, height: 640 });
    await app.page.emulateMedia({ colorScheme: 'dark' });
    await app.expectAccessible();
  });

  test('a deletion and an addition are undone', async () => {
    await app.open('/art/3');
    await app.click('Delete');
    await app.page.locator('dialog .primary').click();
    await offered('Record 3 is deleted.');
    await app.click('Undo');
    await soon(() => app.texts('h1')).toEqual(['Work 3']);

    await app.click('Add a record');
    await app.role('textbox', 'Title').fill('Mistake');
    await app.click('Save');
    await offered('Record 26 is added.');
    await app.click('Undo');
    await offered('Undone: record 26 is removed.');
    expect(await (await open('art')).count('mistake')).toBe(0);
  });

  test('a large deletion has pages, and one of its records is restored', async () => {
    const art = await open('art');
    await art.deleteAll('Year=1800');
    await app.open('/art/history');
    await app.click('See what changed');
    await soon(async () => (await app.texts('.change')).length).toBe(20);
    await app.expectAccessible();
    await app.click('Next');
    await soon(() => app.texts('.change a')).toEqual(['Work 22', 'Work 23', 'Work 24', 'Work 25']);

    await app.click('All recent changes');
    await app.click('Deleted records');
    await app.click('Next');
    await app.role('button', 'Restore record 25').waitFor();
    await app.page.setViewportSize({ width: 320, height: 640 });
    await app.expectAccessible();
    await app.click('Restore record 25');
    await offered('Record 25 is restored.');
    expect((await art.keys()).toArray()).toEqual([1, 25]);
  });

  test('without a history, nothing of it is offered', async () => {
    await save('/off/1', 'Title', 'Dusk');
    await soon(() => app.texts('.toast')).toEqual(['The changes are saved.']);
    await app.role('link', 'Edit').waitFor();
    expect(await app.page.getByText(/Undo|History|Recent changes/).count()).toBe(0);
  });

  test('the download menu gives sheets for editing', async () => {
    await app.open('/off');
    const download = async (label) => {
      if (!(await app.role('link', label).isVisible())) await app.click('Download');
      const [file] = await Promise.all([app.page.waitForEvent('download'), app.click(label)]);
      return readFileSync(await file.path());
    };
    expect((await download('CSV for editing')).toString()).toMatch(/^\ufeff_id,_version,Title.*\r?\n1,qdb_\w+,Dusk,/);
    expect((await download('Excel workbook for editing')).toString('latin1', 0, 2)).toBe('PK');
  });
});

inChromium(folder, ['shown', '--read-only', '--token', TOKEN], (app) => {
  test('a read-only server shows its history for the token, and offers no undo', async () => {
    await (await open('shown')).delete(2);
    await app.open('/shown/history');
    await unlock(app, 'Unlock history');
    await soon(() => app.texts('.entry h2')).toEqual(['Deleted 1 record']);
    expect(await app.texts('main button')).toEqual([]);
    await app.click('Deleted records');
    await soon(() => app.texts('.entry h2')).toEqual(['Work 2']);
    expect(await app.texts('main button')).toEqual([]);
  });
});
