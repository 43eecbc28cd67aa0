import type { Advice } from '../query/advice/advice.js';
import type { Answer, Hit, SearchOptions } from '../query/answer.js';
import type { FacetValue } from '../query/facets.js';
import type { Highlight } from '../query/highlights.js';

export interface PageOptions extends SearchOptions {
  /** Attributes whose values are to be counted over all the query's records. */
  readonly facets?: readonly string[];
  /** The most values to give for each of them. */
  readonly facetLimit?: number;
  /** Also finds where the query matched in each hit. */
  readonly highlight?: boolean;
}

/** Some of a query's hits, with counts that are all of one state of the relation. */
export interface Page extends Advice {
  /** How many records the query holds for, whatever the limit. */
  readonly total: number;
  /** Whether the hits have distances. */
  readonly ranked: boolean;
  readonly hits: Hit[];
  /** Under the names that were asked for. */
  readonly facets: Record<string, FacetValue[]>;
  /** For each of the hits in turn, if they were asked for. */
  readonly highlights?: Highlight[][];
}

export async function pageOf(answer: Answer, options: PageOptions): Promise<Page> {
  const facets: [string, FacetValue[]][] = [];
  for (const name of options.facets ?? []) facets.push([name, await answer.facet(name, options.facetLimit)]);
  const ranked = answer.matches.distances !== undefined;
  const page = {
    total: answer.total,
    ranked,
    hits: await answer.hits(),
    facets: Object.fromEntries(facets),
    ...answer.advice,
  };
  return options.highlight ? Object.assign(page, { highlights: await answer.highlights(page.hits) }) : page;
}
