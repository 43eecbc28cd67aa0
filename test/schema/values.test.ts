import { expect, test } from 'vitest';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { parseRegion } from '../../src/schema/region.js';
import { displayValue, intervalOf, typedValue, typeProblem } from '../../src/schema/values.js';

const schema = parseSchema('Year type integer Width type real Title Scan type image Part type region');
const [year, width, title, , part] = schema.all;

test.each([
  [year, '010', 10],
  [year, '-0', 0],
  [year, '+7', 7],
  [year, '9007199254740991', 9007199254740991],
  [year, '9007199254740993', 9007199254740993n],
  [width, '-2.50', -2.5],
  [width, '.5', 0.5],
  [width, '1e3', 1000],
  [width, '9007199254740993', 9007199254740993n],
])('a number is read exactly: %#', (attribute, text, value) => {
  expect(typeProblem(schema, attribute, text)).toBeUndefined();
  expect(typedValue(attribute, text)).toBe(value);
  expect(intervalOf(schema, attribute.type, text)).toEqual({ low: Number(value), high: Number(value) });
});

test.each([
  ...['18O5', '1.0', '0x10', '1e3', '1,000', '1 000', ''].map((text) => [text, year]),
  ...['2,5', '12E345', 'NaN', 'Infinity', '.', '2.5 cm'].map((text) => [text, width]),
])('%j is mistyped, and stays text', (text, attribute) => {
  expect(typeProblem(schema, attribute, text)).toContain(`but is "${text}"`);
  expect(typedValue(attribute, text)).toBe(text);
  expect(intervalOf(schema, attribute.type, text)).toBeUndefined();
});

test('a mistake names the attribute and what it takes', () => {
  expect(typeProblem(schema, year, '18O5')).toBe('Year must be a whole number, but is "18O5"');
  expect(typeProblem(schema, part, 'boat')).toContain('Part must be a name, then x,y,width,height');
});

test('a string keeps every digit', () => {
  expect(typedValue(title, '007')).toBe('007');
});

test('a whole number of any size has a finite place', () => {
  expect(intervalOf(schema, 'integer', '9'.repeat(400))?.low).toBe(Number.MAX_VALUE);
});

test.each([
  ['%6.2f', '3.14159', '  3.14'],
  ['$%.2f', '12', '$12.00'],
  ["%'.2f", '-1234567.891', '-1,234,567.89'],
  ['%05d', '-42', '-0042'],
  ['%-5d|', '42', '42   |'],
  ['%+ld', '42', '+42'],
  ['%.3d', '7', '007'],
  ['%d', '2.7', '3'],
  ['%d', '9007199254740993', '9007199254740993'],
  ['%.1f', '9007199254740993', '9007199254740993.0'],
  ['%#X', '255', '0XFF'],
  ['%.2e', '12345', '1.23e+04'],
  ['%g', '100000', '100000'],
  ['%g', '1000000', '1e+06'],
  ['%g', '0.00012340', '0.0001234'],
  ['%.0f%%', '12.4', '12%'],
  ['%.2f', '2.675', '2.68'],
  ['%.2f', '-1.005', '-1.01'],
  ['%.2f', '+.995', '1.00'],
  ['%.2e', '1.005', '1.01e+00'],
  ['%.3g', '2.675', '2.68'],
  ['%.20f', '0.1', '0.10000000000000000000'],
  ['%.2f', '12345678901234567.89', '12345678901234567.89'],
  ['%d', '1e23', '100000000000000000000000'],
  ['%.2f', '1e-999999999', '0.00'],
  ['%g', '-0.0', '0'],
  ['%.2f', '2,5', '2,5'],
])('format %j shows %s as %j', (format, text, shown) => {
  const priced = parseSchema(`Price type real format "${format}"`);
  expect(displayValue(priced, priced.all[0], text)).toBe(shown);
});

test('without a format a number is shown as typed', () => {
  expect(displayValue(schema, width, '1999.10')).toBe('1999.10');
});

test.each([
  ['boat 120,80,200,160', { name: 'boat', box: { x: 120, y: 80, width: 200, height: 160 } }],
  ['boat 2 0, 0, 1, 1', { name: 'boat 2', box: { x: 0, y: 0, width: 1, height: 1 } }],
  ['sky my masks/sky.png', { name: 'sky', mask: 'my masks/sky.png' }],
  ['"night sky" sky.PNG', { name: 'night sky', mask: 'sky.PNG' }],
  ...['boat', '1,2,3,4', 'boat 1,2,3', 'boat 1, 2, 3, 4, 5', 'boat 1,2,0,4', 'boat -1,2,3,4', 'boat 1,2,3,4.5'].map(
    (text) => [text, undefined],
  ),
])('the region %j', (text, region) => {
  expect(parseRegion(text)).toEqual(region);
});
