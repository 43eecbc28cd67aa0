import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GrammarError } from '../../grammar/errors.js';
import { plainQuery } from '../../grammar/query.js';
import { quoteForQuery } from '../../grammar/quotes.js';
import { QdbError } from '../../src/base/errors.js';
import { pointAt } from '../../src/base/point-at.js';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { printSchema } from '../../src/schema/print-schema.js';
import { displayValue, intervalOf, typeProblem } from '../../src/schema/values.js';
import { runs } from '../support/runs.js';
import { parse, scan } from './sketch.js';

const RUNS = runs(2000);

/** Valid texts with a few stretches cut out, or replaced by bits of syntax or of one another. */
function mutated(valid: string[], bits: string) {
  const insert = fc.oneof(
    fc.constantFrom('', ' ', '\n', '\0', '\ud800', 'é', '地', '😀', ...bits.split(' ')),
    fc.tuple(fc.constantFrom(...valid), fc.nat(80), fc.nat(20)).map(([text, at, size]) => text.slice(at, at + size)),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), insert), { maxLength: 5 });
  return fc.tuple(fc.constantFrom(...valid), edits).map(([original, list]) =>
    list.reduce((text, [place, cut, added]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + added + text.slice(at + cut);
    }, original),
  );
}

const QUERIES = [
  'Title:(rome or "grand canal") -ven* not venise~ /ven(ice|ezia)/',
  'Contributor(Name:vale Role="after") has(Image) #17 *',
  'Year:-500..1850 Width>=2.5 Sold:"last month"..today 1880..1899',
  'Back:like(#17/boat, histogram=.7, box="1,2,3,4") then only color(#c33 30%, dark green)',
  'Verso: sketch(es) (?) 24" x 30" “a b” http://x.org/a',
];

function expectInside(node, { start, end }) {
  expect(start <= node.start && node.start <= node.end && node.end <= end).toBe(true);
  const parts = [
    node.attribute,
    node.query,
    node.first,
    node.second,
    node.low,
    node.high,
    node.queries,
    node.arguments,
  ];
  for (const part of parts.flat()) if (part) expectInside(part, node);
}

test('a damaged query gives a tree whose spans nest, or an error with a place', () => {
  const texts = mutated(QUERIES, '( ) " “ ” \\ : = < >= != - + .. / * ~ # , % and or not then like( has( Title:');
  const property = fc.property(texts, (text) => {
    let outcome: unknown;
    try {
      outcome = parse(text);
    } catch (error) {
      if (!(error instanceof GrammarError)) throw error;
      expect(error.message + pointAt(text, error).excerpt).not.toMatch(/undefined|\[object/);
      outcome = error;
    }
    expectInside(outcome, { start: 0, end: text.length });
  });
  fc.assert(property, RUNS);
});

test('the short cut for word queries gives the tree that the parser gives', () => {
  const word = fc.constantFrom(...'a b* "c" #1 * Title: Year>2 Title=x - not and or then only'.split(' '));
  const { query } = fc.letrec((tie) => ({
    query: fc.array(tie('piece'), { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(' ')),
    piece: fc.oneof(
      { maxDepth: 3 },
      word,
      word,
      word,
      tie('query').map((inner) => `(${inner})`),
    ),
  }));
  let bracketed = 0;
  const property = fc.property(query, (text) => {
    const plain = plainQuery(scan(text));
    if (plain) expect(plain).toEqual(parse(text));
    if (plain && text.includes('(')) bracketed++;
  });
  fc.assert(property, RUNS);
  expect(bracketed).toBeGreaterThan(RUNS.numRuns / 50);
});

test('any text can be quoted into a query', () => {
  const texts = fc.string({ unit: fc.constantFrom(...'a "“”„\\()*:.\n1') });
  const property = fc.property(texts, (text) => {
    const quoted = quoteForQuery(text);
    const [phrase, whole, like] = parse(`${quoted} Title=${quoted} like(${quoted})`).queries;
    expect([phrase.text, whole.query.text, like.arguments[0].value]).toEqual([text, text, text]);
  });
  fc.assert(property, RUNS);
});

const SCHEMAS = [
  'Use Cached Hashing HashSize = 10 DateFormat = "%d %B %Y" DateOrder = "dmy"\nTitle required # a comment\nSubject*',
  'Loan exclude alias L ( Name verbosename "A \\"name\\"" Due type date defaultvalue "today" Tel ( No separators "" )* )*',
  'Price type real format "$%6.2f" choices "1" "2.5" defaultvalue "1" unique',
  'Image type image features "histogram texture"\nPart type region*',
];

test('a damaged Schema is refused with a place, or prints as a Schema that means the same', () => {
  const texts = mutated(SCHEMAS, '( ) * " \\ # = % type alias format exclude date Use Index constructor');
  const property = fc.property(texts, (text) => {
    let definition: ReturnType<typeof parseSchema>['definition'];
    try {
      definition = parseSchema(text).definition;
    } catch (error) {
      if (!(error instanceof QdbError)) throw error;
      expect(error.message).toMatch(/^Schema:\d+:\d+: [^\n]+\n[^\n]*\n *\^+$/);
      return;
    }
    expect({ ...parseSchema(printSchema(definition)).definition, text }).toEqual(definition);
  });
  fc.assert(property, RUNS);
});

test('a damaged date is a forward interval, or is reported and shown as typed', () => {
  const schema = parseSchema('Made type date format "%A %e %B %Y, %r"');
  const dates = ['1839-05-07T14:30:05Z', 'Tue, May 7th, 1839', 'c. 1885–95', '5/7/1839 2:30 pm', '500-400 BC', '1890s'];
  const property = fc.property(mutated(dates, '- / . : , 0 1 9 ? s'), (text) => {
    const interval = intervalOf(schema, 'date', text);
    const shown = displayValue(schema, schema.all[0], text);
    if (interval) expect([interval.low <= interval.high, /NaN|undefined/.test(shown)]).toEqual([true, false]);
    else expect([shown, typeof typeProblem(schema, schema.all[0], text)]).toEqual([text, 'string']);
  });
  fc.assert(property, RUNS);
});
