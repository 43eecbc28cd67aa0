import { monthNamed } from './months.js';
import type { Meaning } from './piece.js';

/*
 * The words of dates in English, French, German, Spanish, Italian, Dutch and Portuguese, without accents.
 * `_` joins the words of a phrase, which may be typed with spaces, dots, hyphens or apostrophes between them.
 */

const ORDINALS = [
  'first premier premiere erste erstes ersten erster primer primero primera primo prima eerste primeiro primeira',
  'second seconde deuxieme zweite zweites zweiten zweiter segundo segunda secondo seconda tweede',
  'third troisieme dritte drittes dritten tercer tercero tercera terzo terza derde terceiro terceira',
  'fourth quatrieme vierte viertes vierten vierde',
  ...'fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth'.split(' '),
  'fifteenth vijftiende',
  'sixteenth zestiende',
  'seventeenth zeventiende',
  'eighteenth achttiende',
  'nineteenth negentiende',
  'twentieth twintigste',
  'twenty_first',
];

const SEASONS = [
  'spring printemps fruhling fruhjahr primavera lente voorjaar',
  'summer ete sommer verano estate zomer verao',
  'autumn fall automne herbst otono autunno herfst najaar outono',
  'winter hiver invierno inverno',
];

/** From the 1200s on. */
const ITALIAN_CENTURIES = 'duecento trecento quattrocento cinquecento seicento settecento ottocento novecento';

const WORDS: [Meaning, string][] = [
  [
    { kind: 'Doubt' },
    `c ca cca ci cir circ circa about abt around approx approximately probably prob possibly perhaps presumably likely
    most_likely est estimated vers env environ autour probablement peut_etre um etwa gegen zirka wohl vermutlich hacia h
    aprox aproximadamente alrededor cerca probablemente verso intorno intorno_al attorno_al probabilmente forse omstreeks
    rond ongeveer vermoedelijk waarschijnlijk mogelijk por_volta provavelmente`,
  ],
  [
    { kind: 'Filler' },
    `of the in on at during de du des d l le la en_el der die das dem den im am vom del el los da do dos em nel nell della
    dell il het van t jahre jahren jahr year years anno ano annee`,
  ],
  [
    { kind: 'Weekday' },
    `lundi mardi mercredi jeudi vendredi samedi dimanche montag dienstag mittwoch donnerstag freitag samstag sonnabend
    sonntag lunes martes miercoles jueves viernes sabado domingo lunedi martedi mercoledi giovedi venerdi sabato domenica
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag segunda_feira terca_feira quarta_feira quinta_feira
    sexta_feira`,
  ],
  [
    { kind: 'Era', era: 'bc' },
    `bc b_c bce b_ce bc_e b_c_e av_j_c av_jc avant_j_c avant_jc avant_jesus_christ avant_notre_ere v_chr vor_chr
    vor_christus voor_chr voor_christus v_u_z v_c a_c ac a_de_c a_e_c aec antes_de_cristo avanti_cristo`,
  ],
  [
    { kind: 'Era', era: 'ad' },
    `ad a_d anno_domini ce c_e ap_j_c apr_j_c apr_jc apres_j_c apres_jc apres_jesus_christ de_notre_ere n_chr nach_chr nach_christus
    na_chr na_christus u_z d_c dc d_de_c despues_de_cristo dopo_cristo depois_de_cristo`,
  ],
  [{ kind: 'Era', era: 'hijri' }, 'ah a_h hijri hijra hegira'],
  [
    { kind: 'Unit', unit: 'century' },
    `century centuries cent cen siecle siecles jahrhundert jahrhunderts jh jhs jhd jhdt jhdts jahrh siglo siglos secolo
    secoli sec secc eeuw eeuws seculo seculos`,
  ],
  [
    { kind: 'Unit', unit: 'millennium' },
    'millennium millennia millenium mill millenaire jahrtausend jahrtausends jt jtsd milenio millennio',
  ],
  [{ kind: 'Decades' }, 'annees anni anos jaren decada decade decennie jahrzehnt decennio decennium'],
  [
    { kind: 'Stage', part: { stage: 'early' } },
    `early beginning start debut anfang anf fruh fruhe fruhes fruhen principios principio comienzos inicio inicios inizio
    inizi primi begin vroeg vroege`,
  ],
  [{ kind: 'Stage', part: { stage: 'middle' } }, 'mid middle milieu mitte mediados midden medio meados'],
  [
    { kind: 'Stage', part: { stage: 'late' } },
    'late end fin ende spat spate spates spaten finales fines final fine tardo eind einde laat fim finais',
  ],
  [{ kind: 'Fraction', of: 2 }, 'half moitie halfte mitad meta helft metade'],
  [{ kind: 'Fraction', of: 3 }, 'tiers drittel tercio terco'],
  [{ kind: 'Fraction', of: 4 }, 'quarter quarters qtr quart viertel cuarto quarto kwart quartel'],
  [{ kind: 'Last' }, 'last latter dernier derniere letzte letztes letzten ultimo ultima laatste'],
  [
    { kind: 'Limit', limit: 'before' },
    'before bef pre prior_to earlier_than ante avant vor antes anterior_a prima_del prima_di voor',
  ],
  [
    { kind: 'Limit', limit: 'until' },
    `by not_after no_later_than not_later_than in_or_before on_or_before before_or_in up_to au_plus_tard pas_apres nicht_nach
    spatestens entro non_dopo uiterlijk niet_na in_of_voor no_despues died mort morte gestorben gest muerto morto
    overleden falecido`,
  ],
  [
    { kind: 'Limit', limit: 'from' },
    `after aft post since later_than not_before no_earlier_than not_earlier_than in_or_after on_or_after after_or_in apres depuis
    a_partir pas_avant nach seit ab nicht_vor fruhestens despues posterior_a no_antes dopo non_prima na sinds vanaf
    niet_voor in_of_na depois apos born b ne nee geboren geb nacido nacida nato nata nascido nascida`,
  ],
  [
    { kind: 'Beyond', limit: 'from' },
    `or_later or_after and_later and_after onward onwards ff ou_apres ou_plus_tard oder_spater o_despues o_posterior
    o_dopo of_later ou_depois or_shortly_after or_soon_after or_slightly_later`,
  ],
  [
    { kind: 'Beyond', limit: 'until' },
    `or_earlier or_before and_earlier ou_avant ou_plus_tot oder_fruher o_antes o_anterior o_prima of_eerder ou_antes
    or_shortly_before or_slightly_earlier`,
  ],
  [{ kind: 'Between' }, 'between betw bet entre zwischen zw tra fra tussen from von desde dal'],
  [{ kind: 'To' }, 'to until till through thru a au jusqu_a jusqu_en bis al hasta fino_al tot t_m ate ao'],
  [{ kind: 'And' }, 'and et und u y e en'],
  [{ kind: 'Or' }, 'or ou oder o'],
  [{ kind: 'Break' }, 'with but'],
  [{ kind: 'Correction' }, 'i_e ie that_is recte'],
  [
    { kind: 'Period' },
    'period periods dynasty dynasties era reign kingdom empire periode dynastie epoque periodo dinastia epoca',
  ],
  [
    // So is any longer English word in -ed.
    { kind: 'Label' },
    `dated fired dyed used added begun made remade cast recast drawn written taken shot built rebuilt woven sewn spun struck blown set_up sold bought found
    shown sent bound rebound done print prints printing reprint impression edition version replica copy original negative
    design model pattern production manufacture publication pub publ copyright cop date dates reconstruction restoration
    addition additions alteration alterations restorations repairs modifications replacements decoration season
    execution completion patent postmark hallmark hallmarks mark marks mounts frame binding
    example project text illustration illustrations photograph case movement blade hilt lid cover base mount obverse
    reverse recto verso datable dateable impr d_l dl
    bulk inclusive mostly mainly predominant predominantly fl flourished active act n_d s_d s_a s_f o_j o_d z_j sans_date ohne_jahr undatiert undated no_date not_dated
    christmas xmas easter after_a_model after_a_design after_an_original after_a_drawing after_a_negative
    imprime imprimee publie publiee expose exposee tirage fonte fondu peint realise realisee edite datee signe modele
    gedruckt druck abzug guss gegossen entwurf ausfuhrung datiert entstanden erschienen ausgestellt gemalt hergestellt
    impreso publicado fechado fundido expuesto pintado realizado edicion stampato stampa pubblicato datato esposto fuso
    fusione dipinto eseguito edizione gedrukt afdruk uitgegeven gedateerd gegoten gemaakt ontwerp ontworpen uitvoering
    uitgevoerd vervaardigd impresso datado exposto edicao`,
  ],
  [{ kind: 'Not' }, 'not never except pas nicht niet non nao'],
  [
    { kind: 'Other' },
    `no nos nr num number numbered inv inventory acc accession cat ref id lot box folder file item room shelf page pages pp
    vol volume ms mss isbn tel x mm cm m kg g inch inches ft copies edition_of ed priced valued insured bp ago
    buddhist hebrew jewish samvat vs sh saka`,
  ],
];

const numbered = (lines: string[], meaning: (index: number) => Meaning) =>
  lines.map((line, index): [Meaning, string] => [meaning(index), line]);

const MEANINGS = new Map<string, Meaning>();
/** The beginnings of phrases, so that the scanner knows when to read on. */
const BEGINNINGS = new Set<string>();

for (const [meaning, words] of [
  ...WORDS,
  ...numbered(ORDINALS, (index) => ({ kind: 'Short', point: { short: `${index + 1}`, isOrdinal: true } })),
  ...numbered(SEASONS, (season) => ({ kind: 'Season', point: { season } })),
  ...numbered(ITALIAN_CENTURIES.split(' '), (index) => ({
    kind: 'Figures',
    point: { year: 1200 + index * 100, unit: 'century' },
  })),
]) {
  for (const phrase of words.split(/\s+/)) {
    MEANINGS.set(phrase, meaning);
    for (let at = phrase.indexOf('_'); at >= 0; at = phrase.indexOf('_', at + 1)) BEGINNINGS.add(phrase.slice(0, at));
  }
}

const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');

export const beginsPhrase = (words: string) => BEGINNINGS.has(words);

export const meaningOfPhrase = (words: string) => MEANINGS.get(words);

export function meaningOfWord(word: string): Meaning {
  const known = MEANINGS.get(word);
  if (known) return known;
  const month = monthNamed(word);
  if (month) return { kind: 'Month', point: { month } };
  if (word.length >= 3 && WEEKDAYS.some((name) => name.startsWith(word))) return { kind: 'Weekday' };
  return { kind: word.length > 5 && word.endsWith('ed') ? 'Label' : 'Word' };
}
