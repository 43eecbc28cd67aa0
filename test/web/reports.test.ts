import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../support/scratch.js';
import { inChromium, soon } from './browser.js';
import { serve, sharedFolder } from './server.js';

const folder = sharedFolder(
  {
    'library/Templates/scripted.html.liquid': '<p>plain</p><script>document.body.textContent = "ran"</script>',
    'library/Templates/endless.txt.liquid':
      '{% assign r = (1..9999) %}{% for i in r %}{% for j in r %}{% endfor %}{% endfor %}',
    'outside.txt': 'not for the web',
  },
  'library',
  'flags',
);
const REPORT = '/api/relations/library/report';

test('a report is what qdb report writes, in a sandbox, by name only, and never endless', async ({
  onTestFinished,
}) => {
  const server = await serve(folder, ['library']);
  onTestFinished(server.stop);
  const { bytes, headers } = await server.get(REPORT, {
    template: 'list',
    q: 'novel',
    groupBy: 'Language',
    var: 'heading=Novels',
  });
  const flags = ['-t', 'list', '--group-by', 'Language', '--var', 'heading=Novels'];
  expect(bytes.toString()).toBe(run('qdb', ['report', 'library', 'novel', ...flags], { cwd: folder }).stdout);
  expect(headers['content-security-policy']).toMatch(/^sandbox; default-src 'none'/);

  const mail = await server.get(REPORT, { template: 'mail', q: '#2' });
  expect(mail.headers['content-disposition']).toContain('library-mail.zip');
  expect(mail.bytes.toString()).toMatch(/^PK.*2 Frankenstein.*\.eml/s);

  for (const template of ['outside.txt', join(folder, 'outside.txt')]) {
    expect((await server.get(REPORT, { template })).json.error.message).toContain('There is no template');
  }
  expect((await server.get(REPORT, { template: 'list', q: '(' })).status).toBe(400);

  expect((await server.get(REPORT, { template: 'endless' })).status).toBe(422);
});

inChromium(folder, ['flags', 'library'], (app) => {
  async function opened(address, name) {
    await app.open(address);
    await app.click('Download');
    const [tab] = await Promise.all([app.page.waitForEvent('popup'), app.click(name)]);
    await tab.waitForLoadState();
    return tab;
  }

  test('the menu opens a report on the result, with its pictures', async () => {
    const tab = await opened('/flags?q=Name:(mali or chad)&sort=-Name', 'Catalog');
    await soon(() => tab.locator('cite').allTextContents()).toEqual(['Mali', 'Chad']);
    expect(await tab.evaluate('[...document.images].map((image) => image.naturalWidth > 0)')).toEqual([true, true]);
  });

  test("a relation's template runs no script, and is not of the app's origin", async () => {
    const tab = await opened('/library?q=novel', 'Scripted');
    expect(await tab.evaluate('[document.body.innerText.trim(), origin]')).toEqual(['plain', 'null']);
  });
});
