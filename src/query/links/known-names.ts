import { GrammarError } from '../../../grammar/errors.js';
import { scanQuery } from '../../../grammar/query.js';
import { type Enclosure, type IsAttribute, isColonVerb } from '../../../grammar/query-tree.js';
import type { QuerySource } from '../context.js';
import type { Links } from './links.js';
import { linksInName, relationNamed } from './routes.js';

/** The relation in which a name ends, and what is left of it there. Undefined behind a link that cannot be followed. */
async function endOf(links: Links, source: QuerySource, name: string): Promise<[QuerySource, string] | undefined> {
  const {
    links: [link],
    rest,
  } = linksInName(name, (start) => source.snapshot.schema.find(start));
  if (!link) return [source, name];
  const to = await links.open(source, link.link!.relation);
  return typeof to === 'string' ? undefined : endOf(links, to, rest);
}

async function isKnown(links: Links, name: string, around: readonly Enclosure[]): Promise<boolean> {
  let source: QuerySource | undefined = links.home;
  for (const { text, isRelation } of around) {
    source = isRelation
      ? (await relationNamed(links, source, text))?.source
      : (await endOf(links, source, `${text}.`))?.[0];
    if (!source) return true;
  }
  const end = await endOf(links, source, name);
  return !end || end[0].snapshot.schema.find(end[1]).length > 0;
}

const guess = (name: string) => name !== 'under' && name !== 'linked' && !isColonVerb(name);

/**
 * Tells the scanner which names are attributes, also behind links. It cannot wait for a relation to be opened, so the
 * query is scanned with guesses until none of them turns out wrong.
 */
export async function knownNames(links: Links, query: string): Promise<IsAttribute> {
  const { schema } = links.home.snapshot;
  const isOwn = (name: string) => schema.find(name).length > 0;
  if (!schema.all.some(({ link }) => link) && !/linked:/i.test(query)) return isOwn;
  const settled = new Map<string, boolean>();
  const guessed = new Map<string, Parameters<IsAttribute>>();
  const isAttribute: IsAttribute = (name, around) => {
    if (around.length === 0 && !name.includes('.')) return isOwn(name);
    const key = JSON.stringify([name, around.map(({ text, isRelation }) => [text, isRelation])]);
    if (!settled.has(key)) guessed.set(key, [name, around]);
    return settled.get(key) ?? guess(name);
  };
  for (let isWrong = true; isWrong; guessed.clear()) {
    try {
      scanQuery(query, isAttribute);
    } catch (error) {
      if (!(error instanceof GrammarError)) throw error;
    }
    isWrong = false;
    for (const [key, asked] of guessed) {
      settled.set(key, await isKnown(links, ...asked));
      if (settled.get(key) !== guess(asked[0])) isWrong = true;
    }
  }
  return isAttribute;
}
