import { valuesAt } from '../../records/values.js';
import type { NamedValue } from '../../relation/forms/form.js';
import { linksIn } from '../../schema/schema.js';
import type { ApiChange, ApiLink } from '../api.js';
import { facetLinks } from './link-views.js';
import type { JobContext } from './messages.js';

/** Where those of these values lead that are links, by one look-up for each attribute. */
export async function linksOfValues(
  context: JobContext,
  values: readonly NamedValue[],
): Promise<ApiLink[] | undefined> {
  const links = linksIn(context.relation.schema);
  const keysOf = (path: string) =>
    values.filter(({ attribute }) => attribute === path).map(({ text }) => ({ value: text, count: 1 }));
  return facetLinks(context, Object.fromEntries(links.map(({ path }) => [path, keysOf(path)])));
}

/** Gives each record or change of the history the links among its values, those that it has lost included. */
export async function withPastLinks<Past extends Pick<ApiChange, 'values'> & Partial<Pick<ApiChange, 'attributes'>>>(
  context: JobContext,
  all: readonly Past[],
): Promise<readonly Past[]> {
  const { schema } = context.relation;
  const valuesOf = ({ values, attributes = [] }: Past): NamedValue[] =>
    linksIn(schema).flatMap((link) => {
      const lost = attributes
        .filter(({ attribute }) => schema.find(attribute)[0] === link)
        .flatMap(({ before }) => before);
      return [...valuesAt(values, link), ...lost].map((text) => ({ attribute: link.path, text }));
    });
  const found = await linksOfValues(context, all.flatMap(valuesOf));
  if (!found) return all;
  const byValue = new Map(found.map((link) => [`${link.attribute} ${link.key}`, link]));
  return all.map((one) => ({
    ...one,
    links: [...new Set(valuesOf(one).flatMap(({ attribute, text }) => byValue.get(`${attribute} ${text}`) ?? []))],
  }));
}
