import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { run, scratch, writeFiles } from '../support/scratch.js';
import { catalog, edited, editorFor, SCHEMA, STABLE } from './catalog.js';
import { span, startEditor, uriOf } from './editor.js';

const brief = (marks) => marks.map(({ range, severity, message }) => [range.start.line, severity, message]);
const picture = () =>
  sharp({ create: { width: 40, height: 30, channels: 3, background: 'red' } })
    .png()
    .toBuffer();

/** Opens a Stable with this text after its records. `|` is the cursor. */
async function typing(text, files = {}, options?) {
  const path = catalog(files);
  const whole = `${STABLE}\n${text}`;
  const above = whole.slice(0, whole.indexOf('|')).split('\n');
  const editor = await editorFor(options);
  const stable = editor.open(path('Stable'), whole.replace('|', ''));
  const [line, character] = [above.length - 1, above.at(-1).length];
  const applied = (edit) => edited(whole.replace('|', ''), edit).slice(STABLE.length + 1);
  return { path, editor, stable, line, applied, here: (what) => stable.at(what, line, character) };
}

describe('marks', () => {
  test('come and go with unsaved edits, counted in UTF-16, and nothing is written', async () => {
    const path = catalog();
    const stable = (await editorFor()).open(path('Stable'), STABLE.replaceAll('\n', '\r\n'));
    expect(await stable.marks()).toEqual([]);
    stable.change({ range: span(2, 17), text: '\r\n🌊' });
    expect(await stable.marks()).toMatchObject([
      { range: span(3, 0, 3, 10), message: expect.stringContaining('"🌊 at Dusk"') },
    ]);
    stable.change({ range: span(2, 99, 3, 2), text: '' });
    expect(await stable.marks()).toEqual([]);
    stable.change({ text: 'Number: 1\n%0 V 5\nTitle: x\n' });
    expect(brief(await stable.marks())).toEqual([
      [0, 1, 'Title is required'],
      [0, 4, 'This record has no "%0" line, and goes by 6 for now'],
    ]);
    expect(readdirSync(path())).toEqual(['Schema', 'Stable']);
  });

  test('a file whose lines end in a carriage return alone', async () => {
    const stable = (await editorFor()).open(catalog()('Stable'), STABLE.replaceAll('\n', '\r'));
    stable.change({ range: span(3, 0), text: 'Titel: x\r' });
    expect(brief(await stable.marks())).toEqual([[3, 1, 'Unknown attribute "Titel". Did you mean "Title"?']]);
  });

  test('a change by a command shows, and says when the record is then edited here too', async () => {
    const path = catalog();
    const stable = (await editorFor()).open(path('Stable'));
    expect(await stable.marks()).toEqual([]);
    expect(run('qdb', ['set', path(), 'Number=A3', 'Title=Coast']).status).toBe(0);
    const marks = await stable.marks(({ length }) => length > 0);
    expect(brief(marks)).toEqual([[19, 3, expect.stringContaining('a pending change in Changes/3')]]);
    expect((await stable.at('definition', 19, 0)).uri).toBe(uriOf(path('Changes/3')));
    stable.change({ range: span(21, 7), text: 'A ' });
    expect(brief(await stable.marks())).toEqual([[19, 2, expect.stringContaining('also edited here')]]);
  });

  test('a record keeps the number that a write has kept for it', async () => {
    const path = catalog({ 'works/Stable': `${STABLE}\nNumber: A4\nTitle: Loose\n` });
    expect(run('qdb', ['set', path(), 'Number=A4', 'Subject=x']).status).toBe(0);
    const marks = await (await editorFor()).open(path('Stable')).marks();
    expect(brief(marks)).toEqual([[24, 3, expect.stringContaining('Changes/4')]]);
  });

  test('follow a saved Schema, a file that arrives, and an unsaved key in a linked relation', async () => {
    const { path, editor, stable, line } = await typing('%0 V 4\nTitle: x\n|Room: 4\nImage: a.png\nMaker: new\n');
    const linesOnce = async (count) =>
      (await stable.marks(({ length }) => length === count)).map(({ range }) => range.start.line - line);
    expect(await linesOnce(3)).toEqual([0, 1, 2]);
    writeFileSync(path('Schema'), `${SCHEMA}Room (`);
    expect((await stable.marks(({ length }) => length === 1))[0].message).toMatch(/^Nothing is checked\. .*Schema:11/);
    writeFileSync(path('Schema'), `${SCHEMA}Room\n`);
    expect(await linesOnce(2)).toEqual([1, 2]);
    writeFileSync(path('a.png'), '');
    expect(await linesOnce(1)).toEqual([2]);
    const people = editor.open(path('../people/Stable'));
    people.change({ range: span(1, 6, 1, 9), text: 'new' });
    expect(await linesOnce(0)).toEqual([]);
    people.close();
    expect(await linesOnce(1)).toEqual([2]);
  });

  test('of very many, those near the edit are shown, and the rest are counted', async () => {
    const stable = (await editorFor()).open(catalog()('Stable'), 'stray\n\n'.repeat(3000));
    stable.change({ range: span(5998, 0), text: 'last ' });
    const marks = await stable.marks();
    expect(marks).toHaveLength(1001);
    expect(marks.at(-2).message).toContain('"last stray"');
    expect(marks.at(-1).message).toContain('Not shown: 2,000 marks');
  });

  test("a draft of qedit finds its relation, and is held to a draft's rules", async () => {
    const path = catalog();
    const kept = join(scratch(), 'kept.qdb-draft');
    const env = { VISUAL: `sh -c 'cp "$1" "$KEPT"' --`, KEPT: kept, XDG_STATE_HOME: scratch() };
    expect(run('qedit', ['e', path(), 'Number=A3'], { env }).status).toBe(0);
    const draft = (await editorFor()).open(kept);
    expect(await draft.marks()).toEqual([]);
    draft.change({
      range: span(6, 0),
      text: 'Made: today\nPart: B\n\nStatus: on show\n%0 V\nNumber: A1\nTitle: x\n%0 V\nNumber: B\nTitle: y\n',
    });
    expect(brief(await draft.marks())).toEqual([
      [9, 1, expect.stringContaining('These lines belong to no record')],
      [11, 1, 'Number must be unique, but record 1 also has "A1"'],
    ]);
    expect((await draft.at('hover', 6, 8)).contents.value).toMatch(/Will be stored as \d{4}-\d\d-\d\d/);
  });

  test("a file that is not qdb's gets no answer, and a Stable without a Schema says so", async () => {
    const folder = scratch();
    const editor = await startEditor();
    expect(await editor.open(join(folder, 'notes'), 'x').at('hover', 0, 0)).toBeNull();
    const stable = editor.open(join(folder, 'Stable'), 'Title: x\n');
    expect((await stable.marks())[0].message).toContain('has no Schema');
    for (const what of ['hover', 'completion', 'definition']) expect(await stable.at(what, 0, 1)).toBeNull();
    writeFiles(folder, { Schema: 'Title type integer' });
    await stable.marks((marks) => marks.some(({ message }) => message.includes('a whole number')));
    expect(await editor.quit()).toBe(0);
  });
});

test.each([
  ['a misspelt attribute', '%0 V 4\n|Titel : x\n', ['%0 V 4\nTitle : x\n']],
  ['one in a group', '%0 V 4\nTitle: x\nLoan:\n  |Yaer: 1\n', ['%0 V 4\nTitle: x\nLoan:\n  Year: 1\n']],
  ['a near choice', '%0 V 4\nTitle: x\nStatus: |in stor\n', ['%0 V 4\nTitle: x\nStatus: in store\n']],
  ['a title in place of a key', '%0 V 4\nTitle: x\nMaker: |Anna Vale\n', ['%0 V 4\nTitle: x\nMaker: vale\n']],
  ['a missing %0 line', '|Number: A4\nTitle: x\n', ['%0 V 4\nNumber: A4\nTitle: x\n']],
  ['a taken number', '|%0 V 2\nTitle: x\n', ['%0 V 4\nTitle: x\n']],
  ['two records run together', '%0 V 4\nTitle: x\n|Title: y\n', ['%0 V 4\nTitle: x\n\n%0 V 5\nTitle: y\n']],
  [
    'a cut record',
    '%0 V 4\nTitle: x\n\n# kept\n\n|Made: 1900\n',
    ['%0 V 4\nTitle: x\n# kept\nMade: 1900\n', '%0 V 4\nTitle: x\n\n# kept\n\n%0 V 5\nMade: 1900\n'],
  ],
  ['nothing where all is well', '%0 V 4\n|Title: x\n', []],
])('quick fixes: %s', async (_, text, expected) => {
  const { stable, line, applied } = await typing(text);
  const actions = await stable.ask('codeAction', { range: span(line, 0), context: { diagnostics: [] } });
  expect(actions.map(({ edit }) => applied(edit.changes[stable.uri][0]))).toEqual(expected);
});

test.each([
  [
    'names that the record lacks',
    '%0 V 4\nTitle: x\nSubject: y\n|\nMade: 1900\n',
    'Number Maker Part Status Loan Subject Image',
  ],
  ["a group's names", '%0 V 4\nLoan:\n  Year: 1\nLoan:\n  Borrower: x\n  Y|', 'Year'],
  ['choices', 'Status: |', 'on show in store'],
  ['values, commonest first, without the one being typed', 'Subject: s|', 'shore sea sky'],
  ['values without accents', 'Subject: cafe|', 'Café'],
  ['links, commonest first', 'Maker: |', 'Ánna Vale Bob Orr'],
  ['folders', 'Image: |', 'scans/'],
  ['files', 'Image: scans/m|', 'scans/Mill.png'],
])('completions: %s', async (_, text, expected) => {
  const { here } = await typing(text, { 'works/scans/Mill.png': '', 'works/scans/sea.png': '' });
  expect((await here('completion')).items.map(({ label }) => label).join(' ')).toBe(expected);
});

test.each([
  ['Tit|', 'Title', 'Title: '],
  ['Tit|el: x', 'Title', 'Title: x'],
  ['Maker: vale an|\n', 'Ánna Vale', 'Maker: vale\n'],
  ['Status:|', 'in store', 'Status: in store'],
  ['Subject: two\n+ lines\nSubject: tw|\n', 'two lines', 'Subject: two\n+ lines\nSubject: two\n+ lines\n'],
  ['|', '%0 V 4', '%0 V 4'],
])('completing %j with %j', async (text, label, expected) => {
  const { here, applied } = await typing(text);
  expect(applied((await here('completion')).items.find((item) => item.label === label).textEdit)).toBe(expected);
});

describe('hovers', () => {
  test.each([
    ['Made: |1890s', 'Read as 1890-01-01 to 1899-12-31'],
    ['Made: |5/7/1839', 'Read as 1839-05-07'],
    ['Made: |1839-05-07 14:30', 'Read as 1839-05-07 14:30:00 to 1839-05-07 14:30:59'],
    ['Made: |before 1900', 'Read as 1899-12-31 or earlier'],
    ['Made: |n.d.', 'Read as having no date'],
    ['Maker: |orr', 'Bob Orr (people, record 1)\n\nCode: orr\nName: Bob Orr'],
    ['Sta|tus: x', 'Status: string\none of: on show, in store'],
  ])('%s', async (text, expected) => {
    const capabilities = { textDocument: { hover: { contentFormat: ['plaintext'] } } };
    const { here } = await typing(text, {}, { capabilities });
    expect((await here('hover')).contents).toEqual({ kind: 'plaintext', value: expected });
  });

  test("a record's text stays text", async () => {
    const lines = 'Code: orr\nName: [x](y) <b>\n````\n![a](b)';
    const { here } = await typing('Maker: |orr', { 'people/Stable': `%0 V 1\n${lines}\n` });
    const fence = '`'.repeat(5);
    expect((await here('hover')).contents.value).toBe(
      `${fence}text\n[x](y) <b> (people, record 1)\n\n${lines}\n${fence}`,
    );
  });

  test('a picture, by its file or as data; and why one cannot be read', async () => {
    const files = { 'works/a) b.png': await picture(), 'works/bad.png': 'not one' };
    const hover = async (name, options?) =>
      (await (await typing(`Image: |${name}`, files, options)).here('hover')).contents.value;
    expect(await hover('a) b.png')).toMatch(
      /^!\[picture\]\(file:[^ )]*a%29%20b\.png\)\n\n```text\na\) b\.png, 40 × 30 pixels/,
    );
    expect(await hover('a) b.png', { initializationOptions: { inlinePictures: true } })).toContain(
      '(data:image/webp;base64,UklGR',
    );
    expect(await hover('bad.png')).toMatch(/^```text\n.*bad\.png/);
  });
});

test('definitions, references, symbols and folds', async () => {
  const path = catalog({ 'works/Additions/7': '%0 V 7\nTitle: New\nMaker: VALE\n' });
  const editor = await editorFor();
  const stable = editor.open(path('Stable'));
  expect(await stable.at('definition', 3, 8)).toEqual({
    uri: uriOf(path('../people/Stable')),
    range: span(4, 0, 4, 6),
  });
  expect(await stable.at('definition', 15, 3)).toEqual({ uri: uriOf(path('Schema')), range: span(7, 16, 7, 20) });
  expect(await stable.at('references', 2, 0)).toEqual([{ uri: stable.uri, range: span(11, 0, 11, 8) }]);
  const toVale = await editor.open(path('../people/Stable')).at('references', 6, 0);
  expect(toVale.map(({ uri, range }) => [uri, range.start.line])).toEqual([
    [stable.uri, 3],
    [stable.uri, 12],
    [uriOf(path('Additions/7')), 2],
  ]);
  expect(await stable.at('references', 3, 8)).toEqual(toVale);
  expect((await stable.ask('documentSymbol')).map(({ name }) => name)).toEqual(['Harbour 🌊 at Dusk', 'Mill', 'Shore']);
  expect((await stable.ask('documentSymbol'))[0].location.range).toEqual(span(0, 0, 6, 13));
  const folds = await stable.ask('foldingRange');
  expect(folds.map(({ startLine, endLine }) => `${startLine}-${endLine}`)).toEqual(['0-6', '8-17', '19-22']);
});

/** Each token as its text and the number of its colour. */
function coloured(text, { data }) {
  const lines = text.split('\n');
  const tokens = [];
  for (let at = 0, line = 0, start = 0; at < data.length; at += 5) {
    [line, start] = [line + data[at], data[at] > 0 ? data[at + 1] : start + data[at + 1]];
    tokens.push(`${lines[line].slice(start, start + data[at + 2])}=${data[at + 3]}`);
  }
  return tokens.join(' ');
}

test('colours', async () => {
  const text = '%0 V 1\r\n# 🌊\r\nTitle: x\r\n+ y\r\nLoan:\r\n  Year: 1999\r\nOdd: 1\r\n%0 I 2\r\nTitle: z\r\n';
  const stable = (await editorFor()).open(catalog()('Stable'), text);
  expect(coloured(text, await stable.ask('semanticTokens/full'))).toBe(
    '%0 V 1=0 # 🌊=1 Title=2 +=8 Loan=3 Year=2 1999=4 %0 I 2=0 Title: z=1',
  );
  expect(coloured(text, await stable.ask('semanticTokens/range', { range: span(4, 0, 5, 0) }))).toBe(
    'Loan=3 Year=2 1999=4',
  );
});

test('a Schema has marks, completions, an outline and colours', async () => {
  const path = catalog();
  const schema = (await editorFor()).open(path('Schema'));
  expect(await schema.marks()).toEqual([]);
  expect((await schema.ask('documentSymbol')).map(({ name }) => name).slice(6, 9)).toEqual([
    'Loan',
    'Borrower',
    'Year',
  ]);
  expect((await schema.at('completion', 5, 10)).map(({ label }) => label)).toContain('integer');
  expect((await schema.at('completion', 1, 7)).map(({ label }) => label)).toContain('unique');
  const someColours = await schema.ask('semanticTokens/range', { range: span(0, 0, 1, 0) });
  expect(coloured(readFileSync(path('Schema'), 'utf8'), someColours)).toBe('# Works=1 Number=2 unique=0');
  schema.change({ range: span(3, 17), text: 'x' });
  expect(await schema.marks()).toMatchObject([
    { range: span(3, 0, 3, 5), message: expect.stringContaining('"xpeople", which is not there') },
  ]);
  schema.change({ range: span(5, 10, 5, 14), text: 'daet' });
  expect(await schema.marks()).toMatchObject([
    { range: span(5, 10, 5, 14), message: expect.stringContaining('Did you mean "date"?') },
  ]);
});
