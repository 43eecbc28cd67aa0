import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { scratch } from '../support/scratch.js';
import { exported, imported } from './support.js';

const CLEAN = 'Title,Year,Price\n"Café, Zoë",1839,12.5\nQuay,1901,8.25\n';
const SCHEMA = 'Title\nYear type integer\nPrice type real\n';
const VALUES = [
  { Title: 'Café, Zoë', Year: '1839', Price: '12.5' },
  { Title: 'Quay', Year: '1901', Price: '8.25' },
];
const separatedBy = (mark) => CLEAN.replace(/,(?! )/g, mark);

describe('a file as people save it gives what the clean one does', () => {
  test.each([
    ['clean', CLEAN],
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['mixed line ends', CLEAN.replace('\n', '\r\n')],
    ['no final line end', CLEAN.trimEnd()],
    ['semicolons', separatedBy(';')],
    ['semicolons and decimal commas', separatedBy(';').replaceAll('.', ',')],
    ['tabs and no quotes', separatedBy('\t').replaceAll('"', '')],
    ['bars', separatedBy('|')],
    ['a sep= line', `sep=;\n${separatedBy(';')}`],
    ['UTF-16', iconv.encode(separatedBy('\t'), 'utf-16le', { addBOM: true })],
    ['UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16be')],
    ['UTF-32', iconv.encode(CLEAN, 'utf-32le', { addBOM: true })],
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    ['Mac Roman', iconv.encode(CLEAN, 'macintosh')],
    [
      'one stray byte',
      Buffer.concat(CLEAN.split(/(é)/).map((part) => Buffer.from(part, part === 'é' ? 'latin1' : 'utf8'))),
    ],
    ['gzip', gzipSync(CLEAN)],
    ['a title', `Print room\n${CLEAN}`],
    ['a padded title and a blank row', `Print room,,\n,,\n${CLEAN}`],
    ['export details', `Exported:,2024-05-01\nBy:,registrar\n\n${CLEAN}`],
    ['comments', `# Source: a, b, c, d\n# Licence: CC0\n${CLEAN}`],
    ['names of column groups', `Object,Facts,\n${CLEAN}`],
    ['a row of units', CLEAN.replace('\n', '\n,,EUR\n')],
    ['a row of totals', `${CLEAN}Total,,20.75\n`],
    ['blank rows', `\n${CLEAN.replace('Quay', '\n  \n,,\nQuay')}\n,,\n`],
    ['the header again', CLEAN.replace('Quay', 'Title,Year,Price\nQuay')],
    ['spaces around cells', 'Title , Year, Price\n "Café, Zoë" , 1839, 12.5\nQuay, "1901", 8.25\n'],
    ['a separator after every line', CLEAN.replaceAll('\n', ',\n')],
    ['a separator after every row', CLEAN.replace(/(\d)\n/g, '$1,\n')],
    ['a code fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  ])('%s', async (_, content) => {
    const { schema, values } = await imported(content);
    expect(schema.replace(/^#.*\n/gm, '')).toBe(SCHEMA);
    expect(values).toEqual(VALUES);
  });
});

describe('code pages', () => {
  test.each([
    ['windows-1252', ['Søren Kierkegaard', 'Müller–Straße', 'Niño’s “café”', '£5 ½']],
    ['windows-1250', ['Łódź nocą', 'Dvořák v Plzni', 'Świętokrzyska']],
    ['windows-1251', ['Утро в сосновом лесу', 'Девочка с персиками', 'Грачи прилетели']],
    ['windows-1253', ['Το λιμάνι της Αθήνας', 'Η θάλασσα και το βουνό', 'Προσωπογραφία μιας γυναίκας']],
    ['shift_jis', ['京都の古い地図', '富士山と海の風景', 'これは日本の版画です', 'さくらの花がさいている']],
    ['gbk', ['清明上河图是中国的名画', '我们在北京的一个博物馆', '这是一幅山水画', '人民大会堂']],
    ['cp949', ['이것은 한국의 그림이다', '서울에 있는 박물관', '산과 바다를 그린 작품입니다']],
  ])('%s is recognised, and the guess is said', async (encoding, titles) => {
    const { values, notes } = await imported(
      iconv.encode(`Title,N\n${titles.map((title) => `${title},1\n`).join('')}`, encoding),
    );
    expect(values.map(({ Title }) => Title)).toEqual(titles);
    expect(notes).toContain('--encoding');
  });

  test('too little text to tell is refused, and the flag settles it', async () => {
    const content = iconv.encode('Title,N\n板淋鼓铰,1\n', 'gbk');
    await expect(imported(content)).rejects.toThrow('--encoding');
    expect((await imported(content, { encoding: 'gbk' })).values[0].Title).toBe('板淋鼓铰');
  });
});

describe('headings', () => {
  test('odd, repeated and empty ones become names, and survive as verbose names', async () => {
    const { schema, values } = await imported('Date created?,Note,Note,,type,2019,#\nx,a,b,c,d,e,f\n', {
      repeatedHeadings: 'apart',
    });
    expect(schema.trim().split('\n')).toEqual([
      'DateCreated verbosename "Date created?"',
      'Note',
      'Note2 verbosename "Note"',
      'Column4',
      'Type verbosename "type"',
      'Column2019 verbosename "2019"',
      'Number verbosename "#"',
    ]);
    expect(Object.values(values[0])).toEqual([...'xabcdef']);
  });

  test('a header alone makes an empty relation', async () => {
    expect(await imported('Title,Year\n')).toMatchObject({ schema: 'Title\nYear\n', values: [] });
  });

  test('a title is kept as a comment, and import says where it found the headings', async () => {
    const { schema, notes } = await imported(`Print room\n\n${CLEAN}`);
    expect(schema).toBe(`# Print room\n${SCHEMA}`);
    expect(notes).toMatch(/line 3.*--header-line/);
  });

  test('headings in two rows are joined', async () => {
    const { values } = await imported('Title,Size,\n,Height,Width\nQuay,30,40\n');
    expect(values).toEqual([{ Title: 'Quay', SizeHeight: '30', SizeWidth: '40' }]);
  });

  test('also where all is words', async () => {
    const { values } = await imported('Title,Maker,\n,Given,Family\nQuay,Ann,Roe\n');
    expect(values).toEqual([{ Title: 'Quay', MakerGiven: 'Ann', MakerFamily: 'Roe' }]);
  });

  test('a header with gaps is not taken for a title', async () => {
    expect((await imported(',Title,Year\n0,Quay,1901\n1,Dusk,1839\n')).values).toHaveLength(2);
    expect((await imported('Title,\nQuay,old\nDusk,new\n')).values).toHaveLength(2);
  });

  test.each(['#,Name,Kind', '# of prints,Name,Kind'])('%s is no comment', async (header) => {
    expect((await imported(`${header}\n1,Quay,\n2,Dusk,oil\n`)).values).toHaveLength(2);
  });

  test('a value with commas in a single column is a value, not a header', async () => {
    const { values, notes } = await imported('Name\nAnn\nVale, Bob, Jr\n"Doe, Cy"\nDi\n');
    expect(values.map(({ Name }) => Name)).toEqual(['Ann', 'Vale, Bob, Jr', 'Doe, Cy', 'Di']);
    expect(notes).toContain('each line is one cell');
    expect((await imported('Preis\n12,5\n3,25\n')).values).toEqual([{ Preis: '12.5' }, { Preis: '3.25' }]);
    await expect(imported('Name\nAnn\nBob,1839,3\nCy\nDi\n')).rejects.toThrow('in.csv:3: This row has 3 cells');
  });

  test('a file without any is pointed out, and the flag keeps its first row', async () => {
    const content = 'Quay,1901\nDusk,1839\n';
    expect((await imported(content)).notes).toContain('--header-line 0');
    expect((await imported(content, { headerLine: 0 })).values[0]).toEqual({ Column1: 'Quay', Column2: '1901' });
  });
});

describe('a first row that looks like the others is pointed out', () => {
  test.each([
    ['an empty cell', '7,Quay,,1901\n8,Dusk,3,1839\n9,Pier,4,1850\n'],
    ['a placeholder', '7,Quay,n/a,1901\n8,Dusk,3,1839\n9,Pier,4,1850\n'],
    ['an odd cell below', 'Quay,1901\nDusk,1839\nPier,lost\nMill,1850\n'],
    ['codes', 'P-7,Quay\nP-8,Dusk\nP-19,Pier\n'],
  ])('with %s', async (_, content) => {
    expect((await imported(content)).notes).toContain('--header-line 0');
  });
});

describe('columns with one heading', () => {
  const content = 'Title,Tag,Tag,Tag\nQuay,sea,,boat\nDusk,,boat,\nMill,,,\n';
  const values = [{ Title: 'Quay', Tag: ['sea', 'boat'] }, { Title: 'Dusk', Tag: ['boat'] }, { Title: 'Mill' }];

  test('are the repeats of one attribute', async () => {
    const result = await imported(content);
    expect(result).toMatchObject({ schema: 'Title\nTag*\n', values });
    expect(result.notes).toContain('--repeated-headings apart');
    expect((await imported(content, { schema: 'Title Tag*' })).values).toEqual(values);
  });

  test('update it by a key', async () => {
    const files = {
      'out/Schema': 'Title Tag*',
      'out/Stable': 'Title: Quay\nTag: sea\nTag: boat\n\nTitle: Mill\nTag: x\n',
    };
    expect(await imported(content, { files, key: 'Title' })).toMatchObject({ added: 1, changed: 1, unchanged: 1 });
  });

  test('stay apart where a Schema or a flag has each, or where each belongs to its neighbour', async () => {
    const schema = 'Title Tag Tag2 verbosename "Tag" Tag3 verbosename "Tag"';
    expect((await imported(content, { schema })).values[0]).toEqual({ Title: 'Quay', Tag: 'sea', Tag3: 'boat' });
    expect((await imported(content, { drop: ['Tag3'] })).values[0]).toEqual({ Title: 'Quay', Tag: 'sea' });
    const measures = 'Height,Unit,Weight,Unit\n3,,4,kg\n';
    expect(await imported(measures)).toMatchObject({
      values: [{ Unit2: 'kg' }],
      notes: expect.stringContaining('--repeated-headings join'),
    });
    expect((await imported(measures, { repeatedHeadings: 'join' })).values[0].Unit).toEqual(['kg']);
  });
});

describe('quotes that are text swallow no rows', () => {
  const head = ['No', 'Title', 'Place'];
  const kinds = {
    'two ditto marks': [
      ['2', 'Barn', '"'],
      ['3', 'Weir', '"'],
    ],
    'three ditto marks': [
      ['2', 'Barn', '"'],
      ['3', 'Weir', '"'],
      ['4', 'Lock', '"'],
    ],
    'ditto marks side by side': [['2', '"', '"']],
    'ditto marks in two columns': [
      ['2', 'Barn', '"'],
      ['3', '"', 'Hull'],
    ],
    'an open quote and inches': [
      ['2', '"Barn', 'York'],
      ['3', 'Weir', 'Hull'],
      ['4', 'Reel 7"', 'Ely'],
    ],
  };
  const cases = Object.keys(kinds).flatMap((kind) => [...'\t,;|'].map((separator) => [kind, separator]));

  test.each(cases)('%s between %j', async (kind, separator) => {
    const rows = [['1', 'Ford', 'Leeds'], ...kinds[kind], ['9', 'Dam', 'Bath']];
    const content = [head, ...rows].map((row) => `${row.join(separator)}\n`).join('');
    const { values, notes } = await imported(content);
    expect(values.map(Object.values)).toEqual(rows);
    expect(notes).toMatch(/in.csv:3: .*--quoting on/);
    expect((await imported(content, { quoting: 'off' })).values).toEqual(values);
  });

  test('far down a long file too', async () => {
    const rows = Array.from({ length: 30_000 }, (_, at) => `${at}\tView\t${at % 1000 > 996 ? '"' : 'Hull'}\n`);
    expect((await imported(`No\tTitle\tPlace\n${rows.join('')}`, { file: 'in.tsv' })).added).toBe(30_000);
  });

  test('a cell of several lines stays one, with a note where they could be rows', async () => {
    const address = await imported('No,Address,Kind\n1,"4 Mill Lane, Ely\nCambs, UK",shop\n');
    expect([address.added, address.notes]).toEqual([1, expect.not.stringContaining('--quoting')]);
    const lists = await imported('Name,Tags,Kind\nAnn,"a,b\nc,d",x\n');
    expect([lists.added, lists.notes]).toEqual([1, expect.stringMatching(/in.csv:2: .*--quoting off/)]);
    expect((await imported('No|Title|Year\n1|"a|5\n2|b"|6\n', { quoting: 'on' })).added).toBe(1);
  });
});

describe('cells', () => {
  test('a zero byte parts words, and padding with them is dropped', async () => {
    const { values, notes } = await imported('A,B\n"x"\0,pad\0\0\0\ny,framed\0\0glazed\n\0\0');
    expect(values).toEqual([
      { A: 'x', B: 'pad' },
      { A: 'y', B: 'framed glazed' },
    ]);
    expect(notes).toContain('in.csv:3: Zero bytes');
  });

  test('one of 200 kB, with line breaks and quotes, comes in whole', async () => {
    const text = `${'word, "and" more\n'.repeat(20_000)}end`;
    expect((await imported(`A,B\n1,"${text.replaceAll('"', '""')}"\n2,x\n`)).values).toEqual([
      { A: '1', B: text },
      { A: '2', B: 'x' },
    ]);
  });

  test('quotes that are just text stay', async () => {
    const tabs = 'Title\tSize\n"King Lear" Act I\t12" x 14"\n"Untitled\t3"x\n';
    expect((await imported(tabs, { file: 'in.tsv' })).values).toEqual([
      { Title: '"King Lear" Act I', Size: '12" x 14"' },
      { Title: '"Untitled', Size: '3"x' },
    ]);
  });

  test('many rows with such quotes are read as a few are', async () => {
    const { values } = await imported(`A\tB\n${'"Lear" I\t"two\nlines"\n'.repeat(20_000)}`, { file: 'in.tsv' });
    expect(values).toEqual(Array(20_000).fill({ A: '"Lear" I', B: 'two\nlines' }));
  });

  test("a database's backslashed quotes and a spreadsheet's protected text are read", async () => {
    expect((await imported('A,B\n"say \\"hi\\", then",="007"\n')).values).toEqual([{ A: 'say "hi", then', B: '007' }]);
  });

  test('a single column is not split at its semicolons', async () => {
    expect((await imported('Subject\nsea; boat\nsky; bird\n')).values).toEqual([
      { Subject: 'sea; boat' },
      { Subject: 'sky; bird' },
    ]);
  });

  test('a single column whose heading has a separator in it comes back from an export', async () => {
    const { path } = await imported('"Title; or name"\nQuay\n');
    expect((await imported(await exported(path, 'csv'))).values).toEqual([{ TitleOrName: 'Quay' }]);
  });

  test('a record called Total stays, since it adds nothing up', async () => {
    expect((await imported(`${CLEAN}Total,1990,5\n`)).values).toHaveLength(3);
  });

  test('several files make one relation, whatever the order of their columns', async () => {
    const folder = scratch({ 'a.csv': 'Title,Year\nQuay,1901\n', 'b.csv': 'year;Room;title\nc. 1839;4;Dusk\n' });
    const { schema, added } = await importRecords(join(folder, 'out'), join(folder, '*.csv'));
    expect({ schema, added }).toEqual({ schema: 'Title\nYear type date\nRoom type integer\n', added: 2 });
  });
});

describe('a bad file is refused by line, and leaves nothing', () => {
  test.each([
    [`${CLEAN}"two\nlines",1,2\nDusk, oil,1839,3\n`, 'in.csv:6: This row has 4 cells, but the header has 3'],
    [`${CLEAN}Dusk, oil,1839,\n`, 'in.csv:4: This row has 4 cells'],
    ['a,b\n1,2,3\n', 'in.csv:2: This row has 3 cells, but the header has 2'],
    [`${CLEAN}${'Quay,1,2\n'.repeat(40_000)}a,b,c,d\n`, 'in.csv:40004: This row has 4 cells'],
    [`${CLEAN}"Dusk,1839,3\nQuay,1,2\n`, 'in.csv:4: A quote opens a cell here and is not closed'],
    ['', 'There is nothing in it'],
    [gzipSync(CLEAN).subarray(0, 30), 'damaged or cut short'],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'Save it as XLSX'],
  ])('%#', async (content, message) => {
    const folder = scratch({ 'in.csv': content });
    await expect(importRecords(join(folder, 'out'), join(folder, 'in.csv'))).rejects.toThrow(message);
    expect(existsSync(join(folder, 'out'))).toBe(false);
  });
});

describe('text that is no table', () => {
  test.each([
    ['notes.md', '# Prints\n\nSome words.\n', 'Markdown'],
    ['pasted.txt', 'Prints\n\n| Title | Year |\n|---|--:|\n| Quay | 1839 |\n', 'Markdown'],
    ['books.bib', '% mine\n', 'BibTeX'],
    ['pasted.txt', '@book{austen1815,\n  title = {Emma},\n}\n', 'BibTeX'],
    ['pasted.txt', 'TY  - BOOK\nTI  - Emma\nER  - \n', 'RIS'],
    ['books.yaml', 'title: "Emma"\nyear: 1815\n', 'YAML'],
  ])('%s with %j is refused as %s', async (file, content, kind) => {
    await expect(imported(content, { file })).rejects.toThrow(new RegExp(`${file}: This is ${kind}.*CSV.*--format`));
  });

  test('--format overrules that, and so does a name in .csv', async () => {
    const table = 'Title,Note\nQuay,"a\n|---|---|\nb"\n';
    expect(await imported(table, { file: 'list.md', format: 'csv' })).toMatchObject({ added: 1 });
    expect(await imported(table)).toMatchObject({ added: 1 });
  });

  test('a file of no known kind is read as CSV, and import says so', async () => {
    const { notes } = await imported('Title\nQuay\n', { file: 'list.dat' });
    expect(notes).toMatch(/list.dat was read as CSV.*--format/);
  });
});
