import { expect, onTestFinished, test } from 'vitest';
import { run, scratch, writeFiles } from '../support/scratch.js';
import { inChromium, soon } from '../web/browser.js';
import { halves, serve, sharedFolder } from '../web/server.js';

const TOKEN = 'only-the-owner-has-it';
const OWNER = { headers: { authorization: `Bearer ${TOKEN}` } };
const FILES = {
  'works/Schema':
    'Public = "not Status=draft"\nTitle Status Value access "private" Image type image\nMaker type link "people" by "Code"\n',
  'works/Stable': 'Title: Jug\nValue: dear\nImage: a.png\nMaker: ann\n\nTitle: Bowl\nStatus: draft\nImage: b.png\n',
  'works/a.png': await halves('red', 'blue'),
  'works/b.png': await halves('green', 'gold'),
  'people/Schema': 'Name Code unique\n',
  'people/Stable': 'Name: Ann\n# a comment\nCode: ann\n',
};
const [WORKS, PEOPLE] = ['/api/relations/works', '/api/relations/people'];

async function serving(...args) {
  const home = scratch(FILES);
  const server = await serve(home, args);
  onTestFinished(server.stop);
  return { home, ...server };
}

test.each([
  [[], 'all', 'all'],
  [['--token', TOKEN], 'public', 'all'],
  [['--allow-host', 'museum.example'], 'public', 'public'],
  [['--allow-host', 'museum.example', '--token', TOKEN], 'public', 'all'],
  [['--public', '--token', TOKEN], 'public', 'public'],
])('with %j it shows %s without the token, and %s with it', async (flags, ...views) => {
  const { get } = await serving('works', 'people', ...flags);
  for (const [at, options] of [{}, OWNER].entries()) {
    const { hits } = (await get(`${WORKS}/search`, {}, options)).json;
    const seen = hits.map(({ values, keptBack }) => [values.Title, values.Value, keptBack].join());
    expect(seen).toEqual(views[at] === 'all' ? ['Jug,dear,', 'Bowl,,true'] : ['Jug,,']);
    expect((await get(`${WORKS}/history`, {}, options)).status === 200).toBe(views[at] === 'all');
  }
});

test('a relation is shown as it is until its Schema marks something, and not at all while that is faulty', async () => {
  const { home, get } = await serving('works', 'people', '--token', TOKEN);
  const linked = async (options) => (await get(`${PEOPLE}/search`, { q: 'linked:works(dear)' }, options)).json.total;
  expect([await linked(), await linked(OWNER)]).toEqual([0, 1]);
  expect((await get(`${PEOPLE}/records/1`)).json.text).toContain('# a comment');
  writeFiles(home, { 'people/Schema': 'Name access "private" Code unique\n' });
  expect((await get(`${PEOPLE}/records/1`)).json.text).toBe('%0 V 1\nCode: ann\n');
  writeFiles(home, { 'people/Schema': 'Name acces "private" Code unique\n' });
  for (const path of [PEOPLE, `${PEOPLE}/records/1`, `${WORKS}/search`]) {
    const { status, json } = await get(path);
    expect([status, json.error.message]).toEqual([
      500,
      expect.stringMatching(/^\w+ cannot be shown to the public now/),
    ]);
  }
  expect((await get(PEOPLE, {}, OWNER)).json.error.message).toContain('acces');
});

test('links reach only what is served, for the owner too', async () => {
  const { get } = await serving('works', '--token', TOKEN);
  expect((await get(`${WORKS}/records/1`)).json.values).toEqual({ Title: 'Jug', Image: 'a.png' });
  const { total, warnings } = (await get(`${WORKS}/search`, { q: 'Maker(Name=Ann)' }, OWNER)).json;
  expect([total, warnings]).toEqual([0, [expect.stringContaining('within reach')]]);
});

test('the cookie stands for the token only to read, and only at the unlocked addresses', async () => {
  const { get, ask } = await serving('works', '--token', TOKEN);
  expect((await get('/api/relations')).headers['set-cookie']).toBeUndefined();
  const [cookie] = (await get('/api/relations', {}, OWNER)).headers['set-cookie'][0].split(';');
  expect(cookie).not.toContain(TOKEN);
  const unlocked = '/api/unlocked/relations/works/records/2';
  const answers = await Promise.all([
    get(`${unlocked}/pictures/1`, {}, { headers: { cookie } }),
    get(`${unlocked}/pictures/1`),
    get(`${unlocked}/pictures/1`, {}, { headers: { cookie: `${cookie}0` } }),
    ask('DELETE', `${unlocked}?version=1`, { headers: { cookie } }),
    get(`${WORKS}/records/2/pictures/1`, {}, { headers: { cookie } }),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([200, 401, 401, 401, 404]);
  expect(answers[0].headers.vary).toBe('authorization, cookie');
});

test('--public does not go with --write', () => {
  const { stderr } = run('qdb', ['serve', 'works', '--public', '--write', '--token', TOKEN], { cwd: scratch(FILES) });
  expect(stderr).toContain('The public view can only be read.');
});

inChromium(sharedFolder(FILES), ['works', 'people', '--token', TOKEN], (app) => {
  test('a visitor sees no trace of what is private, and the owner sees it marked', async () => {
    await app.open('/works?q=*');
    await soon(app.titles).toEqual(['Jug']);
    expect(await app.texts('.private-mark')).toEqual([]);
    await app.click('Unlock editing');
    await app.field('Token').fill(TOKEN);
    await app.click('Unlock');
    await soon(app.titles).toEqual(['Jug', 'Bowl']);
    expect(await app.texts('.card:last-child .private-mark')).toEqual([' not public']);
    await soon(() => app.page.locator('.card:last-child img').evaluate((image) => image.naturalWidth)).toBe(200);
    await app.open('/works/1');
    await soon(() => app.texts('dt:has(.private-mark)')).toEqual(['Value private']);
    await app.expectAccessible();
  });
});
