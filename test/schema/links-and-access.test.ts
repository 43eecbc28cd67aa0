import { expect, test } from 'vitest';
import { withType } from '../../src/schema/edit-schema.js';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { printSchema } from '../../src/schema/print-schema.js';

const TEXT = `Public = "not Status=draft"
Number unique
Title role "title"
Maker type link "people" by "Code" *
PartOf type link "." by "Number" role "parent"
Donor access "private" ( Name Address )*
Deed type file
Status
`;

test('links, roles, files and access are read, and printed back', () => {
  const schema = parseSchema(TEXT);
  expect(schema.definition.public).toBe('not Status=draft');
  expect(schema.find('Maker')[0]).toMatchObject({ type: 'link', link: { relation: 'people', key: 'Code' } });
  expect(schema.all.flatMap(({ role }) => role ?? [])).toEqual(['title', 'parent']);
  expect(schema.all.filter((one) => one.private).map(({ path }) => path)).toEqual([
    'Donor',
    'Donor.Name',
    'Donor.Address',
  ]);
  expect({ ...parseSchema(printSchema(schema.definition)).definition, text: TEXT }).toEqual(schema.definition);
});

test('the new words are still names of attributes', () => {
  const names = ['Public', 'Note', 'role', 'Deed', 'file', 'Web', 'link', 'by', 'access'];
  expect(parseSchema(names.join(' ')).all.map(({ name }) => name)).toEqual(names);
});

test('"Note private" is two attributes, with a warning', () => {
  const { all, definition } = parseSchema('Title\nNote private');
  expect(all).toHaveLength(3);
  expect(definition.slips).toEqual([{ line: 2, message: expect.stringContaining('Note access "private"') }]);
  expect(parseSchema('Note\nprivate').definition.slips).toBeUndefined();
});

test.each([
  ['Maker type link', 'A link needs a relation'],
  ['Maker type link "people"', 'the unique attribute that is its key'],
  ['Maker link "people" by "Code"', 'A link is written'],
  ['Maker by "Code"', 'Only a link has a key'],
  ['No Part type link "." by "No"', 'No is not marked "unique"'],
  ['Part type link "other" by "No" role "parent"', 'A parent is a link to this relation'],
  ['Title role "titel"', 'Did you mean "title"?'],
  ['A role "title" B role "title"', 'A already has the role'],
  ['Note access "secret"', 'The only access is "private"'],
  ['Public = "(Status=open" Status', 'Public is not a query'],
])('%s is refused', (text, message) => {
  expect(() => parseSchema(text)).toThrow(message);
});

test('a type is changed to a link and back', () => {
  const linked = withType(parseSchema('Maker*'), 'Maker', 'link "people" by "Code"');
  expect(linked).toBe('Maker type link "people" by "Code"*');
  expect(withType(parseSchema(linked), 'Maker', 'string')).toBe('Maker type string*');
});
