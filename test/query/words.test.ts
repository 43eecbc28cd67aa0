import { describe, expect, test } from 'vitest';
import { relationOf, titled } from '../support/relations.js';

describe('words', () => {
  test.each([
    ['Zoë', 'zoe'],
    ['Łódź', 'lodz'],
    ['Søren', 'soren'],
    ['Straße', 'STRASSE'],
    ['Cæsar', 'caesar'],
    ['Émile'.normalize('NFD'), 'Émile'.normalize('NFC')],
    ['İstanbul', 'istanbul'],
    ['ΟΔΌΣ', 'οδος'],
    ['ﬁsh', 'fish'],
    ['Ｔｏｋｙｏ', 'tokyo'],
    ['hy\u00adphen', 'hyphen'],
    ['שָׁלוֹם', 'שלום'],
    ['O’Keeffe', "O'Keeffe"],
    ['OʼKeeffe', 'O’Keeffe'],
    ['St. Ives', 'St. Ives'],
    ["The Miller's Wife and Child", "The Miller's Wife and Child"],
  ])('%s is found as %s, and keeps its text', async (stored, query) => {
    const { relation } = await titled('other', stored);
    expect((await relation.search(query)).map((hit) => hit.record.Title)).toEqual([stored]);
  });

  test.each([
    ['Lānaʻi', 'lanai', 'lana', '"lana i"', "Lana'i"],
    ['O‘ahu', 'oahu', 'ahu', 'O‘ahu'],
    ["Qur'an", 'quran', 'qur', 'Qurʼān'],
    ['Masʻūd', 'masud', 'mas'],
    ['Sanaa', 'Sanaʻa'],
    ['Tverʹ', 'tver', 'Tverʹ'],
    ['Ilʹi︠a︡', 'ilia', 'Ilʹi︠a︡', "Il'ia"],
    ['ʿAbbās', 'abbas', 'ʿAbbās'],
    ['إبراهيم', 'ابراهيم', 'ابراهیم', 'إبراهيم'],
    ['مكتبة', 'مكتبه', 'مکتبه', 'مكتبة'],
    ['موسى', 'موسي', 'موسى'],
    ['١٨٩٠', '1890', '۱۸۹۰', '١٨٩٠', '१८९०'],
    ['부산에서', '부산', '부산에서', '부산*'],
    ['산에서', '산'],
  ])('%s is found by each way of typing it', async (stored, ...queries) => {
    const { relation, find } = await titled('other 산업', stored);
    for (const query of [...queries, `Title="${stored}"`]) {
      expect(await find(query), query).toEqual([2]);
      expect((await relation.page(query, { highlight: true })).highlights[0], query).toHaveLength(1);
    }
  });

  test('a phrase runs through a joined word, but not from the end of the value to its start', async () => {
    const { find } = await titled('Old Lānaʻi harbour', "The boat's sail");
    for (const query of ['"old lanai harbour"', '"old lana i harbour"']) expect(await find(query)).toEqual([1]);
    for (const query of ['"harbour old"', 'boats']) expect(await find(query)).toEqual([]);
  });

  test('a title sorts by its first letter, whatever marks lead it', async () => {
    const { find } = await titled('Yard', '“Night” study', '[Sketch]', 'Bay', '¡Fuego!', "'t Hof", 'ʻIolani');
    expect(await find('', { sort: ['Title'] })).toEqual([4, 5, 7, 2, 3, 6, 1]);
  });

  test('marks that spell a word are not folded', async () => {
    const { find } = await titled('काम', 'कम', 'ไก่', 'ไก', 'мой', 'мои', 'がき', 'かき');
    for (const [at, word] of ['काम', 'कम', 'ไก่', 'ไก', 'мой', 'мои', 'がき', 'かき'].entries()) {
      expect(await find(word)).toEqual([at + 1]);
    }
  });

  test('a script without spaces is found by any run of its characters', async () => {
    const { find } = await titled('京都の古い地図1890', '図地', 'コーヒーカップ');
    for (const query of ['地図', '京', '1890', '古い地図1890']) expect(await find(query)).toEqual([1]);
    expect(await find('ヒー')).toEqual([3]);
  });

  test('each number and code finds only itself', async () => {
    const codes = ['1987.12.3', '1987.3.12', 'B-7', 'B-12', 'K-7', 'b/w'];
    const { find } = await titled(...codes);
    for (const [at, code] of codes.entries()) expect(await find(code)).toEqual([at + 1]);
  });

  test('a phrase stays within one value, and runs over its line ends', async () => {
    const { find } = await relationOf('Tag* Note', [
      'Tag: grand\nTag: canal',
      'Tag: grand\nNote: canal',
      'Note: grand\n+ canal',
    ]);
    expect(await find('"grand canal"')).toEqual([3]);
  });

  test('a near spelling is within one edit, or two from eight letters', async () => {
    const { find } = await titled('venice', 'venezia', 'vneice', 'landscape', 'landskip');
    expect(await find('venise~')).toEqual([1]);
    expect(await find('venice~')).toEqual([1, 3]);
    expect(await find('lanscap~')).toEqual([]);
    expect(await find('lanscaep~')).toEqual([4]);
  });

  test('a regular expression matches whole folded words, also one made to backtrack', async () => {
    const { find } = await titled('Venice', 'Venezia', 'venices', 'Émile', `${'a'.repeat(200)}b`);
    expect(await find('/ven(ice|ezia)/')).toEqual([1, 2]);
    expect(await find('/Émi.e/')).toEqual([4]);
    expect(await find('/(a+)+/')).toEqual([]);
  });

  test('separators split at exactly their characters, and "" keeps the value whole', async () => {
    const { find } = await relationOf('Path separators ":/" Code separators ""', [
      'Path: usr/my files:x.y',
      'Code: A 1/2',
      'Code: +',
    ]);
    expect([await find('"my files"'), await find('x.y'), await find('usr/my*')]).toEqual([[1], [1], [1]]);
    expect([await find('files'), await find('x'), await find('Code:a')]).toEqual([[], [], []]);
    expect([await find('"a 1/2"'), await find('Code:"+"')]).toEqual([[2], [3]]);
  });

  test('punctuation alone is skipped, and a word before a colon is a word', async () => {
    const { find } = await titled('Verso: sketch', 'recto');
    expect([await find('verso - (?) sketch'), await find('Verso: sketch')]).toEqual([[1], [1]]);
  });
});

describe('values', () => {
  test('a number finds equal numbers, not parts of others; a mistyped one is found by its words', async () => {
    const { find } = await relationOf('N type integer R type real', [
      'N: 010',
      'R: 10.0',
      'R: 10.5',
      'N: -10',
      'N: 10 or so',
      'R: 2,5',
    ]);
    expect(await find('10')).toEqual([1, 2, 5]);
    expect(await find('N:-10')).toEqual([4]);
    expect(await find('R:10.*')).toEqual([2, 3]);
    expect([await find('R:25'), await find('R:2..3'), await find('2,5')]).toEqual([[], [], [6]]);
    expect([await find('R>10'), await find('R>=10'), await find('N<10'), await find('N=10')]).toEqual([
      [3],
      [2, 3],
      [4],
      [1],
    ]);
  });

  test('whole numbers are exact at any size', async () => {
    const { find, relation } = await relationOf('N type integer', ['N: 9007199254740993', 'N: 9007199254740992']);
    expect([await find('N:9007199254740993'), await find('N<9007199254740993')]).toEqual([[1], [2]]);
    expect(await find('*', { sort: ['N'] })).toEqual([2, 1]);
    expect((await relation.get(1)).record.N).toBe(9007199254740993n);
  });

  test('dates match where they overlap the range, and keep their text', async () => {
    const dates = ['ca. 1890', '1890s', '1885/1895', 'n.d.', '1923-05', '0000:00:00 00:00:00', '2020:12:31 22:30:00'];
    const { find, relation, warnings } = await relationOf(
      'Made type date',
      dates.map((date) => `Made: ${date}`),
    );
    expect([await find('1880..1899'), await find('Made:1893'), await find('1923')]).toEqual([[1, 2, 3], [2, 3], [5]]);
    expect([await find('Made>1890'), await find('Made<1890'), await find('Made:1970')]).toEqual([
      [2, 3, 5, 7],
      [3],
      [],
    ]);
    expect([await find('Made:2020-12-31'), await find('Made=1923'), await find('Made="May 1923"')]).toEqual([
      [7],
      [],
      [5],
    ]);
    expect((await relation.search()).map((hit) => hit.record.Made)).toEqual(dates);
    expect(warnings).toEqual([]);
  });

  test('a query may use relative dates', async () => {
    const year = new Date().getFullYear();
    const { find } = await relationOf('Sold type date', [`Sold: ${year - 3}`, `Sold: ${year + 3}`]);
    expect([await find('Sold>"last month"'), await find('Sold:..today')]).toEqual([[2], [1]]);
  });

  test('a range of strings is of words in natural order', async () => {
    const { find } = await relationOf('Box separators "" Name', [
      'Box: MS/2\nName: Ann Vale',
      'Box: MS/10\nName: Émile',
      'Box: MS/100',
    ]);
    expect([await find('Box:MS/2..MS/10'), await find('Name:b..f')]).toEqual([[1, 2], [2]]);
  });

  test('an alias, a short name and a group all name attributes, in any case', async () => {
    const { find } = await relationOf('Maker ( Name alias who Role )* Owner ( Name ) Tag*', [
      'maker:\n WHO: Vale\n Role: after\nMaker:\n Name: Cox\n Role: artist\nTag: sea boat',
      'Owner:\n Name: Vale\nTag: sea\nTag: boat',
    ]);
    expect([await find('who:vale'), await find('name:vale'), await find('MAKER:after')]).toEqual([[1], [1, 2], [1]]);
    expect([await find('Maker(Name:vale Role:artist)'), await find('Maker(Name:cox Role:artist)')]).toEqual([[], [1]]);
    expect([await find('Tag:(sea boat)'), await find('Tag(sea boat)')]).toEqual([[1, 2], [1]]);
  });

  test('an excluded attribute is read but not searched', async () => {
    const { find, relation } = await relationOf('Title Note exclude', ['Title: a\nNote: secret']);
    expect(await find('secret')).toEqual([]);
    expect((await relation.get(1)).record.Note).toBe('secret');
  });
});

test.each([
  ['Titel:x', 'Unknown attribute "Titel". Did you mean "Title"? To search for the text, quote it.\nTitel:x\n^^^^^'],
  ['sea (boat', 'sea (boat\n    ^'],
  ['Note:x', 'Note is not indexed: the Schema says "exclude"'],
  ['Year:1800..soon', 'Year holds numbers, such as 1839 or 2.5, but this is "soon".\nYear:1800..soon\n           ^^^^'],
  ['Year:1850..1800', 'This range runs backwards'],
  ['Maker(Title:x)', 'Title is not in Maker'],
  ['Maker(color(red))', 'Move it out of the brackets'],
  ['/(a/', 'This regular expression cannot be used'],
  ['sea *ice', 'Write /.*ice/ for an ending, or quote the text to search for it.\nsea *ice\n    ^'],
  ['Title:*été', '"*" works only at the end of a word'],
  [
    'Title=fru*',
    'Write Title:fru* for the start of a word, or quote a value that ends in "*".\nTitle=fru*\n         ^',
  ],
  ['Title!=*', '"!=" compares whole values'],
  ['Made:25/12/1839', 'the month comes first. Write it as 12/25/1839 or 1839-12-25.'],
  ['Made=25.12.1839', 'the month comes first'],
])('%s is an error with its place, not an empty result', async (query, message) => {
  const schema = 'Title Note exclude Year type integer Made type date Maker ( Name )';
  const { relation } = await relationOf(schema, ['Title: x']);
  await expect(relation.search(query)).rejects.toMatchObject({
    code: 'query',
    message: expect.stringContaining(message),
  });
});

test('the ways out of a misplaced star or a swapped date find the records', async () => {
  const { find } = await relationOf('DateOrder = "dmy" Title Made type date', [
    'Title: Venice\nMade: 1839-12-25',
    'Title: A*\nMade: 12/25/1839',
    'Title: *ice, *1839',
  ]);
  await expect(find('Made:12/25/1839')).rejects.toThrow('the day comes first. Write it as 25/12/1839');
  expect([await find('Made:25/12/1839'), await find('Made:"12/25/1839"'), await find('12/25/1839')]).toEqual([
    [1],
    [2],
    [2],
  ]);
  expect([await find('/.*ice/'), await find('"*ice"'), await find('Title="A*"')]).toEqual([[1, 3], [3], [2]]);
  expect([await find('Title:*1839'), await find('*ice 1839*')]).toEqual([[3], [3]]);
});

test('in a large dictionary every word is found, also among many that begin alike', async () => {
  const words = Array.from({ length: 3000 }, (_, at) =>
    at % 2 ? `thesamelongbeginning${at}` : `w${at}${'é地'[(at % 4) >> 1]}`,
  );
  const { find } = await relationOf(
    'Code separators ""',
    words.map((word) => `Code: ${word}`),
  );
  for (const [at, word] of words.entries()) expect(await find(word)).toEqual([at + 1]);
  expect([(await find('thesamelongbeg*')).length, await find('a'), await find('zz')]).toEqual([1500, [], []]);
});

describe('other ways to write a comparison', () => {
  const years = () =>
    relationOf('Title Year type integer', ['Year: 1799', 'Year: 1835', 'Year: 1850\nTitle: <none>', 'Year: 1800-1850']);

  test.each([
    ['Year:1800-1850', [2, 3, 4]],
    ['Year:1800–1849', [2]],
    ['Year:1830s', [2]],
    ['Year=>1835', [2, 3]],
    ['Year =< 1835', [1, 2]],
    ['Year<>1835', [1, 3, 4]],
    ['Title=<none>', [3]],
  ])('%s finds %j', async (query, ids) => {
    expect(await (await years()).find(query)).toEqual(ids);
  });

  test.each(['#1..3', '#1,#2'])('%s is an error, not an empty result', async (query) => {
    await expect((await years()).find(query)).rejects.toThrow('as in #1 or #2');
  });
});
