import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { printQuery } from '../../grammar/query-printer.js';
import { Relation } from '../../src/index.js';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { ANYWHERE_BOX, SENTENCE_BOX } from '../../src/web/client/query/boxes.js';
import { withShares, withSketch } from '../../src/web/client/query/colours.js';
import { tailLength } from '../../src/web/client/query/completion.js';
import { formBox } from '../../src/web/client/query/form.js';
import { exampleText, readLike, unrelatedDistance, withExample } from '../../src/web/client/query/like.js';
import { loadParser, parse } from '../../src/web/client/query/parser.js';
import { operandsOf, Query } from '../../src/web/client/query/query.js';
import { boxProblem, withRange } from '../../src/web/client/query/ranges.js';
import { asksForWords, withValueToggled } from '../../src/web/client/query/terms.js';
import { runs } from '../support/runs.js';
import { sample } from '../support/samples.js';

beforeAll(loadParser);

const RUNS = runs(600);
const schema = parseSchema(`Title  Mark separators ""  Kind choices "oil" "not known"  Year type integer
  Made type date format "%d/%m/%Y"  Price type real format "£%'.2f"  Maker ( Name )*  Image type image`);
const attribute = (name) => schema.find(name)[0];
const queryOf = (text) => new Query(text, schema);

const queriesOf = (terms, joiners) =>
  fc.letrec((tie) => ({
    query: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...terms),
      tie('query').map((inner) => `(${inner})`),
      fc.tuple(tie('query'), fc.constantFrom(...joiners), tie('query')).map((parts) => parts.join('')),
    ),
  })).query;

/** With the spellings whose meaning depends on what stands beside them. */
const anyQuery = queriesOf(
  String.raw`sea | ven* | venise~ | "grand canal" | * | #4 | /a.c/ | has(Title) | 1800..1850 | >1800 | Title:sea | Title:(a b)
   | Title:(a or b) | Title="A \"B\"" | Title!=x | Kind="oil" | Year>=1800 | Year:-500..-400 | Made:"7 May 1839" | Maker(Name:x)
   | Mark:"F 1" | And the Sea | Sunset (or Sunrise) | 24" x | Verso: sketch | Title (Name) | a - b | like(#7) | like (#7, top=5)
   | Image:like("a.jpg", texture) | color(white) | color(red 30%, average) | draw("D2,2:R0,0,1,1,0,0,0") | shows:"a boat"
   | contains:#3/boat | Image:(shows:("x", top=3))`.split(/\s+\| /),
  [' ', ' ', ' and ', ' or ', ' not ', ' -', ' then '],
).filter((text) => queryOf(text).state === 'sound');

const PIECES = String.raw`sea not or then and " “ ( ) : = > - .. * ~ # / \ 1840 to 49 £9.99 like( Title shows`.split(
  ' ',
);
const typed = fc.array(fc.constantFrom(...PIECES, ' ', ' ', ' '), { maxLength: 7 }).map((pieces) => pieces.join(''));

const isPicture = (verb) => (node) => (node.kind === 'scoped' ? node.query : node).verb === verb;
const isAbout = (name) => (node) => node.kind === 'scoped' && node.attribute.text === name;
const isWords = (node) => (node.kind === 'and' ? node.queries.every(isWords) : /^(text|prefix)$/.test(node.kind));

/** Each has `use`, which works the control, and `owns`, which tells the terms that it may change. */
const anyControl = fc.oneof(
  fc.tuple(fc.constantFrom('Title', 'Mark', 'Year', 'Made', 'Price', 'Maker.Name'), typed).map(([name, text]) => ({
    use: (query) => formBox(schema, attribute(name)).write(query, text),
    owns: isAbout(name),
  })),
  fc.constantFrom('', 'oil', 'not known').map((choice) => ({
    use: (query) => formBox(schema, attribute('Kind')).write(query, choice),
    owns: isAbout('Kind'),
  })),
  typed.map((text) => ({ use: (query) => ANYWHERE_BOX.write(query, text), owns: isWords })),
  typed.map((text) => ({ use: (query) => withValueToggled(query, attribute('Title'), text), owns: isAbout('Title') })),
  fc.constantFrom(undefined, ['-5', '20'], ['1800', '1800']).map((ends) => ({
    use: (query) => withRange(query, attribute('Year'), ends),
    owns: isAbout('Year'),
  })),
  typed.map((text) => ({ use: (query) => SENTENCE_BOX.write(query, text), owns: isPicture('shows') })),
  fc.tuple(fc.constantFrom('like', 'contains'), typed, fc.boolean()).map(([verb, text, isFile]) => ({
    use: (query) =>
      withExample(query, verb, { subject: isFile ? text : `#9/a${text}`, isFile, scope: isFile ? 'Image' : '' }),
    owns: isPicture(verb),
  })),
  fc.constantFrom('like', 'contains').map((verb) => ({
    use: (query) => query.withPictureTerm(verb, ''),
    owns: isPicture(verb),
  })),
  fc.subarray(['red', '#b5533c']).map((colours) => ({
    use: (query) =>
      withShares(
        query,
        colours.map((colour) => ({ colour, percent: 40 })),
      ),
    owns: isPicture('color'),
  })),
  fc.subarray([{ x: 0, y: 1, width: 2, height: 3, levels: [4, 5, 6] }]).map((strokes) => ({
    use: (query) => withSketch(query, { size: { width: 9, height: 9 }, strokes }),
    owns: isPicture('draw'),
  })),
);

/** What a query says without the terms that a control owns, however it is bracketed. It does not use `Query`. */
function restOf(text, owns) {
  const rest = (node, isConjunct) => {
    const isOwn = owns(node) && (isConjunct || (node.kind === 'scoped' ? node.query : node).kind === 'picture');
    if (isOwn || (node.kind === 'all' && isConjunct)) return [];
    if (operandsOf(node).length === 0) return [printQuery(node)];
    if (node.kind === 'and') return node.queries.flatMap((one) => rest(one, isConjunct));
    const parts = operandsOf(node)
      .map((one) => rest(one, false))
      .filter(({ length }) => length > 0);
    return parts.length > 1 ? [`${node.kind}[${parts.join(' | ')}]`] : (parts[0] ?? []);
  };
  return rest(parse(text, schema), true).filter((term) => term !== '*');
}

test('any sequence of controls leaves a query that parses, and leaves the terms that they do not own as they were', () => {
  fc.assert(
    fc.property(anyQuery, fc.array(anyControl, { minLength: 1, maxLength: 6 }), (start, controls) => {
      let query = queryOf(start);
      for (const { use, owns } of controls) {
        const next = use(query);
        const step = `${query.text}  =>  ${next.text}`;
        expect(next.state, step).toBe('sound');
        expect(restOf(next.text, owns), step).toEqual(restOf(query.text, owns));
        query = next;
      }
    }),
    RUNS,
  );
});

test('a printed query reads back as the tree that it was printed from', () => {
  const shape = (node) =>
    JSON.stringify(node, (key, value) => (['start', 'end', 'quoted'].includes(key) ? undefined : value));
  fc.assert(
    fc.property(anyQuery, (text) => {
      const tree = parse(text, schema);
      expect(JSON.parse(shape(parse(printQuery(tree), schema)))).toEqual(JSON.parse(shape(tree)));
    }),
    RUNS,
  );
});

test('a facet narrows any query to just the hits that have its value', async () => {
  const flags = await Relation.open(sample('flags'));
  const terms = ['red', 'star', 'asia', 'Adopted>=1960', 'Colour="blue"', 'Emblem:(sun or star)', 'has(Emblem)', '*'];
  const white = await flags.keys('Colour="white"');
  for (const text of fc.sample(queriesOf(terms, [' ', ' and ', ' or ', ' not ', ' -']), { seed: 6, numRuns: 150 })) {
    const narrowed = withValueToggled(new Query(text, flags.schema), flags.schema.find('Colour')[0], 'white').text;
    const expected = (await flags.keys(text)).intersect(white).toArray();
    expect([narrowed, (await flags.keys(narrowed)).toArray()]).toEqual([narrowed, expected]);
  }
});

test('other terms keep their spelling, and so does text with a mistake', () => {
  const oil = (text) => withValueToggled(queryOf(text), attribute('Kind'), 'oil').text;
  expect(oil('Sea  -boat “a b” like( #7 )')).toBe('Sea  -boat “a b” and Kind="oil" and like( #7 )');
  expect(oil('sea Title:"grand can')).toBe('Kind="oil" and sea Title:"grand can');
  expect(oil(oil('sea Title:"grand can'))).toBe('sea Title:"grand can');
  const texture = (text) => withExample(queryOf(text), 'like', { weights: new Map([['texture', 0.5]]) }).text;
  expect(texture('like(#7, top=9, page=2) and color(white)')).toBe(
    'like(#7, page=2, texture=0.5, top=9) and color(white)',
  );
  expect(texture('a OR like(#7) then color(white)')).toBe('a OR like(#7, texture=0.5) then color(white)');
  expect(texture('(sea like(#7)')).toBe('(sea and like(#7, texture=0.5)');
});

test('any name of a file or a region survives being written into a query and read back', () => {
  const name = fc.string({ unit: fc.constantFrom(...'ab #/\\"“”(),=%é5'), minLength: 1 });
  const box = fc.constantFrom(undefined, { x: 1, y: 2, width: 3, height: 4 });
  fc.assert(
    fc.property(fc.constantFrom('like', 'contains'), name, fc.boolean(), box, (verb, text, isFile, box) => {
      const like = { subject: isFile ? text : `#7/${text}`, isFile, box, scope: isFile ? 'Image' : undefined };
      expect(readLike(queryOf(exampleText(verb, like)).pictureTerm(verb))).toMatchObject(like);
    }),
    RUNS,
  );
});

test.each([
  ['Title', 'date not known', 'Title:(date "not" known)'],
  ['Title', '[title not known]', 'Title:([title "not" known])'],
  ['Title', '"grand canal" ven* -x (a)', 'Title:("grand canal" ven* "-x" "(a)")'],
  ['Mark', 'F AUS 1', 'Mark:"F AUS 1"'],
  ['Year', '1840', 'Year:1840'],
  ['Year', '1840 to 1849', 'Year:1840..1849'],
  ['Year', '1840 - 1849', 'Year:1840..1849', '1840 to 1849'],
  ['Year', '1840-49', 'Year:1840..1849', '1840 to 1849'],
  ['Year', '1898–02', 'Year:1898..1902', '1898 to 1902'],
  ['Year', "1840's", 'Year:1840..1849', '1840 to 1849'],
  ['Year', '1849..1840', 'Year:1840..1849', '1840 to 1849'],
  ['Year', '-500 to -400', 'Year:"-500".."-400"'],
  ['Year', '-450', 'Year:"-450"'],
  ['Year', 'from 1840', 'Year>=1840'],
  ['Year', 'before 1840', 'Year<1840', 'under 1840'],
  ['Made', '05/07/2019', 'Made:2019-07-05'],
  ['Made', '28/01/1813 to 07/2019', 'Made:1813-01-28..07/2019'],
  ['Made', 'last month', 'Made:"last month"'],
  ['Price', '£1,009.99', 'Price:1009.985..1009.995'],
  ['Price', '9.999', 'Price:9.999'],
  ['Price', '£5 to £10', 'Price:5..10', '£5.00 to £10.00'],
])('the box for %s takes %j as %s, and shows it again', (name, text, term, shown = text) => {
  const box = formBox(schema, attribute(name));
  const query = box.write(queryOf(''), text);
  expect([query.text, box.read(query).text]).toEqual([term, shown]);
});

test('a box says when its text is no number or date', () => {
  const problems = (name, ...texts) => texts.map((text) => boxProblem(schema, attribute(name), text)?.split(',')[0]);
  expect(problems('Year', '1840s', 'early')).toEqual([undefined, '“early” is not a number']);
  expect(problems('Made', 'c. 1840', 'undated', 'soon')).toEqual([undefined, undefined, '“soon” is not a date']);
});

test('only words ask for the best match', () => {
  const texts = ['sea', 'Title:(a or b*)', 'Year:1840', 'Title="sea"', 'not sea', '*'];
  expect(texts.filter((text) => asksForWords(queryOf(text)))).toEqual(['sea', 'Title:(a or b*)']);
});

test('how far an unrelated picture is follows the weights', () => {
  const texts = [
    'like(#7)',
    'sea like(#7, texture=.25, edges=25%)',
    'like(#7) color(red)',
    'like(#7, edges=3) then only color(red)',
  ];
  expect(texts.map((text) => unrelatedDistance(queryOf(text)))).toEqual([1, 0.5, 2, 1]);
});

test('a completion in the middle of a word takes the place of its tail', () => {
  const completed = (text, after) => text + after.slice(tailLength(text, after));
  expect([completed('Title:', 'tl:sea'), completed('Title:', ' sea'), completed('"Asia" ', 'ia red')]).toEqual([
    'Title:sea',
    'Title: sea',
    '"Asia" red',
  ]);
});
