// British and American spellings. Most rules name parts of words, so that `colour` also covers `watercolourist`.

const anyOf = (parts: string) => `(${parts.trim().split(/\s+/).join('|')})`;

const BEFORE_OUR = anyOf(`arb ard arm behavi cand clam col demean endeav fav ferv flav glam harb hon hum lab neighb od
  parl ranc rig rum sav savi splend succ tum val vap vig`);
const BEFORE_RE = anyOf(`calib cent fib goit lit lust meag met mit nit och philt reconnoit sab saltpet scept sepulch
  somb spect theat maneuv`);
const BEFORE_OGUE = anyOf('anal catal dial epil monol prol travel');

/** British, then American. A `^` ties it to the start of a word, a `$` to the end. */
const PARTS = `^aeon:eon ^aeroplane:airplane ^aesth:esth ^ageing:aging aluminium:aluminum anaem:anem anaesth:anesth
  archaeo:archeo artefact:artifact ^axe$:ax ^axes$:ax caesium:cesium ^cheque$:check ^cheques$:checks ^chequer:checker
  ^cosy:cozy ^cypher:cipher defence:defense ^disc$:disk ^discs$:disks ^draughts:drafts ^draught$:draft
  ^draughty:drafty ^enquir:inquir faec:fec foet:fet ^gaol:jail ^grey$:gray ^greys$:grays ^greyi:grayi gynaec:gynec
  ^haem:hem homoeo:homeo instalment:installment jewellery:jewelry ^kerb:curb ^licence:license liquorice:licorice
  manoeuv:maneuv marvellous:marvelous mediaeval:medieval ^mollusc:mollusk mould:mold ^moult:molt
  ^moustach:mustach ^oedem:edem ^oesoph:esoph ^oestr:estr offence:offense ^omelette:omelet paed:ped palaeo:paleo
  plough:plow ^practis:practic pretence:pretense primaeval:primeval ^programme$:program ^programmes$:programs
  ^pyjama:pajama rrhoea:rrhea ^sceptic:skeptic skilful:skillful ^speciality:specialty ^specialities:specialties
  ^storey$:story ^storeys$:stories sulph:sulf ^tyres$:tires ^waggon:wagon ^whiskey:whisky wilful:willful
  woollen:woolen ^yoghurt:yogurt ^tyre$:tire`
  .split(/\s+/)
  .map((pair) => pair.split(':') as [british: string, american: string]);

const bare = (pattern: string) => pattern.replace(/[$^]/g, '');
const AMERICAN = new Map(PARTS.map(([british, american]) => [bare(british), american]));
const PART = new RegExp(PARTS.map(([british]) => british).join('|'), 'g');

const RULES: readonly (readonly [RegExp, string])[] = [
  [new RegExp(`${BEFORE_OUR}our`), '$1or'],
  [new RegExp(`${BEFORE_RE}r(?:es?|ed|ing)$`), '$1er'],
  [/(cent|fib|theat)re(?=[b-z]{2}|[b-z][aeiou])/, '$1er'],
  [new RegExp(`${BEFORE_OGUE}ogu(?:es?|ed|ing)$`), '$1og'],
  // Here the British spelling is kept, because the stemmer cuts `organization` down to `organ`.
  [/(?<=...[iy])z(?=e|ing|ation|abl)/, 's'],
];

/** The same for both spellings of a word. It is for comparing, and need not be either. */
export function inOneSpelling(word: string): string {
  const respelt = word.replace(PART, (british) => AMERICAN.get(british)!);
  return RULES.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), respelt);
}

/** How the British spellings of a stem may begin, where they do not begin as it does. */
export function otherStarts(stem: string): string[] {
  return PARTS.flatMap(([british, american]) => (stem.startsWith(american.slice(0, 3)) ? bare(british) : []));
}
