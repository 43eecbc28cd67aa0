import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Catalog } from '../../src/index.js';
import { COLOR, filled, HISTOGRAM, TEXT, TEXTURE, workshop } from './flowers.js';

test.each(['QbMkDbs', 'QbMkDbs -d New', 'QbQBE', 'QbMkThmb', 'QbDumpDb'])(
  '%s prints its usage, and makes nothing',
  (line) => {
    workshop().refuses(line, 2, new RegExp(`Usage: ${line.split(' ')[0]} `));
  },
);

test('QbDumpDb takes the name of a table', () => {
  const { ok, refuses } = workshop();
  ok(`QbMkDbs -d Db -c v1.2 -f ${HISTOGRAM} -f ${TEXT} rose.png`);
  const tables = { ColorHi: HISTOGRAM, ColorFe: COLOR, Texture: TEXTURE, TextFea: TEXT, DrawFea: 'layout' };
  const byName = Object.keys(tables).map((stem) => `${stem}F.v1.2`);
  expect(ok(`QbDumpDb -d Db ${byName.join(' ')}`)).toEqual(
    ok(`QbDumpDb -d Db -c v1.2 ${Object.values(tables).join(' ')}`),
  );
  refuses('QbDumpDb -d Db ColourF.v1.2', 2, /There are ColorFeF, ColorHiF/);
  refuses('QbDumpDb -d Db -c other ColorHiF.v1.2', 2, /one catalog at a time/);
});

test("a feature's global information is kept until the feature or the catalog goes", async () => {
  const { catalog, database } = await filled();
  expect(await catalog.getGlobalInfo(HISTOGRAM)).toBeUndefined();
  await catalog.putGlobalInfo(HISTOGRAM, 'first');
  await catalog.putGlobalInfo('histogram', Uint8Array.of(0, 255));
  await catalog.putGlobalInfo(TEXT, 'é');
  const again = await Catalog.open(database, 'test');
  expect(await again.getGlobalInfo(HISTOGRAM)).toEqual(Uint8Array.of(0, 255));
  again.close();
  await expect(catalog.putGlobalInfo(TEXTURE, 'x')).rejects.toThrow(`lacks ${TEXTURE}`);
  await catalog.removeFeatures([HISTOGRAM]);
  await catalog.addFeatures([HISTOGRAM]);
  expect(await catalog.getGlobalInfo(HISTOGRAM)).toBeUndefined();
  expect(await catalog.getGlobalInfo(TEXT)).toEqual(Uint8Array.of(0xc3, 0xa9));
  await catalog.drop();
  expect(existsSync(join(database, 'test'))).toBe(false);
});

test('a feature can be deleted from one record, and --increment brings it back', async () => {
  const { catalog, ok, refuses } = await filled({}, [HISTOGRAM, COLOR]);
  const hits = async (name) => (await catalog.query({ features: [name], key: 'red.png' })).map(({ key }) => key);
  const before = await hits(HISTOGRAM);
  await expect(catalog.removeFeatures([HISTOGRAM], ['sea.png', 'none.png'])).rejects.toThrow('no key "none.png"');
  ok(`QbMkDbs --remove-feature ${HISTOGRAM} rose.png`);
  expect(await hits(HISTOGRAM)).toEqual(before.filter((key) => key !== 'rose.png'));
  expect(await hits(COLOR)).toContain('rose.png');
  expect(ok('QbDumpDb ColorHiF.test').join()).not.toContain('rose.png');
  refuses(`QbQBE -F ${HISTOGRAM} -i rose.png`, 1, /was removed from rose.png/);
  expect(ok('QbMkDbs --increment')).toEqual(['test: 0 added, 1 updated; 5 pictures in all.']);
  expect(await hits(HISTOGRAM)).toEqual(before);
});
