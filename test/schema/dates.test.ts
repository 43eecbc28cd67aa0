import { afterEach, describe, expect, test, vi } from 'vitest';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { resolveRelativeDate } from '../../src/schema/relative-dates.js';
import { displayValue, intervalOf, typeProblem } from '../../src/schema/values.js';

const monthFirst = parseSchema('Made type date');
const dayFirst = parseSchema('DateOrder = "dmy" Made type date');
const problem = (text, schema = monthFirst) => typeProblem(schema, schema.all[0], text);

function covers(text, schema = monthFirst) {
  const interval = intervalOf(schema, 'date', text);
  const iso = (seconds) => new Date(seconds * 1000).toISOString().replace('.000Z', '');
  return interval && `${iso(interval.low)} ${iso(interval.high)}`;
}

const days = (first, last = first) => `${first}T00:00:00 ${last}T23:59:59`;
const years = (first, last = first) => days(`${first}-01-01`, `${last}-12-31`);

function shown(format, text) {
  const schema = parseSchema(`DateFormat = "${format}" Made type date`);
  return displayValue(schema, schema.all[0], text);
}

afterEach(() => vi.unstubAllEnvs());

describe.each([
  [years(1890), '1890|c. 1890|c.1890|ca. 1890|Circa 1890|?c.1890|1890?|[1890]|AD 1890'],
  [days('1839-05-01', '1839-05-31'), '1839-05|1839-5|1839/05|5/1839|May 1839|may, 1839|1839 May'],
  [days('1839-05-07'), '1839-05-07|1839/5/7|1839.05.07|18390507|5/7/1839|7 May 1839|May 7, 1839|7-MAY-1839'],
  [days('1839-09-03'), '3rd of Sept. 1839|Tuesday, Sep 3rd, 1839|1839 September 3'],
  ['1839-05-07T14:30:00 1839-05-07T14:30:59', '1839-05-07 14:30|1839-05-07T14:30|May 7, 1839 at 2:30 pm'],
  ['2020-12-31T22:30:00 2020-12-31T22:30:00', '2020:12:31 22:30:00|2020-12-31T22:30:00.25Z|2020-12-31T22:30:00-05:00'],
  ['2020-01-01T00:05:00 2020-01-01T00:05:59', '1/1/2020 12:05 AM'],
  [years(1890, 1899), "1890s|1890's|c. 1890s"],
  [years(1885, 1895), '1885/1895|1885-1895|1885–95|1885-95|1885/95|1885 to 1895|c.1885–c.1895|1885..1895'],
  [years(1905, 1906), '1905–06|1905–6|1905/06'],
  [days('1905-06-01', '1905-06-30'), '1905-06'],
  [days('1839-05-07', '1840-06-30'), '1839-05-07/1840-06|7 May 1839 - June 1840'],
  [years(1800, 1899), '19th century'],
  [years('-000450'), '-0450|-450|450 BC|c. 450 B.C.E.'],
  [years('-000500', '-000400'), '-0500/-0400|500-400 BC'],
  [years('0079'), '0079|79 AD'],
  [days('2000-02-29'), '2000-02-29'],
])('%s', (interval, texts) => {
  test.each(texts.split('|'))('is what %s covers', (text) => {
    expect(covers(text)).toBe(interval);
    expect(problem(text)).toBeUndefined();
  });
});

test.each(
  '1900-02-29|2021-04-31|2020-13|2020-00-10|2020-01-01 24:00|1895/1885|1905-6|May 1910-12|5/7/39|95|14:30|May|7 May|May 7|1839 14:30|12345|soon|today'.split(
    '|',
  ),
)('%s is a mistake', (text) => {
  expect(covers(text)).toBeUndefined();
  expect(problem(text)).toContain('Made must be a date');
});

test.each(['n.d.', 'N.D.', 'undated', 'date not known', '0000:00:00 00:00:00', '0000-00-00'])(
  '%s is no date and no mistake',
  (text) => {
    expect([covers(text), problem(text), shown('%F', text)]).toEqual([undefined, undefined, text]);
  },
);

test('DateOrder settles which number is the day, and is never guessed', () => {
  expect(covers('5/7/1839', dayFirst)).toBe(days('1839-07-05'));
  expect(covers('1839-05-07', dayFirst)).toBe(days('1839-05-07'));
  expect(problem('25/12/2019')).toContain('put DateOrder = "dmy"');
  expect(problem('12/25/2019', dayFirst)).toContain('put DateOrder = "mdy"');
});

test.each(['Pacific/Kiritimati', 'America/Los_Angeles'])('a date is the same under TZ=%s', (zone) => {
  vi.stubEnv('TZ', zone);
  expect(new Date(2020, 0).getTimezoneOffset()).not.toBe(0);
  expect(covers('1905-06-01')).toBe(days('1905-06-01'));
  expect(shown('%a %F %T', '2020:12:31 22:30:00')).toBe('Thu 2020-12-31 22:30:00');
});

test.each([
  ['%d %B %Y', '1923-05-07', '07 May 1923'],
  ['%d %B %Y', '1923-05', 'May 1923'],
  ['%d %B %Y', '1923', '1923'],
  ['%B %-d, %Y', '1923-05-07', 'May 7, 1923'],
  ['%B %-d, %Y', '1923-05', 'May 1923'],
  ['%m/%d/%Y', '1923-05', '05/1923'],
  ['%D', '1923', '1923'],
  ['%F at %T', '7 May 1923', '1923-05-07'],
  ['%F %r', '1923-05-07 14:30', '1923-05-07 02:30 PM'],
  ['%Y年%-m月%-d日', '1923-05', '1923年5月'],
  ['%Y (%b %d)', '1923-05', '1923-05'],
  ['%H:%M', '1923', '1923'],
  ['%A, day %j, 100%%', '2024-12-31', 'Tuesday, day 366, 100%'],
  ['%F', '-450', '-0450'],
  ['%d %B %Y', '2 avril 1914', '02 April 1914'],
  ['%F %T %Z', '1996-12-25 14:30:05', '1996-12-25 14:30:05'],
  ['%F (%z)', '1996-12-25', '1996-12-25'],
  ['%U %W %V %G %g %C', '2021-01-03', '01 00 53 2020 20 20'],
  ['%U %W %V %G', '2024-12-30', '52 53 01 2025'],
  ['%s', '1970-01-02 00:01', '86460'],
  ['%_m|%^b|%0e|%6Y|%Ey|%Od|%%Z', '1923-05-07', ' 5|MAY|07|001923|23|07|%Z'],
  ['%Y, week %U', '1923-05', '1923'],
  ...['ca. 1890', '1890s', '1885/1895', '450 BC', 'soon', 'before 1900', 'printed May 1923', '1962; 1963'].map(
    (text) => ['%d %B %Y', text, text],
  ),
])('%j shows %s as %j, with no precision added', (format, text, expected) => {
  expect(shown(format, text)).toBe(expected);
});

test("an attribute's format goes before DateFormat", () => {
  const schema = parseSchema('DateFormat = "%F" Made type date format "%b %Y"');
  expect(displayValue(schema, schema.all[0], '1923-05-07')).toBe('May 1923');
});

describe('on Tuesday 31 March 2026', () => {
  test.each([
    ['today', '2026-03-31'],
    ['Yesterday', '2026-03-30'],
    ['tomorrow', '2026-04-01'],
    ['now', '2026-03-31 23:30'],
    ['2 hours ago', '2026-03-31 21:30'],
    ['3 weeks ago', '2026-03-10'],
    ['in two days', '2026-04-02'],
    ['a week from now', '2026-04-07'],
    ['last week', '2026-03-24'],
    ['this week', '2026-03-31'],
    ['last month', '2026-02'],
    ['this month', '2026-03'],
    ['next  month', '2026-04'],
    ['4 months ago', '2025-11'],
    ['this year', '2026'],
    ['last year', '2025'],
    ['tuesday', '2026-03-31'],
    ['next tuesday', '2026-04-07'],
    ['last tuesday', '2026-03-24'],
    ['monday', '2026-04-06'],
    ['next mon', '2026-04-13'],
    ['last monday', '2026-03-30'],
    ...['1839', '7 May 1839', 'May', 'sold today', 'today or so', 'sunset', ''].map((text) => [text, undefined]),
  ])('%j is %s', async (text, iso) => {
    expect(await resolveRelativeDate(text, new Date(2026, 2, 31, 23, 30))).toBe(iso);
  });
});
