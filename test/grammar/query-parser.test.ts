import { describe, expect, test } from 'vitest';
import { GrammarError } from '../../grammar/errors.js';
import { parseQuery } from '../../grammar/query.js';
import { QueryParser } from '../../grammar/query-parser.js';
import { parse, sketch } from './sketch.js';

const reads = (cases) => test.each(cases)('%s', (text, tree) => expect(sketch(parse(text))).toBe(tree));

function mistake(text) {
  try {
    return { tree: sketch(parse(text)) };
  } catch (error) {
    if (!(error instanceof GrammarError)) throw error;
    const marked = `${text.slice(0, error.start)}«${text.slice(error.start, error.end)}»${text.slice(error.end)}`;
    return { marked, message: error.message };
  }
}

test("the grammar passes Chevrotain's own checks", () => {
  expect(() => new QueryParser(true)).not.toThrow();
});

describe('words and values', () =>
  reads([
    ['', 'all'],
    [' * ', 'all'],
    ['venice', '‹venice›'],
    ['"grand canal"', '‹grand canal›'],
    ['"24\\" \\\\ C:\\x"', '‹24" \\ C:\\x›'],
    ['ven*', 'prefix‹ven›'],
    ['"grand can"*', 'prefix‹grand can›'],
    ['venise~', 'near‹venise›'],
    ['/ven(ice|ezia)/', 'regex‹ven(ice|ezia)›'],
    ['(/a\\/b c/i) -/.*/', 'and(regex‹a\\/b c› not(regex‹.*›))'],
    ['#17', 'record 17'],
    ['has(Image) HAS( Contributor.Name )', 'and(has Image has Contributor.Name)'],
    ['Title:*', 'has Title'],
    ['Title:venice rome', 'and(Title:‹venice› ‹rome›)'],
    ['title: venice', 'title:‹venice›'],
    ['Title:(rome or venice)', 'Title:or(‹rome› ‹venice›)'],
    ['Contributor.Name:vale', 'Contributor.Name:‹vale›'],
    ['題名:地図 Größe>3', 'and(題名:‹地図› Größe:]3; [)'],
    ['Title="Fruit"', 'Title:whole‹Fruit›'],
    ['Title = Fruit', 'Title:whole‹Fruit›'],
    ['Title!=Fruit', 'not(Title:whole‹Fruit›)'],
    ['Title:#3', 'Title:‹#3›'],
    ['State:OR or State:not', 'or(State:‹OR› State:‹not›)'],
    ['Url:http://x.org/a?b=1', 'Url:‹http://x.org/a?b=1›'],
    ['Title:ab:12', 'Title:‹ab:12›'],
    ['Contributor(Name:vale Role:after)', 'Contributor{and(Name:‹vale› Role:‹after›)}'],
    ['Contributor (Name:vale)', 'Contributor{Name:‹vale›}'],
    ['title (Year:1800)', 'and(‹title› Year:‹1800›)'],
  ]));

describe('ranges', () =>
  reads([
    ['Year:1800..1850', 'Year:[1800; 1850]'],
    ['Year:..1850', 'Year:]; 1850]'],
    ['(Year:1800..)', 'Year:[1800; ['],
    ['Year:1800 .. 1850', 'Year:[1800; 1850]'],
    ['Year:1800...1850', 'Year:[1800; 1850]'],
    ['Width:.5..2.5', 'Width:[.5; 2.5]'],
    ['Width>=200', 'Width:[200; ['],
    ['Width < 200', 'Width:]; 200['],
    ['Width≤200', 'Width:]; 200]'],
    ['Width:>200', 'Width:]200; ['],
    ['Width:(>2 <=5)', 'Width:and(]2; [ ]; 5])'],
    ['Sold>"last month"', 'Sold:]last month; ['],
    ['Sold:"3 weeks ago"..today', 'Sold:[3 weeks ago; today]'],
    ['Sold:1839.."7 May 1840"', 'Sold:[1839; 7 May 1840]'],
    ['Sold:.."last year"', 'Sold:]; last year]'],
    ['Title:a..c', 'Title:[a; c]'],
    ['1880..1899', '[1880; 1899]'],
    ['1839-05-07..1890s', '[1839-05-07; 1890s]'],
    ['>=1880', '[1880; ['],
    ['a..c', '‹a..c›'],
    ['Image:../a.jpg', 'Image:‹../a.jpg›'],
    ['Title:what...', 'Title:‹what...›'],
  ]));

describe('a minus is a sign inside an attribute, and "not" elsewhere', () =>
  reads([
    ['Year:-450', 'Year:‹-450›'],
    ['Sold:-0450', 'Sold:‹-0450›'],
    ['Width>=-2.5', 'Width:[-2.5; ['],
    ['Year:-500..-400', 'Year:[-500; -400]'],
    ['Year:-5..5', 'Year:[-5; 5]'],
    ['Year:(-450 or -300)', 'Year:or(‹-450› ‹-300›)'],
    ['Year:(1800..1850 -1820)', 'Year:and([1800; 1850] not(‹1820›))'],
    ['-500..-400', '[-500; -400]'],
    ['turner -1805', 'and(‹turner› not(‹1805›))'],
    ['-Year:450', 'not(Year:‹450›)'],
    ['Title:-rome', 'Title:not(‹rome›)'],
    ['-"a b" -(c) -#3', 'and(not(‹a b›) not(‹c›) not(record 3))'],
  ]));

describe('operators bind from not to then', () =>
  reads([
    ['a b or c AND d', 'or(and(‹a› ‹b›) and(‹c› ‹d›))'],
    ['a (b Or c)', 'and(‹a› or(‹b› ‹c›))'],
    ['a not b c', 'and(‹a› not(‹b›) ‹c›)'],
    ['not a or not(b)', 'or(not(‹a›) not(‹b›))'],
    ['not -a', '‹a›'],
    ['a or b then c d then only e', 'thenOnly(then(or(‹a› ‹b›) and(‹c› ‹d›)) ‹e›)'],
    ['a then only', 'then(‹a› ‹only›)'],
    ['only notes order "and" android', 'and(‹only› ‹notes› ‹order› ‹and› ‹android›)'],
  ]));

describe('picture terms', () =>
  reads([
    ['like(#17) like(#17.2) like(#17/red boat)', 'and(like(#17) like(#17.2) like(#17/red boat))'],
    ['like(#17/"boat, red")', 'like(#17/boat, red)'],
    ['like("a (1).jpg", box="1,2,3,4", top = 5)', 'like(‹a (1).jpg› | box is ‹1,2,3,4› | top is 5)'],
    ['like(a.jpg, box=1,2,3,4)', 'like(a.jpg | box is 1,2,3,4)'],
    ['like("C:\\scans\\new.jpg")', 'like(‹C:\\scans\\new.jpg›)'],
    ['LIKE(#17, histogram=.7, texture)', 'like(#17 | histogram is .7 | texture)'],
    ['color(#c33 30%, dark  green 12.5 %)', 'color(#c33 at 30 | dark green at 12.5)'],
    ['colour(rgb(1, 2, 3), average)', 'color(rgb(1, 2, 3) | average)'],
    ['draw("D100,100:R0,0,100,40,0,0,255")', 'draw(‹D100,100:R0,0,100,40,0,0,255›)'],
    ['Back:like(#1) -like(#2, top=9)', 'and(Back:like(#1) not(like(#2 | top is 9)))'],
    ['Color:red Color(red) color(red)', 'and(Color:‹red› Color{‹red›} color(red))'],
    ['like (this) has draw', 'and(‹like› ‹this› ‹has› ‹draw›)'],
  ]));

describe('picture terms with a colon', () => {
  reads([
    ['shows:"a woman, reading" rome', 'and(shows(‹a woman, reading›) ‹rome›)'],
    ['Shows:(„ein Hafen“, top=20) SHOWS:harbour', 'and(shows(‹ein Hafen› | top is 20) shows(harbour))'],
    ['(contains:crop.jpg) contains:#17/"boat, red"', 'and(contains(crop.jpg) contains(#17/boat, red))'],
    [
      'contains:("a.jpg", box=1,2,3,4) contains:(#17/red boat)',
      'and(contains(‹a.jpg› | box is 1,2,3,4) contains(#17/red boat))',
    ],
    ['Back:(shows:"a stamp") -shows:("a dog", top=9)', 'and(Back:shows(‹a stamp›) not(shows(‹a dog› | top is 9)))'],
    ['shows("x") shows: x contains://x', 'and(‹shows› ‹x› ‹shows:› ‹x› ‹contains://x›)'],
    ['Title:shows:x', 'Title:‹shows:x›'],
  ]);

  test('an attribute of such a name keeps it', async () => {
    const tree = await parseQuery('shows:"a" contains:(b)', (name) => name === 'shows');
    expect(sketch(tree)).toBe('and(shows:‹a› contains(b))');
  });
});

describe('pasted text', () => {
  test.each([
    'Verso: sketch',
    'http://x.org/a 14:30 T14:30 Vol.2:13 C:\\scans mailto:a@b.org doi:10.1000/1',
    "b/w O'Keeffe O’Keeffe St. Ives B-7 1987.12.3 'Tis",
    "The Miller's Wife",
    'a - b -- c – d -? ...',
    'Sketch(es) Subject(s) Venice(?) ()',
    'what... ?c.1785 ...1850 1850... 1..2..3',
    '54 1/4 in. 24" x 30" 24"x30" 2½” x 3”',
    'a / b /usr/local/ // and/or',
    'No. #3a # & | ! *Venice* ~',
    'a > b x = y <i>Rome</i> Look!',
  ])('%s is its words', (text) => {
    expect(sketch(parse(text))).toBe(`and(‹${text.split(' ').join('› ‹')}›)`);
  });

  reads([
    ['/', '‹/›'],
    ['And the Sea', 'and(‹And› ‹the› ‹Sea›)'],
    ['Sunset (or Sunrise)', 'and(‹Sunset› and(‹or› ‹Sunrise›))'],
    ['Rome (?)', 'and(‹Rome› ‹?›)'],
    ['Rome(a study)', 'and(‹Rome› and(‹a› ‹study›))'],
    ['(Paris)-London --Rome +Oslo', 'and(‹Paris› ‹London› ‹Rome› ‹Oslo›)'],
    ['“grand canal” „alte Brücke“ "mixed pair”', 'and(‹grand canal› ‹alte Brücke› ‹mixed pair›)'],
    ['"The “Fighting” Temeraire"', '‹The “Fighting” Temeraire›'],
    ['["Grand Canal"]', 'and(‹[› ‹Grand Canal› ‹]›)'],
    ['Title: Rome', 'Title:‹Rome›'],
  ]);
});

describe('what can only be a mistyped attribute is left for the planner to report', () =>
  reads([
    ['Titel:x', 'Titel:‹x›'],
    ['Titel:"a b"', 'Titel:‹a b›'],
    ['Titel="x"', 'Titel:whole‹x›'],
    ['Yeer >= 1800', 'Yeer:[1800; ['],
    ['Contributer(Name:x)', 'Contributer{Name:‹x›}'],
    ['Contributor(Nmae:x)', 'Contributor{Nmae:‹x›}'],
  ]));

test.each([
  ['a «(»b or c', 'never closed'],
  ['Contributor«(»Name:x', 'never closed'],
  ['like«(»#17', 'never closed'],
  ['has«(»Image', 'never closed'],
  ['a«)» b', 'closes nothing'],
  ['Title:«"»grand canal', 'quote is never closed'],
  ['a «and»', '"and" needs a term after it'],
  ['(a «OR») b', '"or" needs a term after it'],
  ['«or» a', '"or" needs a term before it'],
  ['(«then» a)', '"then" needs a term before it'],
  ['a «and» or b', '"and" needs a term after it'],
  ['like(#1) «not»', '"not" needs a term after it'],
  ['a «Title:»', 'needs something to look for'],
  ['«Contributor:»Name:x', 'Group.Name:word'],
  ['Title:«()»', 'need something to look for'],
  ['Width«>=»', 'needs one value'],
  ['Title«=»(a or b)', 'needs one value'],
  ['«has()»', 'one attribute'],
  ['like(«)»', 'A value is missing'],
  ['like(#1, top=«)»', 'A value is missing'],
  ['like(#1 «top=»5)', 'A comma is missing'],
  ['color(red 50% «white» 50%)', 'A comma is missing'],
  ['shows:("a" «"b"»)', 'Write it as in shows:"a harbour"'],
  ['contains:(«)»', 'A value is missing'],
  ['shows:"a dog"«, top=»5', 'Options go in brackets'],
  ['venise«~2»', 'takes no number'],
])('%s is a mistake at that place', (marked, message) => {
  expect(mistake(marked.replace(/[«»]/g, ''))).toEqual({ marked, message: expect.stringContaining(message) });
});

test('each node spans its own text', () => {
  const text = ' -Title:(a or "b c")  Width>=2 color(red 5%)';
  const slice = ({ start, end }) => text.slice(start, end);
  const [not, width, color] = parse(text).queries;
  expect(
    [not, not.query.attribute, not.query.query.queries[1], width.query.low, color.arguments[0]].map(slice),
  ).toEqual(['-Title:(a or "b c")', 'Title', '"b c"', '2', 'red 5%']);
});

describe('limits', () => {
  const nested = (depth, open = '(') => `${open.repeat(depth)}a${')'.repeat(depth)}`;

  test('200 brackets are read, and more are refused', () => {
    expect(mistake(nested(200, 'x or y -Title:-(')).tree).toMatch(/^or\(/);
    expect(mistake(nested(201)).message).toContain('200 brackets');
    expect(mistake(nested(201, 'Contributor(')).message).toContain('200 brackets');
  });

  test('64 KiB are read, counted in bytes', () => {
    expect(parse('a '.repeat(32_768)).queries).toHaveLength(32_768);
    expect(mistake('é'.repeat(32_769)).message).toContain('64 KiB');
  });

  test('long chains do not make a deep tree', () => {
    expect(mistake(`${'not '.repeat(15_001)}a`).tree).toBe('not(‹a›)');
    expect(mistake(`${'-'.repeat(60_000)}a`).tree).toBe('‹a›');
    expect(mistake(`${'a then '.repeat(201)}a`).message).toContain('at most 200 times');
    expect(mistake(`${'Title:'.repeat(10_000)}a`).message).toContain('needs something');
  });
});

test('a space before a bracket makes prose of a verb, unless only a picture term can be meant', () => {
  const kinds = ['like (#17)', 'like ("a.jpg")', 'color (red 50%)', 'like (a bird)', 'color (red)', 'has (#1)'];
  expect(kinds.map((text) => parse(text).kind)).toEqual(['picture', 'picture', 'picture', 'and', 'and', 'and']);
});

test('a weight may be a percentage, and a share before its colour is told where to go', () => {
  expect(parse('like(#1, histogram=70%)').arguments[1]).toMatchObject({ name: 'histogram', value: '70%' });
  expect(() => parse('color(30% red)')).toThrow('A share goes after its colour');
});
