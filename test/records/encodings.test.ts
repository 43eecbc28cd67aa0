import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { opened, textOf, valuesById } from '../store/support.js';
import { scratch } from '../support/scratch.js';

const SCHEMA = '# Für alle\nTitle\nGröße\nMaker (\n  Name\n)\n';
const STABLE = '%0 V 1\nTitle: Café “Zoë” €5\n+ next\nMaker:\n  Name: Søren\n\n%0 V 2\nGröße: large\n';
const ADDITION = '%0 V 3\nTitle: Crème\n';
const RECORDS = {
  1: { Title: 'Café “Zoë” €5\nnext', Maker: { Name: 'Søren' } },
  2: { Größe: 'large' },
  3: { Title: 'Crème' },
};

const same = (text) => text;
const marked = (text) => `\ufeff${text}`;
const crlf = (text) => text.replaceAll('\n', '\r\n');
const cr = (text) => text.replaceAll('\n', '\r');
const as = (encoding, form) => (text) => iconv.encode(form(text), encoding);

describe.each([
  ['a byte-order mark', marked, marked],
  ['CRLF', crlf, crlf],
  ['carriage returns alone', cr, cr],
  ['no final newline', (text) => text.trimEnd(), same],
  ['UTF-16 as Notepad saves it', as('utf16le', (text) => marked(crlf(text))), crlf],
  ['big-endian UTF-16', as('utf16be', marked), same],
  ['UTF-16 without a mark', as('utf16le', same), same],
  ['Windows-1252', as('win1252', crlf), crlf],
])('files with %s', (name, saved, written) => {
  const made = () => opened(scratch({ Schema: saved(SCHEMA), Stable: saved(STABLE), 'Additions/3': saved(ADDITION) }));

  test('are read and searched as the plain ones are, with a warning only for a guess', async () => {
    const { relation, warnings } = await made();
    expect(await valuesById(relation)).toEqual(RECORDS);
    expect((await relation.keys('zoe or creme or Größe:large')).toArray().sort()).toEqual([1, 2, 3]);
    expect(await relation.check()).toEqual([]);
    expect(warnings).toEqual(name === 'Windows-1252' ? [expect.stringMatching(/Stable is not UTF-8/)] : []);
  });

  test('are written as UTF-8, with the line ends that they had', async () => {
    const { relation } = await made();
    await relation.change(1, { Maker: { Name: '北斎' } });
    await relation.stabilize();
    expect(textOf(relation.folder)).toBe(written(`${STABLE.replace('Søren', '北斎')}\n${ADDITION}`));
  });
});

const latin1 = (text) => Buffer.from(text, 'latin1');

test.each([
  ['a line in Windows-1252 among UTF-8', latin1('Title: caf\xe9\n\nTitle: caf\xc3\xa9\n'), ['café', 'café']],
  ['a mark before a line in Windows-1252', latin1('\xef\xbb\xbfTitle: caf\xe9\n'), ['café']],
  ['a mark within a line in Windows-1252', latin1('Title: \xef\xbb\xbfcaf\xe9\n'), ['\ufeffcafé']],
  ['marks left by joining files', '\ufeff\ufeff%0 V 1\nTitle: a\n\ufeff%0 V 2\nTitle: b\n', ['a', 'b']],
  ['a NUL as the second byte', '#\0\n%0 V 1\nTitle: a\n', ['a']],
  ['zeros that a crash left at the start', `${'\0'.repeat(999)}\n%0 V 1\nTitle: a\n`, ['a']],
  ['a line feed added to carriage returns', '%0 V 1\rTitle: a\r\r%0 V 2\rTitle: b\r\rTitle: c\n\n', ['a', 'b', 'c']],
  ['a stray return in the only line', 'Title: a\rb\n', ['a\rb']],
  ['line ends converted twice', 'Title: a\r\r\n+ b\r\r\n', ['a\nb']],
  ['UTF-16 with an odd byte at its end', Buffer.concat([as('utf16le', marked)('Title: a'), latin1('b')]), ['ab']],
  ['more returns in a value than lines in its file', '%0 V 1\nTitle: a\rb\rc\rd\re\rf\rg\n', ['a\rb\rc\rd\re\rf\rg']],
  ['more zeros in a value than lines in its file', `%0 V 1\nTitle: ${'a\0'.repeat(20)}\n`, ['a\0'.repeat(20)]],
  [
    'UTF-16 added to UTF-8',
    Buffer.concat([latin1('Title: a\n\n'), as('utf16le', crlf)('Title: from a shell\n')]),
    ['a'],
  ],
  ...['utf16le', 'utf16be'].flatMap((encoding) => [
    [
      `UTF-8 added to ${encoding}`,
      Buffer.concat([as(encoding, marked)('Title: a\n\n'), Buffer.from('Title: مرحبا\n')]),
      ['a', 'مرحبا'],
    ],
    [
      `UTF-8 added to an open line of ${encoding}`,
      Buffer.concat([as(encoding, marked)('Title: a'), Buffer.from('\n\nTitle: b\n')]),
      ['a', 'b'],
    ],
    [`${encoding} that ends in bytes like line feeds`, as(encoding, marked)('Title: ›ਪੰਜਾਬ上'), ['›ਪੰਜਾਬ上']],
  ]),
])('%s spoils nothing, before a write or after', async (_, Stable, titles) => {
  const { relation } = await opened(scratch({ Schema: SCHEMA, Stable }));
  const found = async () => (await relation.search()).flatMap(({ values }) => values.Title ?? []);
  expect(await found()).toEqual(titles);
  await relation.add({ Größe: 'small' });
  await relation.stabilize();
  expect(await found()).toEqual(titles);
});

test('saving Stable in another encoding is no edit, and so no clash with a waiting change', async () => {
  const first = await opened(scratch({ Schema: SCHEMA, Stable: STABLE }));
  await first.relation.change(1, { Title: 'New' });
  const change = readFileSync(join(first.relation.folder, 'Changes/1'));
  const { relation } = await opened(
    scratch({ Schema: SCHEMA, Stable: as('win1252', crlf)(STABLE), 'Changes/1': change }),
  );
  expect(await relation.check()).toEqual([]);
});

test('a change keeps a value that is full of carriage returns', async () => {
  const Title = 'line\r'.repeat(12).trim();
  const { relation } = await opened(
    scratch({ Schema: SCHEMA, Stable: `${'#\n'.repeat(20)}\n%0 V 1\nTitle: ${Title}\n` }),
  );
  await relation.change(1, { Größe: 'small' });
  await relation.stabilize();
  expect(await valuesById(relation)).toEqual({ 1: { Title, Größe: 'small' } });
});

test('UTF-16 that is added to UTF-8 is reported as that', async () => {
  const Stable = Buffer.concat([latin1('Title: a\n\n'), as('utf16le', same)('Title: b')]);
  const { relation } = await opened(scratch({ Schema: SCHEMA, Stable }));
  expect(await relation.check()).toMatchObject([{ line: 3, message: expect.stringMatching(/^"Title: b" .* UTF-16/) }]);
});
