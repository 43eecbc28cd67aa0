import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { relationOf } from '../support/relations.js';

const SCHEMA = 'Public = "not status=draft"\nTitle\nStatus\nYear type integer\nMaker ( Name Role )*\n';
const RENAMED = 'Public = "not status=draft"\nTitle\nState\nMade type integer\nArtist ( Person Role )*\n';
const rename = { Status: 'State', Year: 'Made', Maker: 'Artist', 'Maker.Name': 'Artist.Person' };
const RECORDS = [
  'Title: Year of the ox\nYear: 1840\nMaker:\n  Name: Turner\n  Role: after',
  'Title: Mill\nStatus: draft\nYear: 1850',
];

test('saved searches and Public follow a rename, and find what they found', async () => {
  const searches = (query, year, name) =>
    `# mine\nName: Year\nQuery: ${query}\nSort: -${year}\nSort: title\nColumn: ${name}\n\nName: Broken\nQuery: (Year:\n`;
  const Searches = searches(
    'year and  Year:1800..1900 Maker(name:turner Role:after) has(Name) not "Year:1"',
    'Year',
    'Maker.Name',
  );
  const { relation, folder, find } = await relationOf(SCHEMA, RECORDS, { Searches });
  expect(await find((await relation.savedSearches())[0].query)).toEqual([1]);

  expect((await relation.changeSchema(RENAMED, { rename, dryRun: true })).steps).toContain(
    'use the new names in 1 saved search',
  );
  expect(readFileSync(join(folder, 'Searches'), 'utf8')).toBe(Searches);

  await relation.changeSchema(RENAMED, { rename });
  const query = 'year and  Made:1800..1900 Artist(Person:turner Role:after) has(Artist.Person) not "Year:1"';
  expect(readFileSync(join(folder, 'Searches'), 'utf8')).toBe(searches(query, 'Made', 'Artist.Person'));
  expect(await find(query)).toEqual([1]);
  const visitor = await Relation.open(folder, { public: true });
  onTestFinished(() => visitor.close());
  expect((await visitor.keys()).toArray()).toEqual([1]);
});

test('an undo takes a rename back in the saved searches, those saved since too, and a redo makes it again', async () => {
  const Searches = '# mine\nName: Old\nQuery: Year:1840 Maker(Name:turner)\nSort: -Year\n';
  const { relation, folder, find } = await relationOf(SCHEMA, RECORDS, { Searches });
  const queries = async () => (await relation.savedSearches()).map(({ query }) => query);
  await relation.changeSchema(RENAMED, { rename });
  await relation.saveSearch({ name: 'New', query: 'State=draft' });
  const renamed = await queries();
  await relation.undo(undefined, { dryRun: true });
  expect(await queries()).toEqual(renamed);

  await relation.undo();
  expect(readFileSync(join(folder, 'Searches'), 'utf8')).toBe(`${Searches}\nName: New\nQuery: Status=draft\n`);
  expect(await find((await queries())[0])).toEqual([1]);
  await relation.redo();
  expect(await queries()).toEqual(renamed);
});

test('when two attributes swap names, Public keeps back the same records', async () => {
  const { relation } = await relationOf(SCHEMA, RECORDS);
  await relation.changeSchema(SCHEMA, { rename: { Status: 'Title', Title: 'Status' } });
  await relation.count();
  expect(relation.schema.definition.public).toBe('not Title=draft');
});
