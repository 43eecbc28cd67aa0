import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { opened } from '../store/support.js';
import { runs } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { queryMaker, seededRandom, tablesOf } from './join-model.js';

const SCHEMAS = {
  people: 'Code unique\nName\nBorn type integer\nTeacher type link "." by "Code"\nBest type link "works" by "No"',
  subjects: 'Id type integer unique\nTerm\nBroader type link "." by "Id" role "parent" *',
  works: `No unique\nTitle\nYear type integer\nMaker type link "people" by "Code" *
    Subject type link "subjects" by "Id" *\nLoan ( Borrower type link "people" by "Code" Days type integer )*`,
};
const WORDS = ['vale', 'ashe', 'river', 'horse', 'storm', 'abbey', 'night'];

/** Records in which keys repeat, links lead nowhere or in circles, and a key has several spellings. */
function recordMakers(random) {
  const pick = (list) => list[random(list.length)];
  const some = (most, line) => Array.from({ length: random(most + 1) }, line).join('');
  const words = () => `${pick(WORDS)} ${pick(WORDS)}`;
  const [code, id, no] = [
    () => pick(['p', 'P']) + random(14),
    () => pick(['', '0']) + random(14),
    () => `w${random(20)}`,
  ];
  const loan = () => `Loan:\n${some(1, () => `  Borrower: ${code()}\n`)}  Days: ${random(9)}\n`;
  return {
    people: () =>
      `Code: ${code()}\nName: ${words()}\n${some(1, () => `Born: ${random(9)}\n`)}${some(1, () => `Teacher: ${code()}\n`)}${some(1, () => `Best: ${no()}\n`)}`,
    subjects: () => `Id: ${id()}\nTerm: ${pick(WORDS)}\n${some(2, () => `Broader: ${id()}\n`)}`,
    works: () =>
      `No: ${no()}\nTitle: ${words()}\nYear: ${random(9)}\n${some(2, () => `Maker: ${code()}\n`)}${some(3, () => `Subject: ${id()}\n`)}${some(2, loan)}`,
  };
}

test('random queries across relations equal a plain join, also after edits by hand', async () => {
  const seeds = fc.noShrink(fc.integer());
  let answered = 0;
  const check = async (seed) => {
    const random = seededRandom(seed);
    const [folder, make, relations] = [scratch(), recordMakers(random), {}];
    const stable = (name) => Array.from({ length: 14 }, (_, at) => `%0 V ${at + 1}\n${make[name]()}`).join('\n');
    for (const [name, Schema] of Object.entries(SCHEMAS)) {
      writeFiles(join(folder, name), { Schema: `History = "off"\n${Schema}`, Stable: stable(name) });
      relations[name] = (await opened(join(folder, name))).relation;
    }
    for (const edited of [...Object.keys(SCHEMAS), undefined]) {
      const next = queryMaker(await tablesOf(relations), random);
      for (let round = 0; round < 25; round++) {
        const { relation, text, ids } = next();
        expect((await relations[relation].keys(text)).toArray(), `${relation}: ${text}`).toEqual(ids);
        if (ids.length > 0 && ids.length < 14) answered++;
      }
      if (!edited) break;
      const [changed, added] = [`%0 V 3\n${make[edited]()}`, `%0 V 20\n${make[edited]()}`];
      writeFiles(
        join(folder, edited),
        random(3) ? { 'Changes/3': changed, 'Additions/20': added } : { Stable: stable(edited) },
      );
    }
  };
  await fc.assert(fc.asyncProperty(seeds, check), runs(6));
  expect(answered).toBeGreaterThan(200);
});
