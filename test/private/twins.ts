// Two museums that have the same public content, and differ in all that is private.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Relation } from '../../src/index.js';
import { collage } from '../pictures/details/collages.js';
import { tiffOf } from '../pictures/tiffs.js';
import { writeFiles } from '../support/scratch.js';
import { halves } from '../web/server.js';

/** Private text has the same words as public text, so that a count or a score would show it. */
const WORDS = ['harbour', 'dusk', 'boat', 'storm', 'vale'];
/** Only private text has this one. */
export const SECRET = 'zebra';
/** Odd numbers are public, if they are there at all. Even ones are hidden or missing. */
export const NUMBERS = [1, 2, 3, 4, 5, 6, 7, 8];
const [SHOWN, HIDDEN] = [1, 0].map((rest) => NUMBERS.filter((id) => id % 2 === rest));

const COLOURS = ['red', 'blue', 'green', 'gold'];
/** Busy pictures, for `contains`. The first two are the pages of a public album, and the last is only in a private one. */
export const COLLAGES = await Promise.all([1, 2, 3].map(collage));
const albumOf = (...numbers) => tiffOf(numbers.map((number) => ({ picture: COLLAGES[number] })));
export const PICTURES = Object.fromEntries([
  ...(await Promise.all(COLOURS.map(async (colour) => [`pictures/${colour}.png`, await halves(colour, 'white')]))),
  [`pictures/${SECRET}.png`, await halves('red', 'snow')],
  ['pictures/album.tif', await albumOf(0, 1)],
  [`pictures/${SECRET}.tif`, await albumOf(2, 1, 0)],
  [`pictures/${SECRET}.jpg`, 'No picture'],
  ['pictures/guide.txt', 'A guide'],
  [`pictures/${SECRET}.txt`, SECRET],
]);

const words = (...more) =>
  fc.subarray([...WORDS, ...more], { minLength: 1, maxLength: 3 }).map((some) => some.join(' '));
const picture = (...more) => fc.constantFrom(...COLOURS, ...more).map((name) => `../../pictures/${name}.png`);
const each = (ids, value) => fc.record(Object.fromEntries(ids.map((id) => [id, value])));
const some = (ids, value) => each(ids, fc.option(value, { nil: undefined, freq: 3 }));
const keysOf = (ids) => fc.subarray(ids, { maxLength: 2 });
const year = fc.integer({ min: 1790, max: 1795 });

export const publicContent = fc.record({
  works: each(SHOWN, fc.record({ title: words(), year, image: picture(), makers: keysOf(SHOWN), whole: fc.boolean() })),
  people: each(SHOWN, fc.record({ name: words(), born: year })),
});

export const privateContent = fc.record({
  /** The name of a private attribute is private too. */
  name: fc.constantFrom('Value', 'Titles', `${SECRET}s`),
  onWorks: each(NUMBERS, fc.record({ note: words(SECRET), scan: picture(SECRET), makers: keysOf(HIDDEN) })),
  works: some(HIDDEN, fc.record({ title: words(SECRET), year, image: picture(SECRET), makers: keysOf(NUMBERS) })),
  people: some(HIDDEN, fc.record({ name: words(SECRET), born: year })),
  order: fc.shuffledSubarray(NUMBERS, { minLength: NUMBERS.length }),
  hasComments: fc.boolean(),
  hasOwnFiles: fc.boolean(),
  hasLoans: fc.boolean(),
  /** A private album with the public one's pages, a damaged picture and a missing one. */
  hasProofs: fc.boolean(),
  /** The hidden records were public at first, and the view has known them. */
  wasPublic: fc.boolean(),
  isStabilized: fc.boolean(),
  startsAfresh: fc.boolean(),
});

function worksSchema({ name, hasComments }) {
  return `${hasComments ? `# ${SECRET}\n` : ''}Public = "Status=shown${hasComments ? ` and not Status=${SECRET}` : ''}"
Title role "title"
Number unique
Year type integer
Status access "private"
${name} access "private"
Maker type link "people" by "Code" *
PartOf type link "." by "Number" role "parent"
Lender type link "donors" by "Name"
Proof type image access "private" *
Photo ( Image type image  Remark access "private" )*
Back ( Scan type image access "private"  Part type region )
Guide type file
Deed type file access "private"
Donor access "private" ( Name Address )*
`;
}

function workText(id, { title, year, image, makers, whole }, secrets, status) {
  const { note, scan, makers: hiddenMakers } = secrets.onWorks[id];
  const slips = secrets.hasComments ? `# ${SECRET}\nUnknown: ${note}\n+ ${SECRET}\n${SECRET}\n` : '';
  const proofs = secrets.hasProofs
    ? ['tif', 'jpg', 'gif'].map((end) => `Proof: ../../pictures/${SECRET}.${end}\n`)
    : [];
  return `%0 V ${id}
${secrets.name}: ${note}
${secrets.hasComments ? 'title:   ' : 'Title: '}${title}
${slips}Number: w${id}
Year: ${year}
Status: ${status}
${[...hiddenMakers, ...makers].map((key) => `Maker: p${key}\n`).join('')}PartOf: w${whole && id > 1 ? id - 2 : (hiddenMakers[0] ?? 99)}
Lender: ${note}
${proofs.join('')}${`Photo:\n  Remark: ${note}\n`.repeat(hiddenMakers.length)}Photo:
  Image: ${image}
  Remark: ${note}
${id === 3 || id === 4 ? 'Photo:\n  Image: ../../pictures/album.tif\n' : ''}Back:
  Scan: ${scan}
  Part: ${SECRET} 0,0,20,20
Guide: ../../pictures/guide.txt
Deed: ../../pictures/${SECRET}.txt
Donor:
  Name: ${note}

`;
}

const personText = (id, { name, born }, status) =>
  `%0 V ${id}\nName: ${name}\nCode: p${id}\nBorn: ${born}\nLiving: ${status === 'shown' ? 'no' : 'yes'}\n\n`;

/** Puts the relations `works`, `people`, `donors` and perhaps `loans` into a folder, in place of those it had. */
export async function furnish(folder, shown, secrets) {
  const gone = [
    'Changes',
    'Additions',
    'Templates',
    'Searches',
    'DuplicateDecisions',
    '.qdb-history',
    ...(secrets.startsAfresh ? ['.qdb'] : []),
  ];
  for (const name of ['works', 'people']
    .flatMap((relation) => gone.map((file) => join(relation, file)))
    .concat('loans'))
    rmSync(join(folder, name), { recursive: true, force: true });
  const status = (id) => (id % 2 === 1 || secrets.wasPublic ? 'shown' : 'draft');
  const stable = (kind, textOf) =>
    secrets.order
      .map((id) => [shown[kind][id] ?? secrets[kind][id]].map((one) => (one ? textOf(id, one) : '')))
      .join('');
  writeFiles(folder, {
    'works/Schema': worksSchema(secrets),
    'works/Stable': stable('works', (id, work) => workText(id, work, secrets, status(id))),
    'people/Schema': 'Public = "Living=no"\nName Code unique Born type integer Living access "private"\n',
    'people/Stable': stable('people', (id, person) => personText(id, person, status(id))),
    // No server has it, and for commands none of it is public.
    'donors/Schema': 'Public = "Name=nobody"\nName unique\n',
    'donors/Stable': `Name: ${secrets.onWorks[1].note}\n`,
    ...(secrets.hasLoans && {
      'loans/Schema': 'Title Work type link "works" by "Number" access "private"\n',
      'loans/Stable': 'Work: w1\n',
    }),
    ...(secrets.hasOwnFiles && {
      'works/Searches': `Name: ${SECRET}\nQuery: ${secrets.name}:boat\n`,
      'works/DuplicateDecisions': COLOURS.map((one) => `Different: ../../pictures/${one}.png\n`.repeat(2)).join(''),
      [`works/Templates/${SECRET}.txt.liquid`]: SECRET,
      'works/Templates/list.html.liquid': SECRET,
    }),
  });
  if (secrets.wasPublic) await hideLater(folder, secrets);
}

async function hideLater(folder, secrets) {
  const view = await Relation.open(join(folder, 'works'), { public: true });
  await view.search('like(#1)');
  view.close();
  for (const [name, changes] of Object.entries({ works: { Status: 'draft' }, people: { Living: 'yes' } })) {
    const relation = await Relation.open(join(folder, name));
    for (const id of HIDDEN.filter((id) => secrets[name][id])) await relation.change(id, changes);
    if (secrets.isStabilized) await relation.stabilize();
    relation.close();
  }
}
