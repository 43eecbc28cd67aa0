import type { Results } from '../api.js';
import { facetLinks } from './link-views.js';
import { json, type ReadingContext } from './messages.js';
import { existing, hitsOf, inputsOf, type SentQuery, viewsOf, type Window, wholeViewOf } from './views.js';

export type Search = SentQuery & Window & { readonly sort: readonly string[] };

export async function search(
  context: ReadingContext,
  asked: Search & {
    readonly facets: readonly string[];
    readonly facetLimit: number;
    readonly linked: readonly string[];
  },
): Promise<string> {
  const { query, limit, offset, sort, facets, facetLimit, linked } = asked;
  const options = { limit, offset, sort, facets, facetLimit, highlight: true, ...inputsOf(context, asked) };
  const { highlights, ...page } = await context.relation.page(query, options);
  const hits = await viewsOf(context, page.hits, { highlights, linked });
  return json<Results>(Object.assign(page, { hits, links: await facetLinks(context, page.facets) }));
}

export async function sample(context: ReadingContext, options: { limit: number; seed: number }): Promise<string> {
  const { relation } = context;
  const hits = await hitsOf(relation, await relation.sample('', options));
  return json<Pick<Results, 'hits'>>({ hits: await viewsOf(context, hits) });
}

export async function record(context: ReadingContext, id: number): Promise<string> {
  return json(await wholeViewOf(context, await existing(context.relation, id)));
}
