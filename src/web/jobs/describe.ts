import { hasType } from '../../schema/schema.js';
import type { Description } from '../api.js';
import { suggestLayout } from './layout.js';
import { describeLinks } from './link-views.js';
import type { ReadingContext } from './messages.js';

/** All of a description but what only a server can offer. */
export async function describeCatalog(context: ReadingContext): Promise<Description> {
  const { relation } = context;
  const records = await relation.count();
  const [suggested, links] = [await suggestLayout(relation, records), await describeLinks(context)];
  // A tree sorts records into kinds even where no two of them share a term.
  const trees = links.filter(({ isTree }) => isTree).map(({ attribute }) => attribute);
  const layout = { ...suggested, facets: [...new Set([...trees, ...suggested.facets])] };
  const { name, schema } = relation;
  const features = hasType(schema, 'image') ? await relation.features() : [];
  return { name, records, schema: schema.definition, features, formats: [], reports: [], layout, links };
}
