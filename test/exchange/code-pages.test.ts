import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { imported } from './support.js';

const table = (titles, encoding) =>
  iconv.encode(`Title,N\n${titles.map((title) => `${title},1\n`).join('')}`, encoding);

test.each([
  ['windows-1250', ['Náměstí v dešti', 'Bedřich Smetana']],
  ['windows-1250', ['Tűz a mezőn', 'Őszi táj']],
  ['windows-1250', ['Kuća na otoku', 'Ribički čamac']],
  ['iso-8859-2', ['Śnieg w górach', 'Gęsi nad Wisłą']],
  ['windows-1252', ['Þingvellir að vetri', 'Guðrún Ólafsdóttir']],
  ['windows-1252', ['Fiskerbåde på Læsø', 'Søndag']],
  ['windows-1252', ['Città di Forlì', 'La mère et le garçon']],
  ['windows-1254', ['Boğaz’da balıkçılar', 'Eskişehir']],
  ['windows-1257', ['Žvejų kaimas', 'Klaipėdos uostas', 'Sąsiuvinis']],
  ['cp850', ['Mühle bei Görlitz', 'Straße', 'Gärten']],
  ['windows-1253', ['Άνοιξη στο νησί', 'Ψαράδες']],
  ['koi8-r', ['Старая мельница', 'Вечер на Волге']],
  ['cp866', ['Старая мельница', 'Вечер на Волге']],
  ['windows-1251', ['Київ узимку', 'Річка біля села']],
  ['windows-1255', ['שוק בירושלים', 'דייגים על החוף']],
  ['windows-1256', ['سوق المدينة القديمة', 'قارب على النيل']],
])('a few words in %s are read rightly: %s', async (encoding, titles) => {
  const { values, notes } = await imported(table(titles, encoding));
  expect(values.map(({ Title }) => Title)).toEqual(titles);
  expect(notes).toContain(`read as ${encoding}`);
});

test('where two pages are likely, the note shows a word in which they differ', async () => {
  const { notes } = await imported(table(['Málaga', 'São Paulo'], 'windows-1252'));
  expect(notes).toContain('giving "São". In windows-1250 that is "Săo"; if so, use --encoding windows-1250.');
});
