import {
  allOf,
  anyOf,
  EVERY_RECORD,
  having,
  inAttribute,
  startOfWord,
  valueQuery,
} from '../../../grammar/query-builder.js';
import type { Attribute, Hit } from '../../index.js';
import { KeyList } from '../../query/key-list.js';
import { valuesAt } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { withRole } from '../../schema/schema.js';
import { displayValue } from '../../schema/values.js';
import { fold, splitWords } from '../../schema/words.js';
import type { Targets } from '../api.js';
import { suggestLayout } from './layout.js';
import { requireTarget } from './link-views.js';
import { type JobContext, json } from './messages.js';
import { hitsOf } from './views.js';

/** Of a text that is pasted in. */
const MOST_WORDS = 12;
/** Of the records found, so many are read to see whose title starts with the text. */
const MOST_RANKED = 2000;

const isSearchedByWords = ({ excluded, type }: Attribute) => !excluded && type === 'string';

/** The queries for what someone who has typed this may mean, the likeliest first. */
function queriesFor(typed: string, names: readonly Attribute[]) {
  if (typed === '') return [EVERY_RECORD];
  if (names.length === 0) return [];
  const whole = names.map(({ path }) => valueQuery('whole', path, typed));
  const words = splitWords(typed).slice(0, MOST_WORDS);
  const begun = words.map((word) => anyOf(names.map(({ path }) => inAttribute(path, startOfWord(word)))));
  return words.length > 0 ? [...whole, allOf(begun)] : whole;
}

/** The records that a link could be made to: that of the typed key, and those whose title or key has words that start so. */
export async function targets(
  context: JobContext,
  { attribute, text, limit }: { readonly attribute: string; readonly text: string; readonly limit: number },
): Promise<string> {
  const { there, key, title } = await requireTarget(context, attribute);
  const links = await context.relation[INTERNAL].links();
  const typed = text.trim();

  const [keyed] = typed ? await links.titles(attribute, [typed]) : [];
  const ids = new Set(keyed ? [keyed.id] : []);
  const sort = title.map(({ path }) => path);
  for (const query of queriesFor(typed, [...new Set([key, ...title])].filter(isSearchedByWords))) {
    // A record without a key cannot be linked to.
    const keyedQuery = key.excluded ? query : allOf([query, having(key.path)]);
    for (const id of (await there[INTERNAL].keys(keyedQuery, { sort })).toArray()) ids.add(id);
  }

  const read = [...ids].slice(0, typed ? Math.max(limit, MOST_RANKED) : limit);
  const hits = await hitsOf(there, KeyList.of(read));
  const begins = ({ id, values }: Hit) =>
    id === keyed?.id || title.some((part) => fold(valuesAt(values, part)[0] ?? '').startsWith(fold(typed)));
  const best = [...hits.filter(begins), ...hits.filter((hit) => !begins(hit))].slice(0, limit);

  // What tells two of one title apart: the place in a tree, or else the rest of the caption.
  const { schema } = there;
  const { caption } = await suggestLayout(there, await there.count());
  const told = caption.flatMap((path) => schema.find(path)).filter((one) => !one.link && !sort.includes(one.path));
  const found: Targets['targets'][number][] = [];
  for (const { id, values } of best) {
    const [own] = valuesAt(values, key);
    const [target] = own === undefined ? [] : await links.titles(attribute, [own]);
    if (!target) continue;
    const note = withRole(schema, 'parent')
      ? (await (await there[INTERNAL].links()).family(id, 0)).ancestors.map(({ title }) => title).join(' › ')
      : told
          .filter(({ path }) => path !== key.path)
          .flatMap((one) => valuesAt(values, one).map((value) => displayValue(schema, one, value)))
          .join(' · ');
    found.push({ ...target, note });
  }
  return json<Targets>({ total: ids.size, targets: found });
}
