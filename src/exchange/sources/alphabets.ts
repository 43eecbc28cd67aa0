/** A language's letters outside ASCII, the commonest first. */
type Alphabet = string;

export interface CodePage {
  readonly name: string;
  /** How many times less often files come in it than in Windows-1252. A rough guess, which only settles near ties. */
  readonly rarity: number;
  /** Of the languages that are written in it, the likeliest first. */
  readonly alphabets: readonly Alphabet[];
}

const GERMAN = 'üäößé';
const WESTERN = [
  'éèàêçôâîûùëïœü', // French
  GERMAN,
  'óíáéñúüºª', // Spanish
  'àèùòìé', // Italian
  'ãçáéíóêõúâàôºª', // Portuguese
  'äöåé', // Swedish and Finnish
  'åøæé', // Danish and Norwegian
  'ëéïèöü', // Dutch
  'óéàíèòçúïü', // Catalan
  'ðáíþóæöúéý', // Icelandic
  'äõüöšž', // Estonian
];
const CENTRAL = [
  'łęążóśćńź', // Polish
  'íáěéřýčžšůúňťďó', // Czech
  'áéöóőíüúű', // Hungarian
  'čšžćđ', // Croatian and Slovene
  'áíýčéžšúľťóôňäďĺŕ', // Slovak
  'ăşţîâ', // Romanian
  GERMAN,
];
const TURKISH = ['ıüşçğöâîû'];
const BALTIC = [
  'ėšųžįąčūę', // Lithuanian
  'āēīšūņļžķģč', // Latvian
];
const CYRILLIC = [
  'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъ', // Russian
  'оаніивретсклудмпязьбгчхйцжюїшєщфґ', // Ukrainian
  'аоиетнрсвлкдпмзъягубчцжйщшхфюь', // Bulgarian
  'аиоенрсјтудвкмлпзгбшчцћхжњљђфџ', // Serbian
];
const GREEK = ['αοτινερσςκπμηλυάίόέγδήωύχθφώβξζψϊΐϋΰ'];

export const LATIN_PAGES: readonly CodePage[] = [
  { name: 'windows-1252', rarity: 1, alphabets: WESTERN },
  { name: 'windows-1250', rarity: 5, alphabets: CENTRAL },
  { name: 'macintosh', rarity: 10, alphabets: WESTERN },
  { name: 'windows-1254', rarity: 30, alphabets: TURKISH },
  { name: 'iso-8859-2', rarity: 30, alphabets: CENTRAL },
  { name: 'cp850', rarity: 50, alphabets: WESTERN },
  { name: 'windows-1257', rarity: 100, alphabets: BALTIC },
  { name: 'cp852', rarity: 200, alphabets: CENTRAL },
];

/** Those of other scripts that take one byte a letter. */
export const OTHER_PAGES: readonly CodePage[] = [
  { name: 'windows-1251', rarity: 5, alphabets: CYRILLIC },
  { name: 'windows-1253', rarity: 30, alphabets: GREEK },
  { name: 'koi8-r', rarity: 30, alphabets: CYRILLIC },
  { name: 'windows-1255', rarity: 50, alphabets: ['יוהלרמאתבנשעדקםחפסכןגטצזךףץ'] },
  { name: 'windows-1256', rarity: 50, alphabets: ['اليمنورتبةعدسفهكقأحجشطصىخإزثذضغئءظآؤ'] },
  { name: 'cp866', rarity: 50, alphabets: CYRILLIC },
  { name: 'koi8-u', rarity: 100, alphabets: CYRILLIC },
  { name: 'iso-8859-7', rarity: 100, alphabets: GREEK },
  { name: 'iso-8859-5', rarity: 200, alphabets: CYRILLIC },
  { name: 'maccyrillic', rarity: 200, alphabets: CYRILLIC },
];
