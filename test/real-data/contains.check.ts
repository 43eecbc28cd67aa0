import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { photographs } from '../../bench/support/copies.js';
import { cutDetails, findDetails } from '../../bench/support/details.js';
import { filesOf, withPictures } from '../../bench/support/pictures.js';
import { scratch } from '../support/scratch.js';

const SEED = 3;

test('details of WANG and the Met find their source, also when photographed from a page', async () => {
  const paths = photographs();
  await withPictures(paths, 'average', async (relation) => {
    const turned = await findDetails(relation, await cutDetails(paths, 300, SEED));
    const photographed = await findDetails(relation, await cutDetails(paths, 40, SEED, 'photographed'));
    console.log({ turned, photographed });
    expect(turned.first).toBeGreaterThanOrEqual(0.95);
    expect(turned.falseHits).toBeLessThanOrEqual(0.03);
    expect(photographed.first).toBeGreaterThanOrEqual(0.85);
  });
});

/** As an archive's scan: grey, flat and soft, on the same patterned mount as all the others. */
async function mounted(path, mount) {
  const print = await sharp(path).greyscale().resize(760, 560).linear(0.4, 90).blur(0.8).toBuffer();
  return sharp(mount)
    .resize(900, 700)
    .composite([{ input: print }]);
}

test('faded grey prints on one mount are told apart, among textures and silhouettes', async () => {
  const folder = scratch();
  const [mount] = filesOf('kth-tips/linen/*.png');
  const prints = [];
  for (const path of photographs().filter((_, at) => at % 8 === 0)) {
    prints.push(join(folder, `${prints.length}.jpg`));
    await (await mounted(path, mount)).toFile(prints.at(-1));
  }
  const others = filesOf('{kth-tips/*,mpeg7}/*.png').filter((_, at) => at % 8 === 1);
  await withPictures([...prints, ...others], 'average', async (relation) => {
    const known = await findDetails(relation, await cutDetails(prints, 100, SEED));
    const strangers = await cutDetails(
      filesOf('met/images/*.jpg').filter((_, at) => at % 8 > 0),
      50,
      SEED,
    );
    const unknown = await findDetails(
      relation,
      strangers.map((detail) => ({ ...detail, id: 0 })),
    );
    console.log({ known, unknown });
    expect(known.first).toBeGreaterThanOrEqual(0.95);
    expect(known.falseHits).toBeLessThanOrEqual(0.03);
    expect(unknown.falseHits).toBe(0);
  });
});
