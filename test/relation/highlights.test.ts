import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { valuesAt } from '../../src/records/values.js';
import { scratch } from '../support/scratch.js';

const SCHEMA = 'Title  Year type integer  Width type real  Code separators ""  Secret exclude  By ( Name )*';
const STABLE = `%0 V 1
Title: Zoe\u0308 in Łódź, on the Große Straße 京都の古い地図
Year: 1839
Width: 12.5
Code: B-7 a
Secret: zoe
By:
  Name: Ann Vale
By:
  Name: Vale of Venice, 5
`;

async function marked(relation, query) {
  const { hits, highlights } = await relation.page(query, { highlight: true });
  return highlights[0].map(({ attribute, position, start, end }) => {
    const text = valuesAt(hits[0].values, relation.schema.find(attribute)[0])[position];
    return `${attribute}[${position}] ${text.slice(start, end)}`;
  });
}

test.each([
  ['zoe lodz', ['Title[0] Zoe\u0308', 'Title[0] Łódź']],
  ['"grosse strasse" strasse', ['Title[0] Große Straße']],
  ['地図', ['Title[0] 地図']],
  ['vale', ['By.Name[0] Vale', 'By.Name[1] Vale']],
  ['ven* or /an+/ or lods~', ['Title[0] Łódź', 'By.Name[0] Ann', 'By.Name[1] Venice']],
  ['Year:1800..1850', ['Year[0] 1839']],
  ['Name="ann vale"', ['By.Name[0] Ann Vale']],
  ['Code:"b-7 a"', ['Code[0] B-7 a']],
  ['5', ['By.Name[1] 5']],
  ['Title:vale or lodz not (ann and nothing)', ['Title[0] Łódź']],
  ['*', []],
])('%s highlights the original letters', async (query, expected) => {
  const relation = await Relation.open(scratch({ Schema: SCHEMA, Stable: STABLE }));
  expect(await marked(relation, query)).toEqual(expected);
});

test('every hit of a word has a highlight, also one that waits in Additions', async () => {
  const words = fc.array(fc.constantFrom('sea', 'Sée', 'sean', 'ß', 'ss', '京', '7'), { minLength: 1, maxLength: 4 });
  const [first, ...titles] = fc.sample(words, { seed: 6, numRuns: 200 }).map((some) => some.join(' '));
  const folder = scratch({ Schema: 'Title', Stable: titles.map((title) => `Title: ${title}\n`).join('\n') });
  const relation = await Relation.open(folder);
  await relation.add({ Title: first });
  for (const query of ['see', 'ss', 'sea*', '京', '"sea ss"', `Title="${first}"`]) {
    const { highlights } = await relation.page(query, { highlight: true });
    expect(highlights.length).toBeGreaterThan(0);
    expect(highlights.filter((found) => found.length === 0)).toEqual([]);
  }
});

test('the quick test of a value passes over no word that the index finds', async () => {
  const pieces = ['sea', 'S', 'e', 'a', 'é', 'ﬁ', 'fi', "'", '’', '–', '©', '°', '×', '\u00ad', ' ', 'ß', 'ｅ', '2'];
  const titles = fc.sample(fc.array(fc.constantFrom(...pieces), { maxLength: 6 }), { seed: 9, numRuns: 1500 });
  const Stable = titles.map((some) => `Title: - ${some.join('')} -\n`).join('\n');
  const relation = await Relation.open(scratch({ Schema: 'Title', Stable }));
  for (const query of ['sea', 'se*', 'fi', 'fis*', 'ss*', 'seas*', 'ea', 'e2*', '"sea s"']) {
    const { highlights } = await relation.page(query, { highlight: true });
    expect([query, highlights.length > 0, highlights.filter((found) => found.length === 0)]).toEqual([query, true, []]);
  }
});
