// Random Schemas, records and queries. Each query comes with a plain test of one record, which shares no code with qdb.
import fc from 'fast-check';

const FOLDED = { Zo: 'zo', Zoë: 'zoe', ZOE: 'zoe', Łódź: 'lodz', Straße: 'strasse', Sea: 'sea' };
const WORDS = [...Object.keys(FOLDED), 'sea', 'seal', 'seat', 'lodz', 'boat', 'b7', '7', '12', '1850', '京', '都'];
const word = fc.constantFrom(...WORDS);
const folded = (text) => text.replace(/\p{L}+/gu, (run) => FOLDED[run] ?? run);
const year = fc.integer({ min: 1848, max: 1853 });

const VALUES = {
  string: fc
    .array(fc.tuple(word, fc.constantFrom(' ', ' ', ', ', '/', '\n')), { minLength: 1, maxLength: 3 })
    .map((pairs) => pairs.flat().slice(0, -1).join('')),
  integer: fc.constantFrom('7', '007', '12', '-7', '1850', 'sea', '9007199254740993', '9007199254740992'),
  real: fc.constantFrom('7', '7.0', '7.12', '12.5', '1850', 'boat'),
  date: fc.oneof(
    year.map(String),
    year.map((start) => `${start}/${start + 2}`),
    fc.constant('seal'),
  ),
};

const { shape } = fc.letrec((tie) => ({
  shape: fc.oneof(
    { maxDepth: 2 },
    fc.record({
      type: fc.constantFrom('string', 'string', 'string', 'integer', 'real', 'date'),
      separators: fc.constantFrom(undefined, undefined, '', ',/'),
      repeats: fc.boolean(),
    }),
    fc.record({ children: fc.array(tie('shape'), { minLength: 1, maxLength: 3 }), repeats: fc.boolean() }),
  ),
}));

function named(shapes, prefix) {
  return shapes.map((one, at) => ({
    ...one,
    name: prefix + at,
    separators: one.type === 'string' ? one.separators : undefined,
    children: one.children && named(one.children, `${prefix}${at}x`),
  }));
}

export const schemas = fc.array(shape, { minLength: 1, maxLength: 4 }).map((shapes) => named(shapes, 'A'));

export function schemaText(attributes) {
  const one = ({ name, type, separators, children, repeats }) =>
    `${name} ${children ? `( ${schemaText(children)} )` : `type ${type}`}${separators === undefined ? '' : ` separators "${separators}"`}${repeats ? '*' : ''}`;
  return attributes.map(one).join('\n');
}

/** A record or group instance is a list of `{ attribute, text }` and `{ attribute, inner }`. */
export function recordsOf(attributes) {
  const instances = attributes.map((attribute) =>
    fc.array(
      attribute.children
        ? recordsOf(attribute.children).map((inner) => ({ attribute, inner }))
        : VALUES[attribute.type].map((text) => ({ attribute, text })),
      { maxLength: attribute.repeats ? 3 : 1 },
    ),
  );
  return fc.tuple(...instances).map((lists) => lists.flat());
}

export function recordText(instances, indent = '') {
  const one = ({ attribute: { name }, text, inner }) =>
    inner
      ? `${indent}${name}:\n${recordText(inner, `${indent}\t`)}`
      : `${indent}${name}: ${text.replaceAll('\n', '\n+ ')}\n`;
  return instances.map(one).join('');
}

const everyInstance = (instances) => instances.flatMap((one) => [one, ...everyInstance(one.inner ?? [])]);
const everyAttribute = (attributes) => attributes.flatMap((one) => [one, ...everyAttribute(one.children ?? [])]);
const valuesIn = (instances, scope) =>
  everyInstance(instances).filter(
    ({ attribute, text }) => text !== undefined && (!scope || everyAttribute([scope]).includes(attribute)),
  );

function split(text, separators) {
  const pieces = separators === '' ? [text] : text.split(separators ? /[,/\n]/ : /[^\p{L}\d]+/u);
  return pieces.map((piece) => folded(piece).replace(/\s+/g, ' ').trim()).filter(Boolean);
}

/** Exact, as tenths of thousandths, or undefined for a mistyped value. */
function span({ attribute: { type }, text }) {
  if (type === 'string' || !/^-?\d/.test(text)) return undefined;
  const ends = text.split('/').map((end) => (end.includes('.') ? BigInt(Math.round(end * 100)) : BigInt(end) * 100n));
  return [ends[0], ends.at(-1)];
}

const wordsOf = (value) =>
  span(value) && value.attribute.type !== 'date' ? [value.text] : split(value.text, value.attribute.separators);

function overlaps(value, low, high) {
  const ends = span(value);
  const readable = value.attribute.type !== 'date' || [low, high].every((end) => /^\d{4}$/.test(end));
  return ends !== undefined && readable && ends[1] >= BigInt(low) * 100n && ends[0] <= BigInt(high) * 100n;
}

function hasPhrase(value, text, lastIsPrefix) {
  const [wanted, words] = [split(text, value.attribute.separators), wordsOf(value)];
  const fits = (one, at, start) =>
    lastIsPrefix && at === wanted.length - 1 ? words[start + at]?.startsWith(one) : words[start + at] === one;
  return words.some((_, start) => wanted.every((one, at) => fits(one, at, start)));
}

function valueTerms(scope) {
  const terms = [
    word.map((text) => [
      text,
      (value) => hasPhrase(value, text) || (/^\d+$/.test(text) && overlaps(value, text, text)),
    ]),
    fc.tuple(word, word).map((pair) => [`"${pair.join(' ')}"`, (value) => hasPhrase(value, pair.join(' '))]),
    fc.constantFrom('se', 'sea', 'Zo', '1', 'b').map((text) => [`${text}*`, (value) => hasPhrase(value, text, true)]),
    fc.constant(['/sea[lt]/', (value) => wordsOf(value).some((one) => /^sea[lt]$/.test(one))]),
    fc.constant(['seal~', (value) => wordsOf(value).some((one) => /^sea[lt]?$/.test(one))]),
  ];
  if (scope?.type === 'date')
    terms.push(year.map((low) => [`${low}..${low + 1}`, (value) => overlaps(value, low, low + 1)]));
  if (scope?.type === 'integer' || scope?.type === 'real') {
    const ends = fc.constantFrom(['-7', '7'], ['8', '1850'], ['7', '7'], ['13', '9007199254740992']);
    terms.push(ends.map(([low, high]) => [`${low}..${high}`, (value) => overlaps(value, low, high)]));
  }
  return fc
    .oneof(...terms)
    .map(([text, holds]) => ({ text, test: (instances) => valuesIn(instances, scope).some(holds) }));
}

function attributeTerms(attribute, depth) {
  const { name, children, type } = attribute;
  const terms = [
    valueTerms(attribute).map(({ text, test }) => ({ text: `${name}:${text}`, test })),
    fc.constant({ text: `has(${name})`, test: (instances) => valuesIn(instances, attribute).length > 0 }),
  ];
  if (type === 'string') {
    const whole = (text) => split(text, '')[0];
    terms.push(
      fc.oneof(word, VALUES.string).map((text) => ({
        text: `${name}="${whole(text)}"`,
        test: (instances) => valuesIn(instances, attribute).some((value) => whole(value.text) === whole(text)),
      })),
    );
  }
  if (children && depth > 0) {
    const counts = (one) => one.attribute === attribute && valuesIn(one.inner).length > 0;
    const inOne = ({ text, test }) => ({
      text: `${name}(${text})`,
      test: (instances) => everyInstance(instances).some((one) => counts(one) && test(one.inner)),
    });
    terms.push({ weight: 3, arbitrary: queriesOf(children, depth - 1).map(inOne) });
  }
  return fc.oneof(...terms);
}

export function queriesOf(attributes, depth = 2) {
  const term = fc.oneof(valueTerms(), ...everyAttribute(attributes).map((one) => attributeTerms(one, depth)));
  if (depth === 0) return term;
  const inner = queriesOf(attributes, depth - 1);
  const joined = (operator, combine) =>
    fc.tuple(inner, inner).map(([a, b]) => ({
      text: `(${a.text} ${operator} ${b.text})`,
      test: (instances) => combine(a.test(instances), b.test(instances)),
    }));
  return fc.oneof(
    term,
    joined('and', (a, b) => a && b),
    joined('or', (a, b) => a || b),
    joined('not', (a, b) => a && !b),
    inner.map(({ text, test }) => ({ text: `(not ${text})`, test: (instances) => !test(instances) })),
  );
}
