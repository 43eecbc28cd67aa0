import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LANGUAGES } from '../../src/schema/word-forms/languages.js';
import { relationOf, titled } from '../support/relations.js';
import { runs } from '../support/runs.js';

const inLanguage = (language, titles) =>
  relationOf(
    `Language = "${language}"\nTitle`,
    titles.map((title) => `Title: ${title}`),
  );

const byNumber = { sort: ['_id'] };

/** Each word finds those of its own family, and no other. */
const FAMILIES = {
  english: `boat boats boating, woman women, man men, fisherman fishermen, child children, foot feet, mouse mice,
    wife wives, ox oxen, cactus cacti, château chateaux, city cities, die dying, watercolour watercolors, harbour harbor,
    centre centers centred, theatre theater, grey gray, organise organized organization, analyse analyzed,
    catalogue catalogs, aesthetic esthetics, gaol jails, plough plowing, jewellery jewelry, travelled traveling,
    mediaeval medieval, draughtsman draftsmen, manoeuvre maneuvers, organ, four, for, tour, tor, omen, oman, news, new`,
  arabic: 'كتاب الكتاب كتابها, مدرسة المدرسه',
  danish: 'båd både bådene, hus huset',
  dutch: 'boot boten, tekening tekeningen',
  finnish: 'kylä kylässä kylästä, talo talossa',
  french: 'bateau bateaux, cheval chevaux, aimer aimée aimees aimèrent, église eglises, rivière rivières',
  german: 'Haus Häuser, Brücke Brücken, Straße Strassen',
  greek: 'θάλασσα θάλασσες, δρόμος δρόμοι',
  hindi: 'लड़का लड़के लड़कों, घर घरों',
  hungarian: 'ház házak házból, kert kertből',
  indonesian: 'baca membaca, buku bukunya',
  irish: 'bád mbád, teach',
  italian: 'barca barche, quadro quadri, cantare cantò',
  lithuanian: 'namas namai namų, upė upės',
  nepali: 'घर घरहरू, किताब',
  norwegian: 'båt båter båtene, hus huset',
  portuguese: 'barco barcos, ilustração ilustrações ilustrar',
  romanian: 'casă casele caselor, munte',
  russian: 'мост моста мостами, река реки',
  spanish: 'barco barcos, canción canciones, pintar pintó pintaría',
  swedish: 'båt båtar båtarna, hus husen',
  tamil: 'வீடு வீடுகள், மரம்',
  turkish: 'ev evler, kitap kitabı kitapları',
};

const familiesOf = (language) => FAMILIES[language].split(',').map((family) => family.trim().split(/\s+/));

test.each(LANGUAGES)('in %s a word finds its forms and no others, with accents or without', async (language) => {
  const families = familiesOf(language);
  const words = families.flat();
  const { find } = await inLanguage(language, words);
  for (const family of families) {
    for (const word of family) {
      const bare = word.normalize('NFD').replace(/(?<=[a-z])\p{M}/gu, '');
      for (const typed of new Set([word, bare.normalize('NFC')])) {
        expect(
          (await find(typed, byNumber)).map((id) => words[id - 1]),
          typed,
        ).toEqual(family);
      }
    }
  }
});

describe('with Language', () => {
  const TITLES = ['Boat', 'A boat, a boat and a boat', 'Fishing boats off a long and rocky coast', 'Boating', 'Boats'];

  test('quotes keep a word exact, also in brackets, and so do "=" and "*"', async () => {
    const { find } = await inLanguage('english', TITLES);
    for (const query of ['"boats"', 'Title:("boats")', 'boats*']) expect(await find(query)).toEqual([3, 5]);
    expect(await find('Title=boats')).toEqual([5]);
    expect(await find('"fish boat"')).toEqual([]);
    expect(await find('fish-boat')).toEqual([3]);
    expect(await find('boats -"boats"')).toEqual([1, 2, 4]);
  });

  test('exact forms come first, also by relevance and across pages', async () => {
    const { find } = await inLanguage('english', TITLES);
    expect(await find('boats')).toEqual([3, 5, 1, 2, 4]);
    expect(await find('boats', { offset: 1, limit: 2 })).toEqual([5, 1]);
    expect((await find('boats', { sort: ['relevance'] })).slice(0, 2)).toEqual([5, 3]);
  });

  test('highlights cover the forms', async () => {
    const { relation } = await inLanguage('english', ['Women in watercolour']);
    const { highlights } = await relation.page('woman watercolors', { highlight: true });
    expect(highlights[0].map(({ start, end }) => [start, end])).toEqual([
      [0, 5],
      [9, 20],
    ]);
  });

  test('a plural that is also a verb does not join the two', async () => {
    const { find } = await inLanguage('english', ['leaf', 'leaves', 'leaving']);
    expect(await find('leaf', byNumber)).toEqual([1, 2]);
    expect(await find('leaves', byNumber)).toEqual([1, 2, 3]);
  });

  test('an unknown language is refused with the nearest', async () => {
    await expect(inLanguage('englsh', [])).rejects.toThrow('Unknown language "englsh". Did you mean "english"?');
  });

  test('on random records, changes and queries, the index answers what a plain scan answers', async () => {
    const families = familiesOf('english').slice(0, 16);
    const word = fc.constantFrom(...families.flat());
    const text = fc.array(word, { minLength: 1, maxLength: 3 });
    const record = fc.record({ Title: text, Note: text });
    const term = fc.record({
      words: fc.array(word, { minLength: 1, maxLength: 2 }),
      quoted: fc.boolean(),
      name: fc.constantFrom('', 'Title'),
    });
    const typed = ({ words, quoted, name }) =>
      (name && `${name}:`) + (quoted ? `"${words.join(' ')}"` : words.join('-'));
    const holds = (one, { words, quoted, name }) =>
      (name ? [one[name]] : Object.values(one)).some((value) =>
        value.some((_, start) =>
          words.every((wanted, at) =>
            (quoted ? [wanted] : families.find((family) => family.includes(wanted))).includes(value[start + at]),
          ),
        ),
      );
    const operators = { and: (a, b) => a && b, or: (a, b) => a || b, not: (a, b) => a && !b };
    const query = fc.tuple(term, fc.constantFrom('and', 'or', 'not'), term);
    const lines = ({ Title, Note }) => `Title: ${Title.join(' ')}\nNote: ${Note.join(', ')}`;
    let telling = 0;
    const property = fc.asyncProperty(
      fc.array(record, { minLength: 60, maxLength: 80 }),
      record,
      fc.array(query, { minLength: 20, maxLength: 20 }),
      async (records, changed, queries) => {
        const pending = { 'Changes/1': `%0 V 1\n${lines(changed)}\n` };
        const { find } = await relationOf('Language = "english"\nTitle\nNote', records.map(lines), pending);
        const all = records.with(0, changed);
        for (const [a, operator, b] of queries) {
          const scanned = all.flatMap((one, at) => (operators[operator](holds(one, a), holds(one, b)) ? at + 1 : []));
          expect(await find(`${typed(a)} ${operator} ${typed(b)}`, byNumber)).toEqual(scanned);
          if (scanned.length > 0) telling++;
        }
      },
    );
    await fc.assert(property, runs(8, 23));
    expect(telling).toBeGreaterThan(40);
  }, 600_000);
});

test('without the setting a word has no forms, and an attribute may be called Language', async () => {
  expect(await (await titled('boat', 'boats', 'women')).find('boats or woman')).toEqual([2]);
  const records = ['Language: english\nTitle: boat', 'Language: french\nTitle: boats'];
  expect(await (await relationOf('Language\nTitle', records)).find('Language:english boats')).toEqual([]);
  const both = await relationOf('Language = english\nLanguage\nTitle', records);
  expect(await both.find('Language:english boats')).toEqual([1]);
});
