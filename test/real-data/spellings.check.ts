import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { relationOf } from '../support/relations.js';
import { root } from '../support/scratch.js';

const KEY_ROWS = ['qwertyuiop', 'asdfghjkl', 'zxcvbnm'];
const ACCENTS = { a: 'á', e: 'é', i: 'í', o: 'ö', u: 'ü' };

function variantMakers(seed) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 8) % count;
  };
  const atALetter = (edit) => (name) => {
    const places = [...name.matchAll(/[a-z](?=.)/gi)].map(({ index }) => index);
    const at = places[below(places.length)];
    return name.slice(0, at) + edit(name[at], name[at + 1]) + name.slice(at + 2);
  };
  const beside = (letter) => {
    const row = KEY_ROWS.find((keys) => keys.includes(letter.toLowerCase()));
    return row[row.indexOf(letter.toLowerCase()) + 1] ?? row.at(-2);
  };
  const bare = (name) => name.normalize('NFD').replace(/\p{M}/gu, '');
  return {
    case: (name) => (below(2) ? name.toUpperCase() : name.toLowerCase()),
    accents: (name) => (bare(name) === name ? name.replace(/[aeiou]/, (vowel) => ACCENTS[vowel]) : bare(name)),
    punctuation: (name) => (below(2) ? name.replace(/[,.'’-]/g, '') : `${name.replace(', ', ';')}.`),
    order: (name) => name.split(', ').reverse().join(' '),
    dropped: atALetter((_, next) => next),
    doubled: atALetter((letter, next) => letter + letter + next),
    swapped: atALetter((letter, next) => next + letter),
    mistyped: atALetter((letter, next) => beside(letter) + next),
  };
}

test.each([1, 2])(
  "95% of variants planted among Tate's artists join their originals, with few mixed groups (%i)",
  async (seed) => {
    const csv = readFileSync(join(root, '../shared/data/tate/artists.csv'), 'utf8');
    const artists = Papa.parse(csv, { header: true, skipEmptyLines: true }).data.map(({ name }) => name.trim());
    expect(artists).toHaveLength(3532);
    const originalOf = new Map(artists.map((name) => [name, name]));
    const makers = Object.values(variantMakers(seed));
    const planted = artists.flatMap((name, at) => {
      const variant = makers[(at + seed) % makers.length](name).trim();
      if (originalOf.has(variant)) return [];
      originalOf.set(variant, name);
      return variant;
    });
    const { relation } = await relationOf(
      'Name',
      [...artists, ...planted].map((name) => `Name: ${name}`),
    );
    const groups = (await relation.spellings('Name')).map(({ values }) => values.map(({ value }) => value));
    const found = groups.flatMap((group) =>
      group.filter((one) => one !== originalOf.get(one) && group.includes(originalOf.get(one))),
    );
    const mixed = groups.filter((group) => new Set(group.map((one) => originalOf.get(one))).size > 1);
    console.log(`${found.length} of ${planted.length} variants found; ${mixed.length} mixed groups`);
    expect(planted.length).toBeGreaterThan(3000);
    expect(found.length / planted.length).toBeGreaterThanOrEqual(0.95);
    expect(mixed.length).toBeLessThanOrEqual(25);
  },
);
