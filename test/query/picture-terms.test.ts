import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { paint, patchworks, SCHEMA, stable, watch } from '../pictures/gallery.js';
import { run, scratch } from '../support/scratch.js';

const SKY = 'D100,100:R0,0,100,40,0,0,255';

async function flags() {
  const folder = scratch({
    Schema: `${SCHEMA} Part type region *`,
    Stable: stable([
      'Title: red\nImage: red.png',
      'Title: blue over red\nImage: blue-red.png\nPart: Sky 0,0,100,50\nPart: dark earth 0,50,100,50',
      'Title: red over blue\nImage: red-blue.png\nPart: sea lower.png\nPart: wrong 90,90,50,50\nPart: nothing',
      'Title: blue\nImage: blue.png',
      'Title: no picture',
    ]),
    'red.png': await paint('red'),
    'blue.png': await paint('blue'),
    'blue-red.png': await paint('red', [['blue', 0, 0, 100, 50]]),
    'red-blue.png': await paint('blue', [['red', 0, 0, 100, 50]]),
    'lower.png': await paint('black', [['white', 0, 55, 100, 45]]),
    'black.png': await paint('black'),
    'small.png': await paint('white', [], 10),
    'sketch.png': await paint('none', [['blue', 0, 0, 100, 40]]),
    'sky.txt': `\ufeff${SKY}\r\n`,
  });
  return { folder, ...(await watch(folder)) };
}

describe('like', () => {
  test('puts the example first at 0, and leaves out records with no picture', async () => {
    const { ranking } = await flags();
    const hits = await ranking('like(#4)');
    expect(hits[0]).toEqual([4, 0]);
    expect(hits.map(([id]) => id).sort()).toEqual([1, 2, 3, 4]);
    expect(await ranking('like("blue.png")')).toEqual(hits);
  });

  test('gives the weighted sum of the named features', async () => {
    const { ranking } = await watch(await patchworks(6));
    const [histogram, texture] = [
      new Map(await ranking('like(#1, histogram)')),
      new Map(await ranking('like(#1, Texture)')),
    ];
    for (const [id, distance] of await ranking('like(#1, histogram=.7, texture=2, layout=0)')) {
      expect(distance).toBeCloseTo(0.7 * histogram.get(id) + 2 * texture.get(id), 5);
    }
  });

  test('takes a weight as a percentage too', async () => {
    const { ranking } = await flags();
    expect(await ranking('like(#1, histogram=50%)')).toEqual(await ranking('like(#1, histogram=.5)'));
  });

  test('gives the same distances behind a word, from disk and from memory', async () => {
    const { ranking } = await watch(await patchworks(11));
    const all = await ranking('like(#1)');
    for (let time = 0; time < 3; time++) {
      expect(await ranking('even like(#1)')).toEqual(all.filter(([id]) => id % 2 === 0));
    }
    expect(await ranking('like(#1, top=3)')).toEqual(all.slice(0, 3));
    expect(await ranking(`like(#1, within=${all[4][1]})`)).toEqual(all.slice(0, 5));
  });

  test('computes a feature that the Schema does not keep when it is named', async () => {
    const { relation, ranking } = await watch(await patchworks(4, `${SCHEMA} features "histogram"`));
    const tables = async () => (await relation.info()).pictures.features.map(({ name, kept }) => [name, kept]);
    expect(await ranking('like(#1)')).toEqual(await ranking('like(#1, histogram)'));
    expect(await tables()).toEqual([['histogram', true]]);
    expect(await ranking('like(#1, texture)')).toHaveLength(4);
    expect(await tables()).toEqual([
      ['histogram', true],
      ['texture', false],
    ]);
  });

  test.each([
    'like(#2/sky, average)',
    'like(#2.1/SKY, average)',
    'like(#3/sea, average)',
    'like(#2, box="0,0,100,40", average)',
    'like("blue-red.png", box="0,0,100,40", average)',
    'like("red-blue.png", mask="lower.png", average)',
    'like(#3, mask="lower.png", average)',
  ])('%s takes a part as the example', async (query) => {
    const [[id, distance]] = await (await flags()).ranking(query);
    expect([id, distance]).toEqual([4, expect.closeTo(0, 1)]);
  });

  test('searches regions when their attribute is named, and a bad region costs only itself', async () => {
    const { ranking, ids, warnings } = await flags();
    expect((await ranking('Part:like(#2/dark earth)'))[0]).toEqual([2, 0]);
    expect(await ids('Part:color(red, within=0.3)')).toEqual([2]);
    expect((await ids('Part:color(blue, within=0.3)')).sort()).toEqual([2, 3]);
    expect(warnings.join('\n')).toMatch(/region "wrong": the box 90,90,50,50 reaches outside/);
    expect(warnings.join('\n')).toMatch(/Part "nothing" in record 3 is not a region/);
  });

  test('counts a record by its nearest picture, in all image attributes or in one', async () => {
    const folder = scratch({
      Schema: 'Front type image * View ( Back type image Detail type region * )*',
      Stable: stable([
        'Front: red.png\nFront: blue.png',
        'Front: blue.png\nView:\n  Back: green.png\nView:\n  Back: red.png\n  Detail: spot 0,0,10,10',
        'Front: green.png',
      ]),
      ...Object.fromEntries(
        await Promise.all(['red', 'blue', 'green'].map(async (name) => [`${name}.png`, await paint(name)])),
      ),
    });
    const { ids } = await watch(folder);
    expect(await ids('like(#1, within=0)')).toEqual([1, 2]);
    expect(await ids('Front:like(#1, within=0)')).toEqual([1]);
    expect(await ids('View:like(#1, within=0)')).toEqual([2]);
    expect(await ids('like(#2.2, within=0)')).toEqual([2, 3]);
    expect(await ids('Front:like(#2/spot, average, within=0.01)')).toEqual([1]);
  });
});

describe('color and draw', () => {
  test('rank by the share or the average of a colour', async () => {
    const { ids } = await flags();
    expect((await ids('color(red)')).join()).toMatch(/^1,(2,3|3,2),4$/);
    expect((await ids('color(#f00 50%, blue 50%, top=2)')).sort()).toEqual([2, 3]);
    expect(await ids('color(blue, average, top=1)')).toEqual([4]);
  });

  test.each([SKY, 'sky.txt', 'sketch.png'])('draw("%s") ignores what is not painted', async (drawing) => {
    expect((await (await flags()).ids(`draw("${drawing}", top=2)`)).sort()).toEqual([2, 4]);
  });
});

describe('what a query may read', () => {
  test('pictures from memory stand in for files', async () => {
    const { ids } = await flags();
    const pictures = {
      upload: await paint('red', [['blue', 0, 55, 100, 45]]),
      part: await paint('black', [['white', 0, 60, 100, 40]]),
    };
    const options = { pictures, readFiles: false, limit: 1 };
    expect(await ids('like("upload")', options)).toEqual([3]);
    expect(await ids('like("upload", mask="part", average)', options)).toEqual([4]);
    expect(await ids('draw("upload")', options)).toEqual([3]);
  });

  test('with files forbidden, one that exists and one that does not get the same refusal', async () => {
    const { ids } = await flags();
    for (const query of [
      'like("red.png")',
      'like("no.png")',
      'like(#3, mask="lower.png")',
      'draw("sky.txt")',
      'like("toString")',
    ]) {
      await expect(ids(query, { readFiles: false })).rejects.toThrow('files cannot be named here');
    }
    expect(await ids(`like(#3/sea) and draw("${SKY}")`, { readFiles: false })).toHaveLength(4);
  });

  test('~ is the home folder', async () => {
    const { folder } = await flags();
    const env = { HOME: scratch({ 'mine.png': await paint('#0000fe') }) };
    const { stdout } = run('qdb', ['search', folder, 'like("~/mine.png", top=1)', '--format', 'numbers'], { env });
    expect(stdout).toBe('4\n');
  });

  test('a file is looked for in the current folder first', async () => {
    const { folder } = await flags();
    const cwd = scratch({ 'red.png': await paint('#0000fe') });
    const { stdout } = run('qdb', ['search', join(folder), 'like("red.png", top=1)', '--format', 'numbers'], { cwd });
    expect(stdout).toBe('4\n');
  });
});

test('a mistake in a picture term says what was expected, at its place', async () => {
  const { ids } = await flags();
  const mistakes = [
    ['like(«#9»)', 'There is no record 9'],
    ['like(«#5»)', 'Record 5 has no picture'],
    ['like(«#1.2»)', 'Record 1 has 1 picture'],
    ['like(«#x»)', 'Expected #17 for a record'],
    ['like(«#2/boat»)', 'Its regions are "Sky", "dark earth"'],
    ['like(«#3/nothing»)', 'Expected a name, then x,y,width,height'],
    ['like(«4»)', 'For a record, write #4'],
    ['like(«top=3»)', 'Expected a record such as #17'],
    ['like(#1, «#2»)', 'takes one example'],
    ['like(#1, «textur»)', 'Did you mean "texture"?'],
    ['like(#1, «witin=2»)', 'Did you mean "within"?'],
    ['like(#1, «texture=-1»)', 'A weight is a number'],
    ['like(#1, texture, «texture=2»)', 'named twice'],
    ['«like(#1, texture=0)»', 'Every weight is 0'],
    ['like(#1, «top=0»)', 'whole number from 1 up'],
    ['like(#1, «within=near»)', 'takes a distance'],
    ['like(#1, «box="1,2,3"»)', 'x,y,width,height'],
    ['«like(#1, box="90,0,20,20")»', 'within 100 x 100 pixels'],
    ['«like(#1, mask="black.png")»', 'the mask is empty'],
    ['«like(#1, mask="small.png")»', "Expected a mask of the picture's size"],
    ['«like("sky.txt")»', 'not a picture'],
    ['color(red, «bleu»)', 'bleu'],
    ['«color(red 70%, blue 70%)»', 'add up to 140%'],
    ['color(red, blue, «average»)', 'one colour'],
    ['color(red, «box=1»)', 'does not take box='],
    ['draw(«"D100,100:R0,0,100"»)', 'Expected Dwidth,height'],
    ['draw(«"100,100:R0,0,9,9,0,0,0"»)', 'Expected Dwidth,height'],
    ['Title:«like(#1)»', 'which are in Image, Part'],
  ];
  for (const [marked, message] of mistakes) {
    const span = { start: marked.indexOf('«'), end: marked.indexOf('»') - 1 };
    const expected = { code: 'query', span, message: expect.stringContaining(message) };
    await expect(ids(marked.replace(/[«»]/g, '')), marked).rejects.toMatchObject(expected);
  }
  const plain = await watch(scratch({ Schema: 'Title' }));
  await expect(plain.ids('color(red)')).rejects.toThrow('"type image"');
});
