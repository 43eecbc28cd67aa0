import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DateParser } from '../../grammar/dates/parser.js';
import { isoDay, startOf, startOfYear } from '../../src/schema/calendar.js';
import { readByGrammar } from '../../src/schema/dates/by-grammar.js';
import { commonDate } from '../../src/schema/dates/common.js';
import { respellEdtf } from '../../src/schema/dates/edtf.js';
import { eachInterval } from '../../src/schema/dates/parsed-date.js';
import { dateFields, isUndated, parseDate, parsePlainDate } from '../../src/schema/dates.js';
import { formatDate } from '../../src/schema/strftime.js';

const RUNS = { seed: 14, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };

/** `1890..1899`, `..1923-05-31`, `1775 1776`: a day is left out where it is the year's first or last. */
function covers(text) {
  const date = parseDate(text, 'mdy');
  const end = (seconds, whole) => (Number.isFinite(seconds) ? isoDay(seconds).replace(whole, '') : '');
  const spelt = ({ low, high }) => [...new Set([end(low, /-01-01$/), end(high, /-12-31$/)])].join('..');
  return date && eachInterval(date).map(spelt).join(' ');
}

/** Each line has what is covered, then the spellings. */
const cases = (table) =>
  table
    .trim()
    .split('\n')
    .flatMap((line) => {
      const [expected, ...texts] = line.split('|').map((cell) => cell.trim());
      return texts.map((text) => [text, expected]);
    });

describe.each(
  Object.entries({
    'open ends': `
      ..1909 | before 1910 | pre-1910 | avant 1910 | vor 1910 | antes de 1910 | voor 1910 | prima del 1910
      ..1910 | by 1910 | not after 1910 | 1910 or earlier | before c.1910 | until 1910 | –1910 | died 1910 | in or before 1910
      1910.. | after 1910 | after c.1910 | not before 1910 | 1910- | 1910–present | born 1910 | 1910, or later | nach 1910
      1910..1919 | after 1910, before 1920 | not before 1910, not after 1919 | 1910 - voor 1920`,
    'parts of periods': `
      1870..1873 | early 1870s
      1873..1876 | mid-1870s
      1730..1769 | mid-18th century | middle of the eighteenth century | Mitte 18. Jh. | metà del XVIII secolo
      1660..1699 | late 17th c. | late 1600s | fin du XVIIe siècle | finales del siglo XVII | 17th century (late)
      1550..1599 | second half of the 16th century | 2. Hälfte 16. Jh. | tweede helft 16de eeuw | sec. XVI, seconda metà
      1850..1874 | third quarter 19th century | 3e quart 19e siècle
      1825..1874 | 2nd–3rd quarter of the 19th century
      1867..1899 | last third of the 19th century
      1500..1699 | 16th-17th century | 16./17. Jahrhundert | s. XVI-XVII | 16th/17th centuries
      1660..1739 | late 17th–early 18th century
      1800..1869 | early to mid-19th century | early-mid 19th c. | early- to mid-19th-c.
      -0400..-0301 | 4th century BC | IVe siècle av. J.-C. | siglo IV a.C.
      -0100..0099 | 1st century B.C.–1st century A.D.
      0100..0299 | 2nd–3rd century A.D. | A.D. 2nd–3rd century
      -2000..-1001 | 2nd millennium BCE
      1950..1969 | 1950s-60s | 1950s/1960s
      1930..1939 | années 1930 | 1930er Jahre | década de 1930
      1931-06-01..1931-08-31 | Summer 1931 | 1931 summer | été 1931
      1931-12-01..1932-02-29 | Winter 1931 | winter 1931–32`,
    "a library's": `
      1870..1879 | [187-] | 187-? | [187-?] | 187? | 187u
      1700..1799 | [17--] | [17--?] | 17??
      1801..1810 | [between 1801 and 1810] | from 1801 to 1810 | entre 1801 et 1810
      1931 | ©1931 | p1931 | 1931. | (1931) | [19]31 | 1930 [i.e. 1931] | MCMXXXI | 1931-00-00 | n.d. [ca. 1931]
      1931-04-01..1931-04-30 | 1931-04-00
      1930 1931 | 1931, c1930 | [1931] c1930`,
    'EDTF, levels 0 and 1': `
      1972-03-09 | 1972-03-09 | 1972-03-09? | 1972-03-09~ | 1972-03-09% | 1972-03-09T21:10:05Z | 1972-03-09T21:10:05+05:30
      1972..1981 | 1972/1981 | 1972?/1981~ | 1972%/1981
      1972-03-01..1981-07-31 | 1972-03/1981-07 | 1972-03~/1981-07?
      1972-03-09..1981 | 1972-03-09/1981
      1972-03-01..1981 | 1972-03/1981
      1972..1981-07-31 | 1972/1981-07
      1970..1979 | 197X
      1500..1599 | 15XX
      1972 | 1972-XX | 1972-XX-XX | 1972%
      1972-03-01..1972-03-31 | 1972-03-XX
      1972-09-01..1972-11-30 | 1972-23
      1972-03-09.. | 1972-03-09/.. | 1972-03-09/
      ..1972-03-31 | ../1972-03 | /1972-03
      +12000000 | Y12000000
      -12000000 | Y-12000000`,
    'among words': `
      1851 | published 1851 | ?exhibited 1851 | c. 1851 (printed later) | dated to 1851 | 1851 (made) | Paris, 1851 | fl. 1851 | gedruckt 1851
      1851 | 1851, after Rubens | first published by Colnaghi 1851 | Edo period (1615–1868), ca. 1851
      1603..1867 | Edo period (1603–1867)
      0960..1279 | Song dynasty (960–1279)
      -1390..-1352 | Dynasty 18, ca. 1390–1352 B.C.
      1591..1592 | dated A.H. 1000/A.D. 1591–92 | 1000 AH (1591–92 CE) | 1000 H/1591–92 | A.H. 1000/1591–92
      1591-10-19..1592-10-07 | A.H. 1000
      1910..1960 | 1910-1960, bulk 1920-1935 | 1910-1960 and undated`,
    several: `
      1801 1803 | 1801 or 1803 | 1801 or 03 | 1801; 1803 | 1803, 1801 | 1801 and 1803 | 1801 of 1803
      1902 1950..1959 | modeled 1902, cast 1950s
      1902 1950.. | 1902, printed after 1950
      1902..1949 | 1902, cast before 1950
      1931-04-02..1931-04-05 | 2-5 April 1931 | April 2–5, 1931 | 1931 April 2-5
      1931-04-01..1931-06-30 | April-June 1931 | 1931 April-June | 1931 April-1931 June
      1931-04-30..1931-05-02 | April 30-May 2, 1931 | 30 April–2 May 1931
      1897..1903 | 1897–03
      -0031..0014 | 31 B.C.–A.D. 14
      1701-02-03 1702-02-03 | 3 February 1701/02`,
    'other languages': `
      1931-03-02 | 2 mars 1931 | 2. März 1931 | 2 de marzo de 1931 | 2 marzo 1931 | 2 maart 1931 | 2 de março de 1931
      1931-03-02 | 1931年3月2日 | 2.III.1931 | le lundi 2 mars 1931
      1931 | um 1931 | vers 1931 | hacia 1931 | 1931 circa | omstreeks 1931 | cerca de 1931
      1700..1799 | XVIIIe siècle | siglo XVIII | século XVIII | 18e eeuw | Settecento | C18`,
    "other catalogs' habits": `
      ..1909 | 1910 avant | 1910 (before)
      ..1910 | before or in 1910
      1910.. | 1910 après | 1910 (after) | 1910-[ongoing]
      1900..1999 | [19]--
      1500..1599 1800..1899 | 16th century, with 19th century restorations
      1910..1915 | 1910 entre ; 1915 et | 1910 entre,1915 et | <1910-1915> | zw. 1910 u. 1915
      1660..1739 | limite 17e siècle 18e siècle
      1801 | v. 1801 | an IX [1801] | o.J. [um 1801] | s.a. [1801]
      1750..1799 | 2. H. 18. Jh. | 2nde moitié du XVIIIe siècle
      1725..1749 | 2. V. 18. Jh.
      1760..1799 | E. 18. Jh.
      1700..1739 | A. 18. Jh. | Anf. 18. Jh.
      1500..1699 | secc. XVI-XVII
      1930..1939 | anni '30 del XX secolo | anni 30 del Novecento | años 30 del siglo XX`,
    'as version 0.1 read them': `
      -0450 | ?-450 | ?-0450
      -0090..-0005 | 90BC--5 | 90 BCE-c. -5
      1840-05-01..1905 | 1840-May/~1905 | 1840 - May - c. 1905 | 1840-May..1905 AD
      1905-06-12..1920 | 1905-June 12-c.1920
      1900-03-01..1901 | 1900 March - 31-Dec-1901
      0079..0910-09-30 | A.D. 79 - Sept. 910 | AD 79-Sept-910
      0014..0037 | 0014-37 CE
      0014-08-19..0037 | 19 Aug 0014 - AD 37
      1800..1820-09-21 | 1800–21st, Sept 1820
      1910-06-01..1912 | 6/1/1910 2:30 pm..1912
      1800-03-31..1849 | 31 March 1800 14:30-1840s`,
    'where version 0.1 was wrong': `
      1890..1899 | 189?
      ..1900 | ?-1900
      2004-06-01..2006 | 2004-06/2006
      2004-02-01..2005 | 2004-02-01/2005
      1900-05-01..1901-03-31 | 1900-05 - March 1901
      1905..1912 1920-05-01..1920-05-31 | 1905–12, May 1920`,
  }),
)('%s', (_, table) => {
  test.each(cases(table))('%s covers %s', (text, expected) => expect(covers(text)).toBe(expected));
});

test.each(
  `see back|T01234|1987.123|1987.12.3a|2019.45.1-3|30 x 40 cm|1200 x 800|1900 mm|edition 3/50|edition of 1000|Box 1901
  Room 1901|inv. 1923|1890 Broadway|$1900|1,200|1934, 12|printed 500|przed 1900|not 1890|1890 (not before)|>1900|5720 [1960]
  1890 1900|early|5000 BP|late 1900s|1895–85|30 February 1931|fifth quarter 19th century|printed before the war of 1914`
    .split(/[|\n]/)
    .map((text) => text.trim()),
)('%s is not taken for a date', (text) => expect(covers(text)).toBeUndefined());

test.each(['sans date', 'o.J.', 's.f.', '[date of publication not identified]', '(n.d.)'])(
  '%s says undated',
  (text) => {
    expect([covers(text), isUndated(text)]).toEqual([undefined, true]);
  },
);

test.each([
  ['2003-22', '2003..2022', 'Summer 2003', '2003-06-01..2003-08-31'],
  ['2003-21~/2004-23', undefined, 'Spring 2003~/Autumn 2004', '2003-03-01..2004-11-30'],
  ['-0320', '-0320', '321 BC', '-0321'],
  ['-0320/0014', '-0320..0014', '321 BC/0014', '-0321..0014'],
  ['-0320-06-10', '-0320-06-10', '-0321-06-10', '-0321-06-10'],
  ['1972-03/..', '1972-03-01..', '1972-03/..', '1972-03-01..'],
])('%s covers %s, and from a column of EDTF becomes %s', (text, here, respelt, there) => {
  expect([covers(text), respellEdtf(text), covers(respelt)]).toEqual([here, respelt, there]);
});

test.each(['cMay 1923', 'caTue 1 May 1923', '1 May 1923 2:30 pmZ', '1923 May 1stT14:30'])(
  '%s is a date in a term that names no attribute',
  (text) => expect(isoDay(parsePlainDate(text, 'mdy').low)).toBe('1923-05-01'),
);

test('the quick start of a year is that of the calendar', () => {
  const agrees = (year) => startOfYear(year) === startOf([year]);
  fc.assert(
    fc.property(fc.oneof(fc.integer({ min: -500, max: 2500 }), fc.integer({ min: -1e7, max: 1e7 })), agrees),
    RUNS,
  );
});

test("Chevrotain's checks find no fault in the grammar", () => {
  expect(() => new DateParser(true)).not.toThrow();
});

describe('for any text', () => {
  const joined = (...parts) => fc.tuple(...parts).map((all) => all.join(''));
  const some = (list) => fc.constantFrom(...list.split('|'));
  const number = (min, max) => fc.integer({ min, max }).map(String);
  const [year, small] = [number(900, 2100), fc.oneof(number(0, 32), some('00|01|05|09|95'))];
  const span = joined(some('||c.|?'), year, fc.oneof(some('|s|?'), joined(some('-|–|/'), fc.oneof(year, small))));
  const nearlyCommon = fc.oneof(
    joined(some('|c.|c. |ca |Circa |?|?c.'), year, some('|s|?')),
    joined(some('|c.|?'), year, some('-|–|/'), fc.oneof(year, small), some('|?')),
    joined(year, some('-|:'), small, some('-|:'), small, some('| 14:30|T23:59:60|T08:05:01.5Z| 08:05-05:00')),
    joined(
      fc.oneof(some(''), joined(span, some(', '))),
      some('|?'),
      some('|printed |Exhibited |cast |remade |reworked |worked |made |box '),
      span,
    ),
    joined(small, some('/|.|-'), small, some('/|.|-'), year),
    joined(some('|7 |31 '), some('May|sep|Sept|mar|march|dec|decade|mai|late'), some('| 7,| 31,'), some(' '), year),
  );
  const PIECES =
    '1890|1905|189|5|12|21|00|19th|XIX|May|avril|spring|early|half|first|century|c.|BC|AD|AH|before|after|or|and|to|' +
    'between|or later|printed|period|Paris|i.e.|14:30|1890s|70s|年|-|–|/|..|,|;|(|)|[|]|?|X|.| | | | | ';
  const jumble = fc.array(some(PIECES), { maxLength: 9 }).chain((pieces) => some('| ').map((gap) => pieces.join(gap)));

  test('the common spellings are read as the grammar reads them', () => {
    let common = 0;
    const agree = (text, order) => {
      const date = commonDate(text, order);
      if (date && ++common) expect(readByGrammar(text, order)).toStrictEqual(date);
    };
    fc.assert(fc.property(nearlyCommon, some('mdy|dmy'), agree), RUNS);
    expect(common).toBeGreaterThan(RUNS.numRuns / 10);
  });

  test('what is spared the grammar would get nothing from it', () => {
    const agree = (text) => {
      const date = readByGrammar(text, 'mdy');
      expect([parseDate(text, 'mdy'), dateFields(text, 'mdy')]).toEqual([date, date?.fields]);
    };
    fc.assert(fc.property(fc.oneof(jumble, nearlyCommon), agree), RUNS);
  });

  test('reading ends, with nothing or with forward intervals in order', () => {
    const long = joined(some(PIECES), some(PIECES)).map((text) => text.repeat(200).slice(0, 200));
    const isSound = (text) => {
      const date = parseDate(text, 'dmy');
      const intervals = date ? eachInterval(date) : [];
      return intervals.every(({ low, high }, at) => low <= high && (at === 0 || intervals[at - 1].high < low));
    };
    fc.assert(fc.property(fc.oneof(jumble, jumble, long, fc.string({ unit: 'binary' })), isSound), RUNS);
  });

  test('a printed date reads back as itself', () => {
    const formats = some('%F %T|%d %B %Y %R:%S|%A, %B %-d, %Y at %r|%e-%b-%Y %T|%m/%d/%Y %T|%Y %b %d %T');
    const moments = fc.date({ min: new Date('1000-01-01'), max: new Date('2999-01-01'), noInvalidDate: true });
    const readsBack = (format, moment, length) => {
      const fields = moment.toISOString().split(/\D/).slice(0, length).map(Number);
      const date = parseDate(formatDate(format, fields), 'mdy');
      expect([date.fields, date.low]).toEqual([fields, startOf(fields)]);
    };
    fc.assert(fc.property(formats, moments, fc.constantFrom(1, 2, 3, 5, 6), readsBack), RUNS);
  });
});
