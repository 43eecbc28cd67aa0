import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { reporter } from './support.js';

const SCHEMA = `DateFormat = "%d %B %Y"
  Title alias name  Size  Made type date  Count type integer  Subject*
  Copy ( Condition  Price type real format "£%.2f" )*`;
const RECORDS = [
  'Title: MS/10\nSize: big\nMade: 1839-05\nCount: 9007199254740993\nSubject: sea\nSubject: Boat\nCopy:\n Condition: good\n Price: 0.1\nCopy:\n Condition: worn\n Price: 0.2',
  'Title: MS/2\nMade: 1905-06-01\nCount: 1\nSubject: boat\nCopy:\n Condition: good\n Price: 1.005',
  'Title: émile',
];
const books = () => reporter(SCHEMA, RECORDS);

describe('a template', () => {
  test.each([
    ['{{ NAME }}|{{ record.size }}|{{ Made }}|{{ Made.text }}', 'MS/10|big|May 1839|1839-05'],
    ['{{ Subject }}|{{ Price }}|{{ Copy.last.Price }}|{{ Copy[0] }}', 'sea, Boat|£0.10, £0.20|£0.20|good · £0.10'],
    [
      '{{ Count | plus: 1 }}|{{ Price | times: 3 | sum }}|{{ Made | date: "%d %b %Y" }}',
      '9007199254740994|£0.90|May 1839',
    ],
    ['{% if Made < "1840" and Count > 9007199254740992 and Price.first == 0.1 %}yes{% endif %}', 'yes'],
    ['{{ Made | decade }} {{ 7 | divided_by: 2 }} {{ -2.5 | floor }} {{ 1 | percent: 8 }}', '1830s 3.5 -3 12.5%'],
  ])('of one record reads %s', async (source, expected) => {
    expect(await (await books()).fill(source, { query: '#1' })).toBe(expected);
  });

  test.each([
    ['{{ records | sort: "Title" | map: "Title" }}', 'émile, MS/2, MS/10'],
    ['{{ records | sort: "-Made" | map: "_id" }}', '2, 1, 3'],
    ['{{ records | where: "Subject", "BOAT" | size }} {{ records | reject: "Copy" | map: "Title" }}', '2 émile'],
    ['{% assign one = records | find: "Title", "MS/2" %}{{ one.Made }}', '01 June 1905'],
    ['{% for r in records %}{% if r.Subject %}+{% else %}-{% endif %}{{ r.Copy.size }}{% endfor %}', '+2+1-0'],
    ['{{ records | sum: "Price" }} {{ records | max: "Count" }}', '£1.31 9007199254740993'],
    [
      '{% assign all = records | group_by: "Subject" %}{% for g in all %}{{ g.name }}={{ g.size }} {% endfor %}',
      'Boat=2 sea=1 =1 ',
    ],
    [
      '{% assign all = records | group_by: "Condition" %}{% for g in all %}{{ g.name }}={{ g.items | sum: "Price" }} {% endfor %}',
      'good=£1.11 worn=£0.20 =£0.00 ',
    ],
  ])('of all records reads %s', async (source, expected) => {
    expect(await (await books()).fill(source)).toBe(expected);
  });

  test('has computed columns, which can be sorted by, and a record for each instance', async () => {
    const { fill, warnings } = await books();
    const options = { per: 'Copy', compute: { Tax: 'Price | times: 0.5' }, sort: ['-Tax'], limit: 2 };
    expect(await fill('{{ Title }} {{ Condition }} {{ Tax }};', options)).toBe('MS/2 good £0.50;MS/10 worn £0.10;');
    expect(warnings).toEqual(['Left out for having no Copy: 1 record.']);
    await expect(fill('{{ A }}', { compute: { A: 'A | plus: 1' } })).rejects.toThrow('A is computed from itself');
  });

  test.each([
    ['\n  {{ Titel }}', 'a-txt.txt.liquid:2:6: Unknown attribute "Titel". Did you mean "Title"?'],
    [
      '{% for r in records %}{% if r.Sujbect %}{% endif %}{% endfor %}',
      ':1:29: Unknown attribute "Sujbect". Did you mean "Subject"?',
    ],
    ['{{ records.last.Copy.Prise }}', 'Unknown attribute "Prise" in Copy. Did you mean "Price"?'],
    ['{{ records | sum: "Prise" }}', 'Did you mean "Price"?'],
    ['{{ recrods.size }}', 'Did you mean "records"?'],
    ['{{ record._titel }}', 'Did you mean "_title"?'],
    ['{% for r in records %}{{ Title }}{% endfor %}', 'No record is at hand for "Title"'],
    ['{{ Title | upcas }}', ':1:1: Unknown filter "upcas". Did you mean "upcase"?'],
    ['{% if Title %}', 'not closed'],
  ])('with a mistake says where: %s', async (source, message) => {
    await expect((await books()).fill(source)).rejects.toThrow(message);
  });

  test('says when a variable or the text has no effect', async () => {
    const { report, warnings } = await books();
    await report('catalog', { variables: { colums: '3' }, text: 'Hello' });
    expect(warnings).toEqual([
      'The template has no variable "colums". Did you mean "columns"?',
      'The template has no place for the text.',
    ]);
  });
});

describe('numbers', () => {
  const PRICE = 'Price type real format "%.2f"';

  test('add up exactly, at any size', async () => {
    const spelt = (cents) => `${cents / 100n}.${String(cents % 100n).padStart(2, '0')}`;
    const amounts = fc.array(fc.bigInt({ min: 0n, max: 10n ** 22n }), { minLength: 1, maxLength: 30 });
    const property = fc.asyncProperty(amounts, async (cents) => {
      const { fill } = await reporter(
        PRICE,
        cents.map((one) => `Price: ${spelt(one)}`),
      );
      expect(await fill('{{ records | sum: "Price" }}')).toBe(spelt(cents.reduce((a, b) => a + b)));
    });
    await fc.assert(property, { seed: 7, numRuns: 10 });
  });

  test('that are mistyped never count as 0', async () => {
    const { fill, warnings } = await reporter(PRICE, ['Price: 4', 'Price: 2,5', 'Price: 2']);
    expect(await fill('{{ records | sum: "Price" }}; {{ records | average: "Price" }}')).toBe(
      '6.00 (1 left out); 3.00 (1 left out)',
    );
    expect(warnings).toEqual([expect.stringContaining('Record 2: Price must be a number such as 2.5, but is "2,5"')]);
    expect(await fill('{{ Price }}>{{ Price | times: 2 }} ')).toBe('4.00>8.00 2,5>? 2.00>4.00 ');
    expect(await fill('{{ 1 | divided_by: 0 }} {{ "many" | plus: 1 }}')).toBe('? ?');
  });
});
