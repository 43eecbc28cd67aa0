import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { relationOf } from '../support/relations.js';
import { scratch } from '../support/scratch.js';
import { exported, imported, recordsIn } from './support.js';

const rec = (content, options = {}) => imported(content, { file: 'in.rec', ...options });

test('fields repeat, go on over lines, and are joined at a backslash', async () => {
  const { values, notes } = await rec(
    '# mine\nTitle: One \\\nline\nBy: Ann\nBy: Bob\nNotes:\n+ a\n+\n+  b\n\n\nTitle: Two\n',
  );
  expect(values).toEqual([{ Title: 'One line', By: ['Ann', 'Bob'], Notes: 'a\n\n b' }, { Title: 'Two' }]);
  expect(notes).toContain('1 comment line was left out');
});

test("a descriptor's rules reach the Schema, unless the records break them", async () => {
  const descriptor = '%rec: Book\n%doc: On my shelf\n%key: Id\n%mandatory: Title\n%type: Kind enum novel\n+ poems\n\n';
  expect((await rec(`${descriptor}Id: a\nTitle: A\nKind: novel\n`)).schema).toBe(
    '# Book: On my shelf\nId required unique\nTitle required\nKind choices "novel" "poems"\n',
  );
  expect((await rec(`${descriptor}Id: a\nTitle: A\n\nId: a\nKind: play\n`)).schema).toContain(
    'Id required\nTitle\nKind\n',
  );
});

test('several kinds of record are told apart, or taken one at a time', async () => {
  const content = '%rec: Book\n\nName: Trees\n\n%rec: Reader\n\nName: Ann\n';
  expect((await rec(content)).values).toEqual([
    { RecordType: 'Book', Name: 'Trees' },
    { RecordType: 'Reader', Name: 'Ann' },
  ]);
  expect((await rec(content, { table: 'Reader' })).values).toEqual([{ Name: 'Ann' }]);
});

test('a stray line is refused by number', async () => {
  await expect(rec('Title: A\nand more\n')).rejects.toThrow('in.rec:2: "and more" is not a field');
});

test('groups are written as plain fields, from which a new relation gets them back', async () => {
  const { folder } = await relationOf('By ( Name Born type integer )*', ['By:\n  Name: Ann\nBy:\n  Born: 1801']);
  const text = String(await exported(folder, 'rec'));
  expect(text).toMatch(/%type: By_Born int\n\nBy:\nBy_Name: Ann\nBy:\nBy_Born: 1801\n$/);
  expect((await rec(text)).values).toEqual([{ By: [{ Name: 'Ann' }, { Born: '1801' }] }]);
});

test.each([
  ['it has a value elsewhere', '%rec: P\n\nFax:\nFax_Home: 1a\n\nFax: 2a\n'],
  ['the longer name also stands alone', '%rec: P\n\nFax:\nFax_Home: 1a\n\nFax_Home: 2a\n'],
  ['the file is no export', 'Fax:\nFax_Home: 1a\n'],
])('an empty field is no group if %s', async (_, content) => {
  expect((await rec(content)).values[0]).toEqual({ Fax_Home: '1a' });
});

test('a Schema has the last word on what is a group, and on what is in it', async () => {
  const content = 'Fax:\nFax_Home: 1a\nFax_Work: 2a\n';
  const values = async (schema) => (await rec(content, { schema })).values;
  expect(await values('Fax ( Home ) Fax_Work')).toEqual([{ Fax: { Home: '1a' }, Fax_Work: '2a' }]);
  expect(await values('Fax Fax_Home Fax_Work')).toEqual([{ Fax_Home: '1a', Fax_Work: '2a' }]);
});

test('names that differ in case are two attributes, which a later import finds again', async () => {
  const files = { 'new.rec': 'Id: a\ntag: y\nTag: X\n' };
  const { values, notes, path, folder } = await rec('Id: a\nTag: Up\ntag: low\n', { files });
  expect(values).toEqual([{ Id: 'a', Tag: 'Up', tag2: 'low' }]);
  expect(notes).toContain('Tag and tag differ only in case');
  await importRecords(path, join(folder, 'new.rec'), { key: 'Id' });
  expect((await recordsIn(path))[0].values).toEqual({ Id: 'a', Tag: 'X', tag2: 'y' });
});

test('a Schema with one attribute for both names takes both, with a note', async () => {
  const { values, notes } = await rec('Tag: Up\ntag: low\n', { schema: 'Tag*' });
  expect(values).toEqual([{ Tag: ['Up', 'low'] }]);
  expect(notes).toContain('go into the same attribute');
});

test('any last backslash joins two lines, and a field that it swallows is said', async () => {
  const { values, notes } = await rec('Dir: D:\\\\\nBy: Ann\nTo: x\\\\ \nAt: y\n');
  expect(values).toEqual([{ Dir: 'D:\\By: Ann', To: 'x\\\\', At: 'y' }]);
  expect(notes).toContain('in.rec:2: 1 line looks like a field');
});

async function exportOf(Schema, Stable) {
  return String(await exported(join(scratch({ 'r/Schema': Schema, 'r/Stable': Stable }), 'r'), 'rec'));
}

test('numbers are exported as recutils spells them', async () => {
  const stable = '%0 V 1\nN: 017\nN: +8\nN: -09\nR: 2e2\nR: 4.\nR: 1.5E-4\nR: 12.50\n';
  expect(await exportOf('N type integer * R type real *', stable)).toBe(
    '%rec: r\n%type: N int\n%type: R real\n\nN: 17\nN: 8\nN: -9\nR: 200\nR: 4\nR: 0.00015\nR: 12.50\n',
  );
});

test('a type is declared only where recutils can hold every value in it', async () => {
  expect(await exportOf('A type integer B type integer', '%0 V 1\nA: 3000000000\nB: 1\n\n%0 V 2\nB: lost\n')).toBe(
    '%rec: r\n%type: A real\n\nA: 3000000000\nB: 1\n\nB: lost\n',
  );
});

test('attributes whose names are alike in ASCII stay apart', async () => {
  const schema = 'Maße Masse By ( Name ) By_Name';
  const text = await exportOf(schema, '%0 V 1\nMaße: a\nMasse: b\nBy:\n  Name: c\nBy_Name: d\n');
  expect(text).toContain('Masse2: a\nMasse: b\nBy:\nBy_Name: c\nBy_Name2: d\n');
  expect((await rec(text, { schema })).values).toEqual([{ Maße: 'a', Masse: 'b', By: { Name: 'c' }, By_Name: 'd' }]);
});

test('a file still fits the Schema that was inferred when its empty field was taken for a group', async () => {
  const content = 'Fax:\nFax_Home: 1a\n\nFax: 2a\nFax_Home: 3a\n';
  expect((await rec(content, { schema: 'Fax ( Value Home ) Fax_Home' })).values).toEqual([
    { Fax: { Home: '1a' } },
    { Fax: { Value: '2a' }, Fax_Home: '3a' },
  ]);
});
