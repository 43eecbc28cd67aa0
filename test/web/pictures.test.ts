import { expect, test } from 'vitest';
import { inChromium, soon } from './browser.js';
import { chart, pagesOf } from './charts.js';
import { halves, sharedFolder } from './server.js';

const picture = (seed, side) => chart({ width: side, height: side }, seed, 7).png().toBuffer();
const folder = sharedFolder({
  'box/Schema': 'Title\nFront type image\nBack type image\nMaster type image access "private"\nPart type region *\n',
  'box/Stable': [
    'Title: Map\nFront: map.jpg\n',
    'Title: Card\nFront: front.png\nBack: back.png\nPart: seal 0,0,100,100\nPart: seal 100,0,100,100\nPart: sky mask.png\n',
    'Title: Album\nFront: album.tif\n',
    'Title: Small\nFront: small.png\n',
    'Title: Large\nMaster: large.png\n',
    'Title: Print\nFront: print.png\n',
    'Title: Proof\nFront: proof.png\nBack: bad.png\n',
  ].join('\n'),
  'box/map.jpg': await chart({ width: 4000, height: 3000 }).jpeg().toBuffer(),
  'box/front.png': await halves('red', 'blue'),
  'box/back.png': await halves('lime', 'lime'),
  'box/mask.png': await halves('black', 'white'),
  'box/album.tif': await pagesOf([
    await picture(8, 100),
    await chart({ width: 100, height: 100 }, 9, 1).tint('magenta').png().toBuffer(),
  ]),
  'box/small.png': await picture(1, 102),
  'box/large.png': await picture(1, 1024),
  'box/print.png': await picture(3, 256),
  'box/proof.png': await picture(3, 200),
  'box/bad.png': 'no picture',
});

inChromium(folder, ['box'], (app) => {
  const text = (words) => app.page.getByText(words, { exact: true });
  const scale = async () => Number.parseInt(await app.page.getByText(/^\d+%$/).textContent(), 10);
  const hit = (name) => app.role('region', 'Results').getByRole('link', { name, exact: true });
  const openHit = (name) => hit(name).press('Enter');
  const place = () => new URL(app.page.url()).search;
  const middleOf = async (element) => {
    const { x, y, width, height } = await element.boundingBox();
    return [x + width / 2, y + height / 2];
  };

  test('a large picture is zoomed to its own pixels, by keys and by the wheel, and a part is chosen there', async () => {
    const tiles = [];
    app.page.on('response', (answer) => answer.url().includes('default.jpg') && tiles.push(answer));
    await app.open('/box/1');
    const view = app.role('application', 'Zoom');
    await view.focus();
    const whole = await scale();
    expect([whole < 25, tiles.length]).toEqual([true, 0]);
    await app.expectAccessible();

    for (const times of [2, 4, 8]) {
      await app.page.keyboard.press('+');
      await soon(scale).toBeGreaterThan(0.9 * times * whole);
    }
    await soon(() => tiles.some((tile) => /,512,512\/512,512\//.test(tile.url()))).toBe(true);
    expect(tiles.filter((tile) => !tile.ok())).toEqual([]);
    await app.page.keyboard.press('0');
    await soon(scale).toBe(whole);

    await app.click('Search by a part');
    await app.page.mouse.move(...(await middleOf(view)));
    for (let turns = 0; turns < 3; turns++) await app.page.mouse.wheel(0, -300);
    await soon(scale).toBeGreaterThan(100);
    const [[x, y], percent] = [await middleOf(view), await scale()];
    const dragBy = async (across, down) => {
      await app.page.mouse.move(x, y);
      await app.page.mouse.down();
      await app.page.mouse.move(x + across, y + down, { steps: 2 });
      await app.page.mouse.up();
    };
    await dragBy(120, 2);
    await app.page.getByRole('alert').getByText('too thin').waitFor();
    await dragBy(120, 60);
    await soon(app.query).toContain('like(#1, box=');
    const box = (await app.query()).match(/\d+(?=[,"])/g).slice(1);
    const expected = [2000, 1500, 12_000 / percent, 6000 / percent];
    for (const [at, pixels] of box.entries()) expect(Math.abs(pixels - expected[at])).toBeLessThan(12);
  });

  test('an address with a box opens the picture there', async () => {
    await app.open('/box/1?box=3000,2000,200,150');
    await soon(scale).toBeGreaterThan(80);
    const [view, mark] = [await middleOf(app.role('application', 'Zoom')), await middleOf(app.page.locator('.box'))];
    expect(Math.hypot(view[0] - mark[0], view[1] - mark[1])).toBeLessThan(2);
  });

  test('on a phone, two fingers zoom, and the picture can take the screen', async () => {
    await app.page.setViewportSize({ width: 320, height: 600 });
    await app.open('/box/1');
    const view = app.role('application', 'Zoom');
    await view.waitFor();
    const [[x, y], whole] = [await middleOf(view), await scale()];
    const session = await app.page.context().newCDPSession(app.page);
    const touch = (type, gap) => {
      const touchPoints = gap ? [-gap, gap].map((offset, id) => ({ x: x + offset, y, id })) : [];
      return session.send('Input.dispatchTouchEvent', { type, touchPoints });
    };
    await touch('touchStart', 20);
    for (const gap of [30, 50, 80]) await touch('touchMove', gap);
    await touch('touchEnd');
    await soon(scale).toBeGreaterThan(1.5 * whole);
    await app.expectAccessible();

    await app.role('button', 'Full screen').press('Enter');
    await soon(async () => (await view.boundingBox()).height).toBeGreaterThan(500);
    await app.role('button', 'Full screen').press('Enter');
    await soon(async () => (await view.boundingBox()).height).toBeLessThan(320);
  });

  test('a hit shows the picture, page or region that matched, and its record opens there', async () => {
    await app.open('/box?q=color(lime,+top=1)');
    await text('Back').waitFor();
    expect(await app.page.locator('.card img').first().getAttribute('src')).toContain('/pictures/2?');
    await openHit('Card');
    await soon(place).toBe('?picture=2');
    expect(await app.role('button', 'Picture 2').getAttribute('aria-pressed')).toBe('true');

    await app.role('button', 'Picture 1').press('Enter');
    await soon(place).toBe('');
    await text('sky').waitFor();
    await app.click('Like “seal 2”');
    await text('Front, “seal”').waitFor();
    await openHit('Card');
    await text('seal 2: matched').waitFor();
    await app.page.reload();
    await text('seal 2: matched').waitFor();
    await app.expectAccessible();

    await app.open('/box/3');
    await app.click('Page 2');
    await soon(place).toBe('?page=2');
    await app.click('Find similar');
    await soon(app.query).toBe('like(#3, page=2)');
    await text('Page 2').waitFor();
    expect(await hit('Album').getAttribute('href')).toBe('/box/3?page=2');
  });

  test('duplicates are dealt with by keyboard on a narrow screen, and each step can be undone', async () => {
    await app.page.setViewportSize({ width: 320, height: 600 });
    await app.open('/box/duplicates');
    await soon(app.titles).toEqual(['Large', 'Small', 'Print', 'Proof']);
    await app.page.getByText('1,024 × 1,024 px').waitFor();
    await text('1 picture cannot be read, and was left out').press('Enter');
    await app.page.getByText('bad.png: not a picture').waitFor();
    await app.expectAccessible();

    await app.role('button', 'Not duplicates').last().press('Enter');
    await soon(app.titles).toEqual(['Large', 'Small']);
    await app.page.keyboard.press('Tab');
    await app.page.keyboard.press('Enter');
    await soon(app.titles).toHaveLength(4);

    await app.role('button', 'Keep this one: large.png').press('Enter');
    await app.role('dialog', 'Keep this copy?').waitFor();
    expect(await app.texts('dialog p .private-mark')).toEqual([expect.stringContaining('private')]);
    expect(await app.texts('dialog label .private-mark')).toEqual([]);
    await app.expectAccessible();
    await app.role('button', 'Keep it').click({ trial: true });
    await app.role('button', 'Keep it').press('Enter');
    await soon(app.titles).toEqual(['Print', 'Proof']);
    await app.role('button', 'Undo').press('Enter');
    await soon(app.titles).toHaveLength(4);
  });
});
