import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { forEveryCall, intercepted, opened, systemError, using } from '../../store/support.js';
import { scratch } from '../../support/scratch.js';
import { FILES, shelf, stable, textsOf, valuesOf } from './shelf.js';

const works = (schema, ...records) => ({ 'works/Schema': schema, 'works/Stable': stable(...records) });
const peopleIn = async (root) => (await opened(join(root, 'people'))).relation;
const schemaIn = (root, name) => readFileSync(join(root, name, 'Schema'), 'utf8');

const TYPED = works(
  '# the works\nTitle\nMaker verbosename "Made by" *  # as signed\n',
  'Title: Quay|# unsure|Maker: Zoë Vale|Maker: Ben Roe',
  'Maker: ZOE VALE',
  'Title: Mill',
);

test('repeated names become records with readable keys, and no spelling or comment is lost', async () => {
  const all = await shelf(TYPED);
  const dry = await all.works.extract('Maker', { into: 'people', dryRun: true });
  expect(existsSync(join(all.root, 'people'))).toBe(false);
  expect(await all.works.extract('Maker', { into: 'people' })).toEqual(dry);
  expect(dry).toEqual({
    created: true,
    rewritten: 2,
    targets: [
      { key: 'zoe-vale', name: 'Zoë Vale', links: 2, isNew: true },
      { key: 'ben-roe', name: 'Ben Roe', links: 1, isNew: true },
    ],
    notes: ['Took "ZOE VALE" for "Zoë Vale" (zoe-vale).'],
  });
  expect(schemaIn(all.root, 'works')).toBe(
    '# the works\nTitle\nMaker type link "people" by "Code" verbosename "Made by"*  # as signed\n',
  );
  expect(schemaIn(all.root, 'people')).toBe('Code unique\nName role "title"\n');
  expect(await textsOf(all.works)).toBe(
    stable('Title: Quay|# unsure|Maker: zoe-vale|Maker: ben-roe', 'Maker: zoe-vale', 'Title: Mill'),
  );
  expect(await textsOf(await peopleIn(all.root))).toBe(
    stable('Code: zoe-vale|Name: Zoë Vale|# also typed as "ZOE VALE"', 'Code: ben-roe|Name: Ben Roe'),
  );
});

test('it is undone as one, but not while a later link would be left a bare key', async () => {
  const { root, works } = await shelf(TYPED);
  await works.extract('Maker', { into: 'people' });
  const people = await peopleIn(root);
  await works.add({ Maker: 'ben-roe' });
  await expect(people.undo()).rejects.toThrow('Maker has linked to "ben-roe" since');
  await works.undo();
  await people.undo();
  expect([await textsOf(works), works.schema.text]).toEqual([TYPED['works/Stable'], TYPED['works/Schema']]);
  expect(await people.count()).toBe(0);
  await works.redo();
  expect([await people.count(), await works.count('Maker.Name:zoe')]).toEqual([2, 2]);
});

const GROUPED = works(
  'Artist (\n  Name  # in full\n  Born type integer\n  Role\n)*\nTitle\n',
  'Artist:|  Name: Jo Smith|  # by hearsay|  Born: 1800|  Role: after|  Title: Dr|Title: Quay',
  'Artist:|  Name: Jo Smith|  Born: 1900|Artist:|  Name: Al Roe|  Born: 1850',
  'Artist:|  Name: Al Roe|Artist:|  Name: Jo Smith',
);

test('a whole group goes with its attributes, and namesakes stay apart', async () => {
  const { root, works } = await shelf(GROUPED);
  const { notes } = await works.extract('Artist', { into: 'people' });
  expect(works.schema.text).toBe('Artist type link "people" by "Code"* # in full\nTitle\n');
  expect(await textsOf(works)).toBe(
    stable(
      'Artist: jo-smith|  # by hearsay|#   Title: Dr|Title: Quay',
      'Artist: jo-smith-2|Artist: al-roe',
      'Artist: al-roe|Artist: jo-smith-3',
    ),
  );
  expect(await valuesOf(await peopleIn(root), 'Born')).toEqual(['1800', '1900', '1850', undefined]);
  expect(notes).toEqual([
    'Kept jo-smith and jo-smith-2 and jo-smith-3 apart: they have one name, but other details.',
    'Took every "Al Roe" for al-roe, though not all have the same details.',
  ]);
});

test('a name in a group takes along what is asked for, and leaves the rest', async () => {
  const { root, works } = await shelf(GROUPED);
  await works.extract('Artist.Name', { into: 'people', with: ['Born'] });
  expect(works.schema.text).toBe('Artist (\n  Name type link "people" by "Code"  # in full\n  Role\n)*\nTitle\n');
  expect((await works.get(1)).values.Artist).toEqual([{ Name: 'jo-smith', Role: 'after' }]);
  expect(schemaIn(root, 'people')).toBe('Code unique\nName role "title"\nBorn type integer\n');
});

test('a relation that exists keeps its records and keys, and gains the others', async () => {
  const all = await shelf({ ...FILES, ...works('Maker*\n', 'Maker: anna vale|Maker: roe-b|Maker: Idle') });
  const { targets } = await all.works.extract('Maker', { into: 'people' });
  expect(targets.map(({ key }) => key)).toEqual(['vale-a', 'roe-b', 'idle']);
  const more = await shelf({ ...FILES, ...works('Maker\n', 'Maker: Roe B') });
  await more.works.extract('Maker', { into: 'people' });
  expect(await valuesOf(more.people, 'Code')).toEqual(['vale-a', 'roe-b', 'idle', 'roe-b-2']);
});

test('what is private stays so', async () => {
  const { root, works: gifts } = await shelf(
    works('Title\nDonor access "private" ( Name Address )\n', 'Donor:|  Name: Al|  Address: Quay'),
  );
  await gifts.extract('Donor', { into: 'people' });
  expect(gifts.schema.find('Donor')[0].private).toBe(true);
  expect((await peopleIn(root)).schema.all.map((attribute) => attribute.private)).toEqual([true, true, true]);
});

test.each([
  [
    'a name that two records there have',
    { 'people/Stable': stable('Code: a|Name: Al', 'Code: b|Name: Al') },
    'Maker',
    '"Al" could be any of "a", "b"',
  ],
  ['an attribute with no place there', {}, 'Artist', 'has no place for Artist.Born'],
  [
    'details without a name',
    { 'people/Schema': 'Code unique Name Born' },
    'Artist',
    'Record 1: it has Artist.Born, but no Artist.Name',
  ],
])('it refuses %s', async (_, files, attribute, message) => {
  const own = works('Maker\nArtist ( Name Born )\n', 'Maker: Al|Artist:|  Born: 1800');
  const all = await shelf({ ...FILES, ...own, ...files });
  await expect(all.works.extract(attribute, { into: 'people' })).rejects.toThrow(message);
  expect(await textsOf(all.works)).toBe(own['works/Stable']);
});

test('when any one call fails, all of it is done or none', { timeout: 120_000 }, async () => {
  await forEveryCall(async (isTurn) => {
    const root = scratch(TYPED);
    const fileSystem = intercepted((_, call, [path]) => {
      if (!path.includes('/lock.') && !/\/\.qdb(\/|$)/.test(path) && isTurn(path))
        throw systemError('ENOSPC', call, path);
    });
    const error = await using(join(root, 'works'), (one) => one.extract('Maker', { into: 'people' }), {
      fileSystem,
    }).then(
      () => undefined,
      (error) => error,
    );
    const isDone = await using(join(root, 'works'), async (one) => (await one.count('Maker=ben-roe')) === 1);
    const count = existsSync(join(root, 'people/Schema')) ? await using(join(root, 'people'), (one) => one.count()) : 0;
    expect(count, error?.message).toBe(isDone ? 2 : 0);
    expect(isDone || error !== undefined).toBe(true);
  });
});
