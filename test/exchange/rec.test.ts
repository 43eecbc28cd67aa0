import { expect, test } from 'vitest';
import { relationOf } from '../support/relations.js';
import { exported, imported } from './support.js';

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
