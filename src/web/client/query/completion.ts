import { quoteForQuery } from '../../../../grammar/quotes.js';
import { fullLabelOf } from '../../../schema/labels.js';
import type { Attribute } from '../../../schema/schema.js';
import { fold } from '../../../schema/words.js';
import type { Catalog } from '../shell/catalog.js';
import { canSearchBySentence } from '../tools/models.js';

const MOST_COMPLETIONS = 8;

export interface Completion {
  /** What replaces the text from `start` to the caret. */
  readonly text: string;
  readonly start: number;
  readonly meaning: string;
}

const KINDS: Partial<Record<Attribute['type'], string>> = {
  integer: 'a number or a range, as 1800..1850',
  real: 'a number or a range, as 2.5..10',
  date: 'a date or a range, as 1880..1899',
  group: 'anywhere in this group',
};

function verbsOf(catalog: Catalog) {
  return [
    catalog.hasPictures && { text: 'like(#', meaning: 'pictures like a record’s' },
    catalog.hasPictures && { text: 'color(', meaning: 'pictures with these colours' },
    canSearchBySentence(catalog) && { text: 'shows:"', meaning: 'pictures of what a sentence says' },
    { text: 'has(', meaning: 'records with any value there' },
  ].filter((verb) => verb !== false);
}

/** How much of the text after the caret a completion replaces: the rest of the word, and the sign that it ends in. */
export function tailLength(completion: string, after: string): number {
  const [word] = /^[\p{L}\p{M}\p{N}_.]*/u.exec(after)!;
  const [signs] = /[^\p{L}\p{M}\p{N}_"]*$/u.exec(completion)!;
  const repeated = [...signs].findIndex((sign, at) => after[word.length + at] !== sign);
  return word.length + (repeated < 0 ? signs.length : repeated);
}

function meaningOf(attribute: Attribute): string {
  const label = fullLabelOf(attribute);
  return [label !== attribute.path && label, KINDS[attribute.type]].filter(Boolean).join(': ');
}

/** What the text before the caret could go on as: an attribute's name, one of its choices, or a verb. */
export function completionsOf(before: string, catalog: Catalog): Completion[] {
  const { schema, linkedTexts } = catalog;
  const isInQuotes = before.replace(/\\./g, '').split('"').length % 2 === 0;
  if (isInQuotes || /\b(like|colou?r|draw)\([^)]*$/.test(before)) return [];
  const [, name, typed = ''] = /(?:([\p{L}\p{N}_.]+)[:=])?([\p{L}\p{M}\p{N}_.]*)$/u.exec(before.slice(-200))!;
  const start = before.length - typed.length;
  const begins = (text: string) => fold(text).startsWith(fold(typed));
  if (name !== undefined) {
    const named = [...schema.find(name), ...linkedTexts.filter(({ path }) => fold(path) === fold(name))];
    const choices = named.flatMap(({ choices = [] }) => choices.filter(begins));
    return choices.map((choice) => ({ text: `${quoteForQuery(choice)} `, start, meaning: '' }));
  }
  const end = /has\($/i.test(before.slice(0, start)) ? ') ' : ':';
  const attributes = schema.all
    .filter((one) => !one.excluded && [one.path, one.name, one.label, ...one.aliases].some(begins))
    .map((one) => ({ text: one.path + end, meaning: meaningOf(one) }));
  // A link's own name is followed by the way into its target, and that by the target's attributes.
  const links = schema.all.filter((one) => !one.excluded && catalog.linkOf(one) && begins(one.path));
  const ways = links.flatMap((one) => [
    { text: `${one.path}.`, meaning: `an attribute in ${catalog.linkOf(one)!.relation}` },
    ...(catalog.linkOf(one)!.isTree && end === ':'
      ? [{ text: `${one.path}(under:`, meaning: 'a term, or any below it' }]
      : []),
  ]);
  const linked = linkedTexts
    .filter((one) => typed.includes('.') && !one.excluded && begins(one.path))
    .map((one) => ({ text: one.path + end, meaning: KINDS[one.type] ?? '' }));
  const verbs = verbsOf(catalog);
  const all = [...attributes, ...ways, ...linked, ...(end === ':' ? verbs.filter(({ text }) => begins(text)) : [])];
  return all
    .slice(0, typed && !typed.endsWith('.') ? MOST_COMPLETIONS : undefined)
    .map((completion) => ({ ...completion, start }));
}
