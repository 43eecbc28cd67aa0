import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stable } from '../relation/links/shelf.js';
import { inChromium, soon } from './browser.js';
import { sharedFolder } from './server.js';

const STABLE = stable(
  'Title: Harbour at Dusk|Maker: Anna Vale|Subject: sea',
  'Title: Harbour at dusk|Maker: Vale, Anna|Subject: boat|Room: 4',
  'Title: Mill|Maker: Anna Vale|Subject: sea',
  'Title: <b>Weir</b>|Maker: anna vale',
);
const folder = sharedFolder({
  'art/Schema': 'Stabilize = "always"\nTitle role "title" Maker role "maker" Subject* Room type integer',
  'art/Stable': STABLE,
});
const text = () => readFileSync(join(folder, 'art/Stable'), 'utf8');

inChromium(folder, ['art'], (app) => {
  const offered = (message) => soon(() => app.texts('.undo-offer p')).toEqual([message]);
  const undo = async () => {
    await app.click('Undo');
    await app.role('button', 'Redo').waitFor();
    expect(text()).toBe(STABLE);
  };

  test('ticked records get a value after a preview, and the change can be undone', async () => {
    await app.open('/art');
    await app.click('Change many');
    await app.role('checkbox', 'Select Mill').check();
    await app.role('checkbox', 'Select <b>Weir</b>').check();
    await app.click('Change values');
    await app.role('combobox', 'In').selectOption('Room');
    await app.field('Value').fill('five');
    app.mayBeRefused = [422];
    await app.click('Preview');
    await soon(() => app.texts('dialog [role=alert]')).toEqual([expect.stringContaining('whole number')]);
    await app.field('Value').fill('5');
    await app.expectAccessible();
    await app.click('Preview');
    await soon(() => app.texts('.batch-preview ins')).toEqual(['After: 5', 'After: 5']);
    await app.expectAccessible();
    expect(text()).toBe(STABLE);
    await app.click('Change 2 records');
    await offered('Changed 2 records.');
    expect(text().match(/Room: 5/g)).toHaveLength(2);
    await undo();
  });

  test('on a phone, a whole result is changed, but only as it was previewed', async () => {
    await app.page.setViewportSize({ width: 320, height: 640 });
    await app.open('/art?q=sea');
    await app.click('Change many');
    await app.click('All 2');
    await app.expectAccessible();
    await app.click('Change values');
    await app.role('combobox', 'What to do').selectOption('Replace text');
    await app.role('combobox', 'In').selectOption('Subject');
    await app.field('Find').fill('sea');
    await app.field('Replace with').fill('sea view');
    await app.click('Preview');
    await app.role('button', 'Change 2 records').waitFor();
    await app.click('Cancel');
    expect(await app.field('Replace with').inputValue()).toBe('sea view');
    await app.click('Preview');
    await app.role('button', 'Change 2 records').waitFor();
    await app.expectAccessible();

    writeFileSync(join(folder, 'art/Stable'), STABLE.replace('boat', 'sea'));
    app.mayBeRefused = [409];
    await app.click('Change 2 records');
    await app.role('button', 'Change 3 records').waitFor();
    expect(text()).not.toContain('view');
    await app.click('Change 3 records');
    await offered('Changed 3 records.');
    writeFileSync(join(folder, 'art/Stable'), STABLE);
  });

  test('spellings are reviewed from a facet', async () => {
    await app.open('/art?facets=Maker');
    await app.click('Review spellings of Maker');
    await app.role('radio', 'Keep Vale, Anna').check();
    await app.role('checkbox', 'Join anna vale').uncheck();
    await app.expectAccessible();
    await app.click('Make them one');
    await app.click('Change 2 records');
    await offered('Changed 2 records.');
    expect(text()).toBe(STABLE.replaceAll('Anna Vale', 'Vale, Anna'));
    await undo();
    await soon(() => app.texts('.alike .typed')).toHaveLength(3);
  });

  test('records that were entered twice are found and combined', async () => {
    await app.open('/art');
    await app.click('Entered twice');
    await app.role('radio', 'Keep record 2').check();
    await app.expectAccessible();
    await app.click('Combine');
    await app.click('Combine into record 2');
    await offered('Combined 2 records into record 2.');
    expect(text()).toContain('Subject: boat\nSubject: sea\n');
    await app.page.getByText('No two records are alike').waitFor();
    await undo();
  });
});
