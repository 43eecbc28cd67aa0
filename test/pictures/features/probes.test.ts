import { expect, test } from 'vitest';
import { paintPicker } from '../../../src/pictures/features/query-vectors/picker.js';
import { relationOf } from '../../support/relations.js';
import { colorAt, ground, svg } from '../scenes.js';

/** Pictures of level bands in these colours; `best` gives the bands of the nearest, and their distances. */
async function banded(...pictures) {
  const bands = (fills) =>
    fills.map((fill, at) => `<g transform="translate(0 ${(200 * at) / fills.length})">${ground(fill)}</g>`);
  const files = Object.fromEntries(pictures.map((fills, at) => [`${at}.svg`, svg(bands(fills.split(' ')).join(''))]));
  const { relation } = await relationOf(
    'Image type image',
    Object.keys(files).map((name) => `Image: ${name}`),
    files,
  );
  return async (query) => (await relation.search(query)).map(({ id }) => pictures[id - 1]);
}

test('a basic colour word finds all that goes by it, and nothing else', async () => {
  const shades = {
    blue: ['navy', 'skyblue', 'steelblue'],
    red: ['red', 'firebrick', 'crimson'],
    green: ['lime', 'darkgreen', 'olivedrab'],
    yellow: ['yellow', 'gold'],
    orange: ['darkorange'],
    brown: ['saddlebrown'],
    purple: ['purple', 'blueviolet'],
    pink: ['pink', 'hotpink'],
    white: ['white', 'ivory'],
    Gray: ['gray', 'silver'],
    black: ['black'],
  };
  const best = await banded(...Object.values(shades).flat());
  for (const [word, names] of Object.entries(shades)) {
    expect((await best(`color(${word}, within=0.3)`)).sort(), word).toEqual(names.toSorted());
  }
});

test('any other colour finds itself first, and then its neighbours', async () => {
  const best = await banded('green', 'skyblue', '#d9604c', 'navy', '#cc3333');
  expect((await best('color(#c33)')).slice(0, 2)).toEqual(['#cc3333', '#d9604c']);
  expect((await best('color(navy)'))[0]).toBe('navy');
});

test('shares are to be met, neither missed nor passed, and the rest is free', async () => {
  const best = await banded('red', 'white', 'red white blue green', 'red white white white', 'white red');
  expect((await best('color(red 50%, white 50%)')).slice(0, 3)).toEqual([
    'white red',
    'red white white white',
    'red white blue green',
  ]);
  expect((await best('color(red, white)'))[0]).toBe('white red');
  expect((await best('color(red 25%, within=0.1)')).sort()).toEqual(['red white blue green', 'red white white white']);
});

test('the average colour may be one that is nowhere in the picture', async () => {
  const best = await banded('red', 'blue', 'red blue');
  expect((await best('color(purple, average)'))[0]).toBe('red blue');
});

test('pure blue at the top finds a pale sky before a dark one of another hue, whatever is below', async () => {
  const best = await banded('#333 white', 'green cornflowerblue', 'cornflowerblue red', 'cornflowerblue green');
  expect((await best('draw("D100,100:R0,0,100,40,0,0,255")')).slice(0, 2)).toEqual([
    'cornflowerblue red',
    'cornflowerblue green',
  ]);
});

test('an unknown colour is refused, with the one that was likely meant', async () => {
  const best = await banded('red');
  await expect(best('color(purpel)')).rejects.toThrow('Unknown colour "purpel". Did you mean "purple"?');
  await expect(best('color(constructor)')).rejects.toThrow('Unknown colour');
});

test("a picker string's rectangles are painted in order, and cut at the edge", () => {
  const sketch = paintPicker('D10,10:R0,0,99,5,255,0,0:\nR5,0,5,5, 0,0,255:');
  expect([colorAt(sketch, 0, 0), colorAt(sketch, 127, 63)]).toEqual([
    [255, 0, 0],
    [0, 0, 255],
  ]);
  expect(sketch.mask.indexOf(0)).toBe(64 * 128);
});

test.each([
  ['D100,100', 'is followed by no rectangle'],
  ['D0,100:R0,0,1,1,0,0,0', 'has no area'],
  ['D100,100:R0,0,10,10,0,0', 'does not have 7 whole numbers'],
  ['D100,100:R-5,0,10,10,0,0,0', 'does not have 7 whole numbers'],
  ['D100,100:C0,0,10,10,0,0,0', 'does not start with R'],
  ['D100,100:R0,0,10,10,0,0,256', 'has a colour level over 255'],
  ['D100,100:R100,0,10,10,0,0,0', 'lies outside D100,100'],
])('the picker string %s is refused', (text, problem) => {
  expect(() => paintPicker(text)).toThrow(new RegExp(`${problem}.* Expected Dwidth,height:Rx,y`));
});
