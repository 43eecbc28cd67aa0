import { expect, onTestFinished, test } from 'vitest';
import { newMachine } from '../pictures/neural/machine.js';
import { installTinySiglip } from '../pictures/neural/tiny-siglip.js';
import { inChromium, soon } from './browser.js';
import { halves, serve, sharedFolder } from './server.js';

const COLOURS = ['red', 'green', 'blue'];
const folder = sharedFolder({
  'cloths/Schema': 'Title\nImage type image exclude\n',
  'cloths/Stable': COLOURS.map((colour, at) => `Title: Cloth ${at + 1}\nImage: ${colour}.png\n`).join('\n'),
  ...Object.fromEntries(await Promise.all(COLOURS.map(async (one) => [`cloths/${one}.png`, await halves(one, one)]))),
});

inChromium(folder, ['cloths'], (app) => {
  /** For one test, a server that sees the models of that test's machine. */
  const restart = async (...flags) => {
    const [usual, own] = [app.server, await serve(folder, ['cloths', ...flags])];
    app.server = own;
    onTestFinished(async () => {
      app.server = usual;
      await own.stop();
    });
  };

  test('words that find nothing are offered as a sentence, which has a box of its own', async () => {
    await newMachine({ runtime: true });
    await installTinySiglip();
    await restart();
    await app.open('/cloths?q=blue');
    await app.click('Look for pictures that show “blue”');
    await soon(async () => [await app.query(), (await app.titles())[0]]).toEqual(['shows:"blue"', 'Cloth 3']);
    await app.field('Narrow these by words').fill('cloth');
    await app.field('What the picture shows').fill('red');
    await app.page.keyboard.press('Enter');
    await soon(async () => [await app.query(), (await app.titles())[0]]).toEqual(['cloth and shows:"red"', 'Cloth 1']);
    await app.expectAccessible();
  });

  test('an example becomes the detail to look for, and the other terms stay', async () => {
    await app.open('/cloths?q=cloth+like(%232,+box="0,0,90,90")');
    await app.click('Find where this detail is from');
    await soon(app.query).toBe('cloth and contains:(#2, box="0,0,90,90")');
    await soon(() => app.texts('.results .notice')).toEqual([expect.stringContaining('detail')]);
    await app.page.getByRole('checkbox', { name: 'other photographs' }).check();
    await soon(app.query).toBe('cloth and contains:(#2, box="0,0,90,90", loose)');
    await app.expectAccessible();
  });

  test('without a model the owner is told how to get one', async () => {
    await newMachine();
    await restart();
    await app.open('/cloths?q=like(%231)');
    await app.page.getByText('A slider for “Subject” needs a model').waitFor();
    expect(await app.role('slider', 'Subject').count()).toBe(0);
    await app.click('Sentence');
    await soon(() => app.texts('.tool code')).toEqual(['qdb model install --feature meaning']);
  });

  test('without a model a visitor is offered nothing that needs one, and is given no command', async () => {
    app.mayBeRefused = [400];
    await newMachine();
    await restart('--token', 'twelve-letters');
    await app.open('/cloths?q=like(%231)');
    await app.role('slider', 'Texture').waitFor();
    expect(await app.page.getByRole('main').textContent()).not.toMatch(/Subject|Meaning|Sentence|qdb/);
    await app.open('/cloths?q=like(%231,+neural)');
    await soon(() => app.texts('[role=alert]')).toEqual([expect.stringContaining('model')]);
    expect(await app.page.getByRole('main').textContent()).not.toContain('qdb model');
  });
});
