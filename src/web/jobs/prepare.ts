import type { Description } from '../api.js';
import { describeCatalog } from './describe.js';
import type { ReadingContext } from './messages.js';

/** Up to so many records, the columns that facets count are a few small pieces. */
const MOST_COUNTED_UNASKED = 5000;
const SAMPLED = 120;

/** What a published site works out once, since it would cost each visitor hundreds of records. */
export interface Prepared {
  readonly description: Description;
  /** The numbers of records with pictures as different as can be, the most typical first. */
  readonly sample: readonly number[];
}

/** `analysed` names the features whose vectors the site has. */
export async function prepareAnswers(
  context: ReadingContext,
  analysed: readonly string[],
  recordPages: string,
): Promise<Prepared> {
  const description = await describeCatalog(context);
  const spread = analysed.length > 0 ? await context.relation.sample('', { limit: SAMPLED }) : undefined;
  return {
    sample: spread?.toArray() ?? [],
    description: {
      ...description,
      features: description.features.filter(({ name }) => analysed.includes(name)),
      published: { facetsOnRequest: description.records > MOST_COUNTED_UNASKED, recordPages },
    },
  };
}
