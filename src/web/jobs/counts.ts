import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { FacetValue } from '../../index.js';
import { eachInterval } from '../../schema/dates/parsed-date.js';
import { displayValue, intervalOf } from '../../schema/values.js';
import { fold } from '../../schema/words.js';
import type { FacetValues, Histogram } from '../counts-api.js';
import { barsOf } from './bars.js';
import { attributeNamed, facetLinks } from './link-views.js';
import { json, type ReadingContext } from './messages.js';
import { inputsOf, type SentQuery } from './views.js';

interface Counting extends SentQuery {
  readonly attribute: string;
}

async function wholeFacet(context: ReadingContext, asked: Counting): Promise<readonly FacetValue[]> {
  const options = { limit: 0, facets: [asked.attribute], facetLimit: Number.POSITIVE_INFINITY, suggest: false };
  const { facets } = await context.relation.page(asked.query, { ...options, ...inputsOf(context, asked) });
  return Object.values(facets)[0] ?? [];
}

/** The values that hold each word of `find`, as they are stored or as they are shown. One that is just that comes first. */
export async function facet(
  context: ReadingContext,
  asked: Counting & { find: string; limit: number },
): Promise<string> {
  const all = await wholeFacet(context, asked);
  const named = await attributeNamed(context, asked.attribute);
  const wanted = fold(asked.find).trim();
  const words = wanted.split(/\s+/);
  const exact: FacetValue[] = [];
  const others: FacetValue[] = [];
  for (const one of all) {
    const shown = one.title ?? (named ? displayValue(named.schema, named.attribute, one.value) : one.value);
    const texts = wanted ? [...new Set([one.value, shown])].map(fold) : [''];
    if (texts.includes(wanted)) exact.push(one);
    else if (texts.some((text) => words.every((word) => text.includes(word)))) others.push(one);
  }
  const values = exact.concat(others).slice(0, asked.limit);
  const links = await facetLinks(context, { [asked.attribute]: values });
  return json<FacetValues>({ total: exact.length + others.length, values, links });
}

export async function histogram(context: ReadingContext, asked: Counting): Promise<string> {
  const all = await wholeFacet(context, asked);
  const { schema, attribute } = (await attributeNamed(context, asked.attribute)) ?? {};
  const type = attribute?.type;
  if (!schema || (type !== 'integer' && type !== 'real' && type !== 'date')) {
    throw new QdbError('usage', `A histogram is of numbers or dates, but ${quoted(asked.attribute)} holds neither.`);
  }
  const values = all.flatMap(({ value, count }) => {
    const whole = intervalOf(schema, type, value);
    return whole ? eachInterval(whole).map(({ low, high }) => ({ low, high, count })) : [];
  });
  return json<Histogram>({ bars: barsOf(type, values) });
}
