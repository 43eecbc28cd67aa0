import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { transformSync } from 'esbuild';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { COLOR, DRAW, filled, HISTOGRAM, KEYS, PICTURES, TEXT, TEXTURE, workshop } from '../qbic/flowers.js';
import { root } from '../support/scratch.js';

const BLUE_TOP = 'D100,100:R0,0,100,40,0,0,255';
const lines = (hits) => hits.map(({ values, distance }) => `${values.Key} ${distance.toFixed(6)}`);

test('a key or a file gives the hits of the same query in our language, also in read-only mode', async () => {
  const { ok, catalog } = await filled();
  const expected = lines(await catalog.relation.search('like(#2, histogram=2, layout)', { limit: 3 }));
  expect(expected[0]).toBe('rose.png 0.000000');
  expect(ok(`QbQBE -f ${HISTOGRAM}:W=2 -f ${DRAW} -i rose.png -n 3`)).toEqual(expected);
  const env = { QbicConnectMode: 'r' };
  expect(ok(`qdb QbQBE -f ${HISTOGRAM}:W=2 -f ${DRAW} -I rose.png -n 3`, { env })).toEqual(expected);
});

test('a picker string is given directly or in a file, to the drawing and colour classes', async () => {
  const { keys } = await filled({ 'top.txt': `${BLUE_TOP}\r\n` });
  for (const example of [`--picker ${BLUE_TOP}`, '--picker top.txt', '-I top.txt']) {
    expect(keys(`QbQBE -f ${DRAW} ${example} -n 1`)).toEqual(['sky.png']);
  }
  const greenUnderRed = 'D10,10:R0,0,10,10,0,160,0:R0,0,10,8,208,0,0';
  expect(keys(`QbQBE -f ${HISTOGRAM} --picker ${greenUnderRed} -n 1`)).toEqual(['rose.png']);
  expect(keys(`QbQBE -f ${COLOR} --picker D10,10:R0,0,1,1,0,160,0 -n 1`)).toEqual(['green.png']);
});

test('a mask or a sub-part is the example, and sub-parts can be searched', async () => {
  const { keys, catalog, cwd } = await filled();
  expect(keys(`QbQBE -f ${COLOR} -I rose.png --mask mask.png -n 1`)).toEqual(['green.png']);
  for (const key of ['rose.png', 'sea.png']) await catalog.addPart(key, 'low, x', join(cwd, 'mask.png'));
  expect(keys(['QbQBE', '-f', COLOR, '-i', 'rose.png/low, x', '-n', '1'])).toEqual(['green.png']);
  expect(keys(`QbQBE -f ${COLOR} -i green.png --parts`)).toEqual(['rose.png', 'sea.png']);
});

test('--within keeps to its keys, however far they are', async () => {
  const { keys } = await filled();
  expect(keys(`QbQBE -f ${HISTOGRAM} -i red.png --within - -n 1`, { input: 'green.png\n' })).toEqual(['green.png']);
  expect(keys(`QbQBE -f ${HISTOGRAM} -i red.png --within -`, { input: '' })).toEqual([]);
});

test("the text class ranks by the share of the example's keywords that a picture lacks", async () => {
  const { ok, attempt } = await filled();
  const expected = ['rose.png 0.000000', 'sea.png 0.333333', 'green.png 0.666667', 'red.png 1.000000'];
  expect(ok(`QbQBE -f ${TEXT} -i rose.png -n 4`)).toEqual(expected);
  expect(ok(`QbQBE -f ${TEXT} -I rose.png -n 4`)).toEqual(expected);
  expect(attempt(`QbQBE -f ${TEXT} -i red.png`).stderr).toMatch(/no keywords/);
});

test('a printed query carries its picture and mask to where the files are not', async () => {
  const { ok, database } = await filled();
  const flags = `-f ${COLOR}:W=2 -f ${TEXT}:O=1 -I rose.png --mask mask.png -n 2`;
  const [input] = ok(`QbQBE ${flags} --print-query`);
  expect(ok('QbQBE -d . --query -', { input, cwd: database })).toEqual(ok(`QbQBE ${flags}`));
});

test('-F dumps a feature, -l and -L list features, and -r draws keys', async () => {
  const { ok, catalog } = await filled();
  const [{ vectors }] = await catalog.relation.featureData(2);
  expect(ok(`QbQBE -F ${HISTOGRAM} -i rose.png`)).toEqual([vectors.histogram.join(' ')]);
  expect(ok(`QbQBE -F ${HISTOGRAM} -I rose.png`)).toEqual([vectors.histogram.join(' ')]);
  expect(ok('QbQBE -l')).toEqual([HISTOGRAM, TEXT]);
  expect(ok('QbQBE -L -d nowhere').slice(0, 5)).toEqual([COLOR, HISTOGRAM, DRAW, TEXTURE, TEXT]);
  expect(ok('QbQBE -r').sort()).toEqual(KEYS.toSorted());
  expect(new Set(ok('QbQBE -r -n 2')).size).toBe(2);
});

test('QbDumpDb prints tables by key, with sub-parts', async () => {
  const { ok, catalog, cwd } = await filled();
  await catalog.addPart('rose.png', 'leaf', join(cwd, 'mask.png'));
  const [whole, leaf] = (await catalog.relation.featureData(2, ['average'])).map(({ vectors }) => vectors.average);
  const dump = ok(`QbDumpDb -c test -d QbicData -f ${COLOR} -f ${TEXT}`);
  expect(dump[0]).toMatch(/^# QbColorFeatureClass \(average, version/);
  expect(dump.slice(2, 4)).toEqual([`rose.png\t${whole.join(' ')}`, `rose.png/leaf\t${leaf.join(' ')}`]);
  expect(dump.slice(7, 11)).toEqual(['', `# ${TEXT}`, 'red.png\t', 'rose.png\tred rose garden']);
  expect(ok('QbDumpDb').filter((line) => line.startsWith('#'))).toHaveLength(2);
});

test("a user's feature appears in every program", () => {
  const { ok, refuses } = workshop({
    'corner.mjs': `export default { name: 'Corner', version: 3, extract: ({ rgb }) => [rgb[0]], distance: (a, b) => Math.abs(a[0] - b[0]) / 100 };`,
  });
  ok('QbMkDbs --plugin corner.mjs -f Corner red.png sky.png');
  expect(ok('QbQBE --plugin corner.mjs -L')).toContain('corner');
  expect(ok('QbQBE --plugin corner.mjs -f Corner:W=2 -i sky.png')).toEqual(['sky.png 0.000000', 'red.png 4.160000']);
  expect(ok('QbDumpDb --plugin corner.mjs')).toEqual(['# corner (corner, version 3)', 'red.png\t208', 'sky.png\t0']);
  refuses('QbQBE -f Corner -i sky.png', 2, /--plugin FILE/);
  ok('QbMkDbs --remove-feature Corner');
});

test("the manual's script and its command lines give the same hits", async () => {
  const manual = readFileSync(join(root, 'docs/qbic.md'), 'utf8');
  const block = (language) => manual.split(`\`\`\`${language}\n`)[1].split('```')[0];
  const jpeg = (key) => sharp(PICTURES[key]).jpeg().toBuffer();
  const { cwd } = workshop({
    'flower01.jpg': await jpeg('rose.png'),
    'flower02.jpg': await jpeg('sky.png'),
    'flower03.jpg': await jpeg('red.png'),
    'script.mjs': transformSync(block('ts'), { loader: 'ts' }).code,
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/qdb'));
  const env = { ...process.env, PATH: join(root, 'bin') + delimiter + process.env.PATH };
  const shell = (line) => execSync(line, { cwd, env, encoding: 'utf8' });
  const [, classic, ours] = block('sh').trim().split('\n').map(shell);
  expect(classic).toMatch(/^flower01.jpg 0.000000\nflower03.jpg \d\.\d{6}\n$/);
  expect(shell('node script.mjs')).toBe(classic);
  expect(ours).toMatch(/flower01.jpg.*\n.*flower03.jpg/);
});

test.each([
  [`QbQBE -f ${COLOR} -i absent.png`, 1, /has no key "absent.png"/],
  [`QbQBE -f ${COLOR} -I absent.png`, 1, /no file "absent.png"/],
  [`QbQBE -f ${COLOR} -I rose.png.txt`, 2, /not a picture/],
  [`QbQBE -f ${COLOR} -i red.png --within rose.png.txt`, 1, /has no key/],
  ['QbQBE -f QbShapeFeatureClass -i red.png', 2, /Unknown feature class/],
  [`QbQBE -f ${COLOR}:W=-1 -i red.png`, 2, /W must be a number from 0/],
  [`QbQBE -f ${COLOR}:X=1 -i red.png`, 2, /"X=1" is no parameter/],
  [`QbQBE -f ${COLOR}:W=0 -i red.png`, 2, /Every weight is 0/],
  [`QbQBE -f ${DRAW} --picker D100,100:R0,0,100`, 2, /^In the picker string.*Expected Dwidth/],
  [`QbQBE -f ${DRAW} --picker 100,100:R0,0,9,9,0,0,0`, 2, /does not start with D/],
  [`QbQBE -f ${TEXTURE} --picker ${BLUE_TOP}`, 2, /needs a picture/],
  [`QbQBE -f ${COLOR}`, 2, /needs an example/],
  ['QbQBE -i red.png', 2, /Name a feature/],
  [`QbQBE -f ${COLOR} -i red.png -I red.png`, 2, /do not go together/],
  ['QbQBE --sampler absent -i red.png', 1, /no sampler "absent"/],
  ['QbQBE --query rose.png.txt', 2, /no query string/],
  ['QbQBE -l -c ../QbicData/test', 2, /cannot name a catalog/],
  ['QbDumpDb -c absent', 1, /no catalog "absent"/],
  [`QbDumpDb -f ${COLOR} Nothing`, 2, /Unknown feature class "Nothing"/],
])('%s is refused', async (line, status, message) => {
  (await filled()).refuses(line, status, message);
});
