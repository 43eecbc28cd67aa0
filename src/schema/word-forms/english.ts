import irregularPlurals from 'irregular-plurals';
import { stem } from 'porter2';
import { inOneSpelling, otherStarts } from './english-spellings.js';
import type { Forms } from './languages.js';

/** The package has one plural a word. Catalogs also use these. */
const MORE_PLURALS = `appendix:appendices brother:brethren cactus:cacti cherub:cherubim concerto:concerti dwarf:dwarves
  hippopotamus:hippopotami index:indices libretto:libretti penny:pence putto:putti seraph:seraphim sheaf:sheaves
  stadium:stadia terminus:termini`
  .split(/\s+/)
  .map((pair) => pair.split(':') as [string, string]);

/** Pronouns, and a noun that is far more often a verb. */
const LEFT_OUT = ['this', 'that', 'die'];

const SINGULARS = new Map(
  [...irregularPlurals, ...MORE_PLURALS]
    .filter(([singular]) => !LEFT_OUT.includes(singular))
    .map(([singular, plural]) => [plural, singular]),
);

/** Plurals that end compounds: `fishermen`, `grandchildren`, `midwives`. */
const LAST_PART = /(?:men|children|wives|knives|wolves|shelves|leaves|teeth)$/;
const NO_PLURAL = /^(?:a|o|se|hy|ra|ye|car|bre|sta|acu|abdo|regi|speci|bitu|albu|cycla)men$/;

/** The stemmer changes the second letter of these. */
const Y_FORMS = new Map(['dying', 'lying', 'tying'].map((word) => [stem(word), word]));

function singularOf(word: string): string {
  const listed = SINGULARS.get(word);
  if (listed || NO_PLURAL.test(word)) return listed ?? word;
  return word.replace(LAST_PART, (plural) => SINGULARS.get(plural)!).replace(/eaux$/, 'eau');
}

function stemOf(word: string): string {
  return stem(inOneSpelling(word));
}

/** An irregular plural has two, so `leaves` goes with `leaf` and with `leaving`, but those not with each other. */
function stemsOf(word: string): string[] {
  const singular = singularOf(word);
  return singular === word ? [stemOf(word)] : [stemOf(word), stemOf(singular)];
}

export function englishForms(word: string): Forms {
  const stems = stemsOf(word);
  const plurals = [...SINGULARS].flatMap(([plural, singular]) =>
    stems.some((own) => own[0] === singular[0] && own === stemOf(singular)) ? plural : [],
  );
  const others = stems.flatMap((own) => [...otherStarts(own), Y_FORMS.get(own) ?? own]);
  return {
    starts: [word, ...stems, ...plurals, ...others].map((form) => form.slice(0, 2)),
    has: (other) => stemsOf(other).some((own) => stems.includes(own)),
  };
}
