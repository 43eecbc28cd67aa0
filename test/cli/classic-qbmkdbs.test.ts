import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { paint } from '../pictures/gallery.js';
import { COLOR, filled, HISTOGRAM, KEYS, PICTURES, TEXT, TEXTURE, workshop } from '../qbic/flowers.js';

test('it creates a catalog from images and a list, which qdb search can use', () => {
  const { ok, read } = workshop({ list: '\ufeffgreen.png\r\n\r\nsky.png\r\n' });
  expect(ok(`QbMkDbs -f ${HISTOGRAM} -f ${TEXT} red.png rose.png -l list`)).toEqual([
    'test: 4 added, 0 updated; 4 pictures in all.',
  ]);
  expect(read('QbicData/test/Schema')).toContain('features "histogram"');
  expect(ok('qdb search QbicData/test garden like(#1) --print Key,Image --format csv').join()).toMatch(
    /rose.png,..\/..\/rose.png.*green.png/,
  );
  expect(ok('qdb QbMkDbs --list-keys')).toEqual(['red.png', 'rose.png', 'green.png', 'sky.png']);
});

test('-d goes before -e, and -e before the environment', () => {
  const { ok, cwd } = workshop();
  const env = { QbicDatabaseName: 'one' };
  ok('QbMkDbs -c a', { env });
  ok('QbMkDbs -c b -e QbicDatabaseName=two', { env });
  ok('QbMkDbs -c c -d three -e QbicDatabaseName=two', { env });
  expect(['one', 'two', 'three'].map((name) => readdirSync(join(cwd, name)))).toEqual([['a'], ['b'], ['c']]);
});

test('images and keywords are looked for in the current folder, and then along their paths', () => {
  const { ok, keys } = workshop({
    'b/far.png': PICTURES['red.png'],
    'b/red.png': PICTURES['green.png'],
    'words/far.png.txt': 'distant',
  });
  ok(`QbMkDbs -f ${TEXT} -e QbicTextPath=none;words far.png red.png`, { env: { QbicImagePath: 'a;b' } });
  expect(ok(`QbQBE -f ${COLOR} -i far.png`)).toEqual(['far.png 0.000000', 'red.png 0.000000']);
  expect(keys(`QbQBE -f ${TEXT} --keywords distant -n 1`)).toEqual(['far.png']);
  expect(ok(`QbQBE -F ${TEXT} -i far.png`)).toEqual(['distant']);
});

test('--increment adds new keys, and gives the others what they lack', async () => {
  const { ok, catalog } = await filled({ 'new.png': PICTURES['red.png'] }, [HISTOGRAM]);
  await catalog.relation.change(3, { Keywords: 'typed in' });
  expect(ok(`QbMkDbs -f ${TEXT} -f ${TEXTURE} --increment`)).toEqual(['test: 0 added, 2 updated; 5 pictures in all.']);
  expect((await catalog.get('green.png')).keywords).toBe('typed in');
  const { features } = (await catalog.relation.info()).pictures;
  expect(features.find(({ name }) => name === 'texture')).toMatchObject({ kept: true, analysed: 5 });
  expect(ok('QbMkDbs --increment red.png new.png')).toEqual(['test: 1 added, 0 updated; 6 pictures in all.']);
});

test('--update reads a picture and its keywords again, and --force-update also adds', async () => {
  const { ok, cwd, catalog } = await filled({ 'new.png': PICTURES['sky.png'] });
  await catalog.addPart('rose.png', 'leaf', join(cwd, 'mask.png'));
  writeFileSync(join(cwd, 'rose.png'), PICTURES['green.png']);
  writeFileSync(join(cwd, 'rose.png.txt'), 'wilted');
  ok('QbMkDbs --update rose.png');
  expect(ok(`QbQBE -f ${HISTOGRAM} -i green.png -n 2`)).toEqual(['green.png 0.000000', 'rose.png 0.000000']);
  expect(await catalog.get('rose.png')).toMatchObject({ keywords: 'wilted', parts: ['rose.png/leaf'] });
  expect(ok('QbMkDbs --force-update rose.png new.png')).toEqual(['test: 1 added, 1 updated; 6 pictures in all.']);
});

test('sub-parts are defined by masks, and deleted alone or with their picture', async () => {
  const { ok } = await filled();
  expect(ok(['QbMkDbs', '--part', 'a leaf, green', '--mask', 'mask.png', 'rose.png'])).toEqual([
    'rose.png/a leaf, green',
  ]);
  for (const key of ['rose.png', 'sea.png']) ok(`QbMkDbs --part low --mask mask.png ${key}`);
  ok('QbMkDbs --delete rose.png/low sea.png red.png');
  expect(ok('QbMkDbs --list-keys')).toEqual(['rose.png', 'rose.png/a leaf, green', 'green.png', 'sky.png']);
});

test("adding and removing features keeps the user's Schema and keywords", async () => {
  const { ok, cwd, read, catalog } = await filled();
  const own = (features, keywords) =>
    `# mine, with features "x"\nKey Title # a title\nImage type image ${features} alias Photo\nKeywords${keywords} # why\nPart type region *\n`;
  writeFileSync(join(cwd, 'QbicData/test/Schema'), own('features "histogram"', ''));
  ok(`QbMkDbs -f ${TEXTURE}`);
  ok(`QbMkDbs --remove-feature ${HISTOGRAM} --remove-feature ${TEXT}`);
  expect(read('QbicData/test/Schema')).toBe(own('features "texture"', ' exclude'));
  expect(await catalog.features()).toEqual([TEXTURE]);
  await catalog.addFeatures([TEXT]);
  expect(await catalog.relation.count('garden')).toBe(2);
});

test('dropping a catalog removes its records, and no other file', async () => {
  const { ok, attempt, cwd, database } = await filled({ 'QbicData/test/notes.txt': 'mine' });
  ok('QbMkDbs -c other red.png');
  ok('QbMkDbs -c other --drop-catalog');
  expect(attempt('QbMkDbs -c test --drop-catalog')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('notes.txt'),
  });
  expect(readdirSync(database, { recursive: true })).toEqual(['test', 'test/notes.txt']);
  expect(KEYS.filter((key) => existsSync(join(cwd, key)))).toEqual(KEYS);
});

test('a sampler is a relation that is created, filled, listed, queried from a catalog and dropped', async () => {
  const { ok, keys, database } = await filled({ 'lawn.png': await paint('#00a808') });
  ok(`QbMkDbs --sampler colors -f ${COLOR} red.png`);
  ok('QbMkDbs --sampler colors lawn.png');
  expect(ok('QbMkDbs --list-samplers')).toEqual([`colors ${COLOR} 2`]);
  expect(ok('qdb search QbicData/colors.sampler lawn --count')).toEqual(['1']);
  expect(keys('QbQBE --sampler colors -i lawn.png -n 1')).toEqual(['green.png']);
  ok('QbMkDbs --drop-sampler colors');
  expect(readdirSync(database)).toEqual(['test']);
});

test('a file that is no picture is named and left out, and the others go in', () => {
  const { attempt } = workshop({ 'empty.png': '', 'text.jpg': 'words' });
  expect(attempt(`QbMkDbs -f ${COLOR} red.png empty.png text.jpg sky.png`)).toEqual({
    status: 1,
    stdout: 'test: 2 added, 0 updated, 2 left out; 2 pictures in all.\n',
    stderr: expect.stringMatching(/^empty.png: the file is empty.*\ntext.jpg: not a picture.*\n$/),
  });
});

test.each([
  ['new.png red.png', 1, /already has the key "red.png".*--force-update/],
  ['new.png new.png', 1, /"new.png" is given twice/],
  ['--update red.png new.png', 1, /has no key "new.png"/],
  ['--delete red.png RED.png', 1, /has no key "RED.png"/],
  ['--delete red.png/leaf', 1, /has no key "red.png\/leaf"/],
  ['-c fresh new.png absent.png', 1, /no file "absent.png"/],
  ['-c fresh -f QbColourFeatureClass', 2, /Did you mean "QbColorFeatureClass"/],
  ['-c tset --delete red.png', 1, /no catalog "tset".*test/],
  [`--remove-feature ${TEXTURE}`, 1, /lacks QbTextureFeatureClass/],
  ['-c ../out new.png', 2, /cannot name a catalog/],
  ['-c .. --drop-catalog', 2, /cannot name a catalog/],
  ['-c a\\b', 2, /cannot name a catalog/],
  ['--drop-sampler ../test', 2, /cannot name a sampler/],
  ['-c plain --drop-catalog', 1, /no QBIC catalog/],
  ['--drop-catalog', 2, /needs the name/],
  ['--sampler bare new.png', 2, /exactly one feature/],
  ['--update --delete red.png', 2, /do not go together/],
  ['--part leaf rose.png', 2, /go together/],
  ['--part leaf --mask mask.png rose.png sea.png', 2, /one picture/],
  ['--part a/b --mask mask.png rose.png', 2, /cannot name a sub-part/],
  ['--part leaf --mask small.png rose.png', 1, /mask is 10 x 10 pixels/],
  ['--part leaf --mask black.png rose.png', 1, /mask is empty/],
  ['-e QbicConnectMode=r new.png', 1, /QbicConnectMode=r forbids writes/],
  ['-e QbicConnectMode=r -c test --drop-catalog', 1, /forbids writes/],
  ['-e QbicConnectMode=read new.png', 2, /must be r or w/],
  ['-e QbicConectMode=r new.png', 2, /Did you mean "QbicConnectMode"/],
  ['-e QbicImagePath', 2, /takes Var=Value/],
])('QbMkDbs %s is refused, and changes nothing', async (line, status, message) => {
  const { refuses } = await filled({
    'new.png': PICTURES['red.png'],
    'small.png': await paint('white', [], 10),
    'black.png': await paint('black'),
    'QbicData/plain/Schema': 'Title',
  });
  refuses(`QbMkDbs ${line}`, status, message);
});
