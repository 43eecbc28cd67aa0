import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InPlaceMigration } from '../../src/records/migration/in-place.js';
import { Mapping } from '../../src/records/migration/mapping.js';
import { migrateRecord, readsBack } from '../../src/records/migration/migrate-record.js';
import { parseEntries } from '../../src/records/parse-records.js';
import { everyValue, faultsIn } from '../../src/records/rules.js';
import { SchemaReview } from '../../src/relation/schema-change/schema-review.js';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { runs } from '../support/runs.js';

const LEAVES = ['A', 'B', 'C', 'D'];
const GROUPS = ['G', 'H', 'K'];

/** Each name is left out, or put at the top or into a group that comes before it. */
const schemas = fc
  .array(fc.record({ home: fc.integer({ min: -2, max: 3 }), star: fc.boolean() }), { minLength: 7, maxLength: 7 })
  .map((choices) => {
    const names = [...GROUPS, ...LEAVES];
    const homeOf = (at) => (choices[at].home === -2 ? 'none' : GROUPS.slice(0, at)[choices[at].home]);
    const within = (group) =>
      names.flatMap((name, at) => {
        if (homeOf(at) !== group) return [];
        const inner = GROUPS.includes(name) ? `( ${name}Own ${within(name).join(' ')} )` : '';
        return `${name} ${inner}${choices[at].star ? '*' : ''}`;
      });
    return parseSchema(`Title ${within(undefined).join('\n')}`);
  });

/** A record that fits the Schema, and whose every value and remark is a word of its own. */
function recordFor(schema, dice, untidy) {
  let serial = 0;
  const roll = (sides) => dice[serial++ % dice.length] % sides;
  const noise = (indent) =>
    ['# w§', 'stray w§', 'X: w§', `X:\n${indent}  Y: w§`, '+ w§', 'A: w§', 'G: w§', 'B:', '   H:'][roll(40)];
  const linesIn = (attributes, indent) =>
    attributes.flatMap(({ name, type, repeats, children }) =>
      Array.from({ length: roll(repeats ? 4 : 2) }, () => [
        ...(type === 'group'
          ? [`${indent}${name}:`, ...linesIn(children, indent + [' ', '  ', '\t'][roll(3)])]
          : [`${indent}${name}: w§`, ...(roll(5) === 0 ? [`${indent}+ w§`] : [])]),
        ...(untidy ? [noise(indent) ?? []].flat().map((line) => indent + line) : []),
      ]).flat(),
    );
  return `${['%0 V 1', ...linesIn(schema.attributes, '')].join('\n')}\n`.replaceAll('§', () => `${serial++}.`);
}

const words = (text) => (text.match(/w\d+\./g) ?? []).sort();
const fieldsOf = (schema, text) => parseEntries(schema, Buffer.from(text))[0].fields;
const dice = fc.array(fc.nat(1000), { minLength: 60, maxLength: 60 });

test('every value comes through under its own name, or is reported as lost', () => {
  const property = fc.property(schemas, schemas, dice, fc.boolean(), (before, after, dice, untidy) => {
    const text = recordFor(before, dice, untidy);
    const migrated = migrateRecord(new Mapping(before, after, [], []), text);
    const lost = migrated.lost.map((item) => item.text.replace(/\n\s*#.*/g, '')).join('');
    expect(words(migrated.text + lost)).toEqual(words(text));
    expect(readsBack(migrated, fieldsOf(after, migrated.text))).toBe(true);

    const named = (schema, text) => everyValue(fieldsOf(schema, text)).map((at) => `${at.attribute.name} ${at.text}`);
    const kept = named(before, text).filter((value) => !lost.includes(words(value)[0]));
    expect(named(after, migrated.text)).toEqual(expect.arrayContaining(kept));
    if (!untidy) expect(faultsIn(after, after.attributes, fieldsOf(after, migrated.text))).toEqual([]);
  });
  fc.assert(property, runs(400, 3));
});

test('nothing is lost to a Schema in which every attribute has a place and may repeat', () => {
  const property = fc.property(schemas, schemas, dice, (before, shape, dice) => {
    const missing = before.all.filter(({ name, type }) => type !== 'group' && shape.find(name).length === 0);
    const text = `${shape.text} ${missing.map(({ name }) => name).join(' ')}`;
    const roomy = parseSchema(text.replace(/(\b(?:[A-D]|\wOwn|Title)\b|\))( ?\*)?/g, '$1*'));
    expect(migrateRecord(new Mapping(before, roomy, [], []), recordFor(before, dice, false)).lost).toEqual([]);
  });
  fc.assert(property, runs(400, 4));
});

test('under the same Schema a record stays as it is, whatever its mistakes', () => {
  const property = fc.property(schemas, dice, (schema, dice) => {
    const text = recordFor(schema, dice, true);
    expect(migrateRecord(new Mapping(schema, schema, [], []), text).text).toBe(text);
  });
  fc.assert(property, runs(400, 5));
});

/** Edits of a Schema's text, each with the renames that go with it. */
const EDITS = [
  [/\bA\b/, 'Äpfel', ['A', 'Äpfel']],
  [/\bG\b/, 'Outer', ['G', 'Outer']],
  [/\bTitle\b/, 'T', ['Title', 'T']],
  [/\bB\b ?\*?/, '', ['B', 'C']],
  [/\bC\b/, 'c'],
  [/\bD\b ?\*?/, ''],
  [/\*/, ''],
  [/\)\*/, ')'],
  [/\bB\b/, 'B type integer'],
  [/\bC\b/, 'C required'],
  [/\bD\b/, 'D unique'],
  [/\bGOwn\b/, 'GOwn New required'],
  [/$/, '\nAdded'],
];

test('a record that goes the short way comes out as it would by the general one, and is counted alike', () => {
  const taken = { short: 0, renamed: 0, general: 0 };
  const edits = fc.shuffledSubarray(EDITS, { maxLength: 3 });
  const records = fc.array(fc.tuple(dice, fc.boolean()), { minLength: 1, maxLength: 4 });
  const property = fc.property(
    schemas,
    fc.option(schemas, { freq: 2 }),
    edits,
    records,
    (before, other, edits, records) => {
      let [text, renames] = [(other ?? before).text, []];
      for (const [pattern, replacement, rename] of edits) {
        if (rename && pattern.test(text)) renames = [...renames, rename];
        text = text.replace(pattern, replacement);
      }
      const mapping = () => new Mapping(before, parseSchema(text), renames, []);
      try {
        mapping();
      } catch {
        fc.pre(false);
      }
      const [slow, quick] = [mapping(), mapping()];
      const [general, mixed, inPlace] = [new SchemaReview(slow), new SchemaReview(quick), new InPlaceMigration(quick)];
      for (const [id, [dice, untidy]] of records.entries()) {
        const record = recordFor(before, dice, untidy);
        const expected = migrateRecord(slow, record);
        general.note(id, record, expected);
        const short = inPlace.migrate(Buffer.from(record));
        if (short) expect(Buffer.from(short).toString()).toBe(expected.text);
        else mixed.note(id, record, migrateRecord(quick, record));
        taken[!short ? 'general' : expected.text === record ? 'short' : 'renamed']++;
      }
      mixed.noteInPlace(inPlace);
      expect(mixed.steps()).toEqual(general.steps());
      expect(mixed.obstacles()).toEqual(general.obstacles());
    },
  );
  fc.assert(property, runs(600, 6));
  for (const count of Object.values(taken)) expect(count).toBeGreaterThan(30);
});
