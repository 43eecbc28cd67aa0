import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { run as runProgram, scratch } from '../support/scratch.js';
import { chart } from './charts.js';
import { serve, sharedFolder } from './server.js';

const picture = (seed, side) => chart({ width: side, height: side }, seed, 7).png().toBuffer();
const SCHEMA = 'Title\nNote*\nImage type image *\nPart type region *\n';
const folder = sharedFolder({
  'box/Schema': SCHEMA,
  'box/Stable': [
    'Title: Small\nNote: from the attic\nImage: photos/small.png\n',
    'Title: Large\nImage: photos/large.png\n',
    '# two sides\nTitle: Card\nImage: photos/middle.png\nImage: photos/back.png\nPart: seal 1,1,9,9\n',
    'Title: Print\nImage: photos/print.png\n',
    'Title: Proof\nImage: photos/proof.png\n',
    'Title: Lost\nImage: gone.png\nImage: bad.png\n',
  ].join('\n'),
  'box/photos/small.png': await picture(1, 102),
  'box/photos/large.png': await picture(1, 1024),
  'box/photos/middle.png': await picture(1, 256),
  'box/photos/back.png': await picture(2, 256),
  'box/photos/print.png': await picture(3, 256),
  'box/photos/proof.png': await picture(3, 200),
  'box/bad.png': 'no picture',
});
const [server, visitors] = await Promise.all([serve(folder, ['box']), serve(folder, ['box', '--public'])]);
afterAll(() => Promise.all([server.stop(), visitors.stop()]));

const API = '/api/relations/box';
const DECISIONS = join(folder, 'box/DuplicateDecisions');
const post = (path, body) => server.ask('POST', API + path, { body });
const found = async (from = server) => (await from.get(`${API}/duplicates`)).json;
const ids = async (from) => (await found(from)).groups.map(({ members }) => members.map(({ record }) => record.id));
const record = async (id) => (await server.get(`${API}/records/${id}`)).json;
const seen = async (id, picture = 1) => ({ id, picture, version: (await record(id)).version });
const undo = ({ headers }) => post(`/history/${headers['qdb-operation']}/undo`);
const run = (...words) => runProgram('qdb', words, { cwd: folder });

test('copies come with their sizes, and unreadable pictures with the reason', async () => {
  const { groups, leftOut } = await found();
  expect(groups[0].members.map(({ file }) => file.width)).toEqual([102, 1024, 256]);
  expect(leftOut).toEqual({
    total: 2,
    pictures: [
      { id: 6, picture: 1, reason: 'gone.png: no such file.' },
      { id: 6, picture: 2, reason: expect.stringContaining('bad.png: not a picture in a known format') },
    ],
  });
});

test('"not duplicates" is kept as text, holds in the shell too, is not public, and can be taken back', async () => {
  writeFileSync(DECISIONS, '# Ours\r\n\r\n');
  const sets = [['photos/print.png', 'photos/proof.png']];
  for (let times = 0; times < 2; times++) expect((await post('/duplicates/different', { sets })).status).toBe(204);
  expect(readFileSync(DECISIONS, 'utf8')).toBe(
    '# Ours\r\n\r\nDifferent: photos/print.png\r\nDifferent: photos/proof.png\r\n',
  );
  expect(await ids()).toEqual([[1, 2, 3]]);
  expect(run('duplicates', 'box', '--format', 'numbers')).toMatchObject({
    stdout: '1 2 3\n',
    stderr: expect.stringContaining('2 pictures are left out, as marked in'),
  });
  expect(await found(visitors)).toMatchObject({ total: 2, different: [] });
  expect((await visitors.ask('POST', `${API}/duplicates/different`, { body: { sets } })).status).toBe(403);

  await post('/duplicates/alike', { sets });
  expect(readFileSync(DECISIONS, 'utf8')).toBe('# Ours\r\n\r\n');
  expect(await ids()).toHaveLength(2);
});

test('a picture leaves its group only when it is marked against all the others', async () => {
  const sets = ['large', 'middle'].map((name) => ['photos/small.png', `photos/${name}.png`]);
  await post('/duplicates/different', { sets: sets.slice(0, 1) });
  expect((await found()).groups[0].members.map(({ differsFrom }) => differsFrom.length)).toEqual([1, 1, 0]);
  await post('/duplicates/different', { sets });
  expect((await ids())[0]).toEqual([2, 3]);
  await post('/duplicates/alike', { sets });
});

test('keeping one loses no value and no file, holds against an import, and is undone as one', async () => {
  const before = await Promise.all([1, 2, 3].map(async (id) => (await record(id)).text));
  const body = { keep: await seen(2), remove: [await seen(1), await seen(3)], records: 'combine' };
  const kept = await post('/duplicates/keep', body);
  expect(await record(2)).toMatchObject({
    values: { Title: 'Large', Note: ['from the attic'], Image: ['photos/large.png'] },
    text: expect.stringContaining('Small'),
  });
  expect((await record(3)).text).toBe('%0 V 3\n# two sides\nTitle: Card\nImage: photos/back.png\n');
  expect((await record(1)).error.code).toBe('not-found');
  expect(existsSync(join(folder, 'box/photos/small.png'))).toBe(true);
  expect((await post('/duplicates/keep', body)).status).toBe(409);

  const { stdout, stderr } = run('import', 'box', 'box/photos', '--dry-run');
  expect(stdout + stderr).toContain('Left out 2 pictures that were removed in favour of another copy');
  expect(stdout + stderr).toMatch(/\b0 records/);

  await undo(kept);
  expect(await Promise.all([1, 2, 3].map(async (id) => (await record(id)).text))).toEqual(before);
});

test('the record of a removed copy can be the one that stays, with the better picture', async () => {
  const body = { keep: await seen(2), remove: [await seen(1)], records: 'combine' };
  expect((await post('/duplicates/keep', { ...body, into: 4 })).status).toBe(400);
  const kept = await post('/duplicates/keep', { ...body, into: 1 });
  expect((await record(1)).values).toEqual({ Title: 'Small', Note: ['from the attic'], Image: ['photos/large.png'] });
  await undo(kept);
});

test.each([
  ['delete', undefined],
  ['keep', { Title: 'Proof' }],
])('with records: %s, a record that has no other picture has the values %o', async (records, values) => {
  const kept = await post('/duplicates/keep', { keep: await seen(4), remove: [await seen(5)], records });
  expect([(await record(5)).values, (await record(4)).values.Title]).toEqual([values, 'Print']);
  await undo(kept);
});

test('a request that would lose the picture, or is malformed, changes nothing', async () => {
  const refused = [
    ['/duplicates/keep', { keep: await seen(4), remove: [await seen(4)] }, 400],
    ['/duplicates/keep', { keep: await seen(6), remove: [await seen(4)] }, 404],
    ['/duplicates/keep', { keep: await seen(4), remove: [await seen(5, 2)] }, 404],
    ['/duplicates/keep', { keep: 4, remove: [] }, 400],
    ['/duplicates/different', { sets: [['one']] }, 400],
  ];
  for (const [path, body, status] of refused) expect((await post(path, body)).status).toBe(status);
  expect(await ids()).toHaveLength(2);
});

test('a file that is replaced under its name is searched as it now is, by visitors too', async () => {
  const twinsOf = async (from, id) => {
    const { hits } = (await from.get(`${API}/search`, { q: `like(#${id}, within=0.15)` })).json;
    return hits.map(({ id }) => id).sort();
  };
  for (const from of [server, visitors]) expect(await twinsOf(from, 4)).toEqual([4, 5]);
  writeFileSync(join(folder, 'box/photos/proof.png'), await picture(1, 300));
  for (const from of [visitors, server]) {
    expect(await twinsOf(from, 4)).toEqual([4]);
    expect(await ids(from)).toEqual([[1, 2, 3, 5]]);
  }
});

test('keeping a private copy in place of a public one says that visitors lose the picture', async () => {
  const home = scratch({
    'art/Schema': 'Public = "Title=shown"\nTitle Master type image access "private" Image type image\n',
    'art/Stable': 'Title: shown\nMaster: master.png\nImage: web.png\n\nTitle: draft\nImage: draft.png\n',
    ...{ 'art/master.png': await picture(1, 300), 'art/web.png': await picture(1, 100) },
    'art/draft.png': await picture(1, 200),
  });
  const own = await serve(home, ['art']);
  onTestFinished(() => own.stop());
  const warningsOf = async (...copies) => {
    const at = async ([id, picture]) => {
      return { id, picture, version: (await own.get(`/api/relations/art/records/${id}`)).json.version };
    };
    const [keep, ...remove] = await Promise.all(copies.map(at));
    const { json, headers } = await own.ask('POST', '/api/relations/art/duplicates/keep', { body: { keep, remove } });
    await own.ask('POST', `/api/relations/art/history/${headers['qdb-operation']}/undo`);
    return json.warnings;
  };
  const [master, web, draft] = [
    [1, 1],
    [1, 2],
    [2, 1],
  ];
  const told = (name) => [`The kept copy, ${name}, is not public, so visitors no longer see this picture.`];
  expect(await warningsOf(master, web)).toEqual(told('master.png'));
  expect(await warningsOf(draft, web)).toEqual(told('draft.png'));
  expect(await warningsOf(web, master, draft)).toEqual([]);
  expect(await warningsOf(master, draft)).toEqual([]);
}, 60_000);
