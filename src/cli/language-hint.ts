import { quoteForQuery } from '../../grammar/quotes.js';
import type { Relation } from '../relation/relation.js';
import { shellWord } from '../system/shell-word.js';

/** Small words that tell the commoner languages of catalogs apart. The first language is taken when none shows. */
const TELLING_WORDS = {
  english: 'the of and with',
  french: 'le les du et avec',
  german: 'der und mit von',
  spanish: 'el los las y',
  italian: 'il di della gli',
  dutch: 'het een met op',
  portuguese: 'do dos uma com',
  swedish: 'och från av',
  russian: 'и в на с',
};

/** Of the records, more than this must show another language. */
const LEAST_SHARE = 1 / 50;

/** For a new relation: the command that turns word forms on, in the language that the most records seem to be in. */
export async function languageHint(relation: Relation, name: string): Promise<string | undefined> {
  const { definition, all } = relation.schema;
  if (definition.language || !all.some(({ type, excluded }) => type === 'string' && !excluded)) return undefined;
  // A name such as Di or von here and there says nothing of the language.
  let best = { language: 'english', count: Math.max(1, (await relation.count()) * LEAST_SHARE) };
  for (const [language, words] of Object.entries(TELLING_WORDS)) {
    const count = await relation.count(words.split(' ').map(quoteForQuery).join(' or '), { suggest: false });
    if (count > best.count) best = { language, count };
  }
  const command = `qdb schemamod ${shellWord(name)} --setting Language=${best.language}`;
  return `To let a word find its plural and other forms: ${command}`;
}
