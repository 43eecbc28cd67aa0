import { quoteForQuery } from '../../../grammar/quotes.js';
import type { Attribute, StoredRecord } from '../../index.js';
import { valuesAt } from '../../records/values.js';
import type { FacetNode, LinkedRecord } from '../../relation/link-calls.js';
import { INTERNAL } from '../../relation/reading-calls.js';
import { keyAttribute } from '../../schema/schema.js';
import { fold } from '../../schema/words.js';
import type { LinkingRecords, Relatives, Tree } from '../api.js';
import { requireTarget, servedAt } from './link-views.js';
import { json, type ReadingContext } from './messages.js';
import { existing, inputsOf, type SentQuery } from './views.js';

const titled = ({ id, title, key }: LinkedRecord) => ({ id, title, key });

/** The queries for the records that have such a link to this one, and to it or to any below it. */
function queriesFor({ relation }: ReadingContext, record: StoredRecord, { link, path }: Attribute) {
  const key = keyAttribute(relation.schema, link!.key);
  const keys = typeof key === 'string' ? [] : valuesAt(record.values, key);
  // A query has one line, and line ends count as spaces when values are compared.
  const quotedKeys = keys.map((text) => quoteForQuery(text.replace(/\s+/g, ' ')));
  return {
    direct: quotedKeys.map((text) => `${path}=${text}`).join(' or '),
    below: `${path}(under:${quotedKeys[0]})`,
    hasKey: keys.length > 0,
  };
}

export async function relatives(
  context: ReadingContext,
  { id, limit }: { id: number; limit: number },
): Promise<string> {
  const { relation } = context;
  const links = await relation[INTERNAL].links();
  const record = await existing(relation, id);
  const family = await links.family(id, limit);
  const linking = await links.linksTo([id], limit);
  const { linkers, unreadable } = await links.linkers();

  let children: LinkingRecords | undefined;
  const linkedFrom: LinkingRecords[] = [];
  for (const { folder, attribute } of linkers) {
    const there = await servedAt(context, folder);
    const queries = queriesFor(context, record, attribute);
    if (!there || !queries.hasKey) continue;
    const direct = linking.find((one) => one.folder === folder && one.attribute.path === attribute.path);
    const isParent = attribute.role === 'parent';
    const below =
      family.childCount > 0
        ? { query: queries.below, total: await there.count(queries.below, { readFiles: false }) }
        : undefined;
    if (!direct && !below?.total) continue;
    const records = (isParent ? family.children : (direct?.records ?? [])).map(titled);
    const { path, label } = attribute;
    const total = direct?.count ?? 0;
    const found = { relation: there.name, attribute: path, label, total, records, query: queries.direct, below };
    if (isParent) children = found;
    else linkedFrom.push(found);
  }
  const served = (await context.served()).map(({ name }) => name);
  const warnings = unreadable
    .filter((name) => served.includes(name))
    .map((name) => `The Schema of ${name} has a mistake, so links from there are not listed.`);
  return json<Relatives>({ ancestors: family.ancestors.map(titled), children, linkedFrom, warnings });
}

/** The terms from the top down to the one with that key, or else to the first with that title. */
function pathTo(tops: readonly FacetNode[], name: string): FacetNode[] | undefined {
  const parents = new Map<FacetNode, FacetNode | undefined>(tops.map((top) => [top, undefined]));
  for (const node of parents.keys()) for (const child of node.children) parents.set(child, node);
  const [nodes, wanted] = [[...parents.keys()], fold(name)];
  const path: FacetNode[] = [];
  let node = nodes.find(({ key }) => fold(key) === wanted) ?? nodes.find(({ title }) => fold(title) === wanted);
  for (; node; node = parents.get(node)) path.push(node);
  return path.length > 0 ? path.reverse() : undefined;
}

interface TreeRequest extends SentQuery {
  readonly attribute: string;
  readonly under: string | undefined;
  readonly pathTo: readonly string[];
  readonly limit: number;
}

/** One level of a facet tree. The whole of a thesaurus would be too much to send with each search. */
export async function tree(context: ReadingContext, asked: TreeRequest): Promise<string> {
  await requireTarget(context, asked.attribute);
  const tops = await (await context.relation[INTERNAL].links()).facetTree(
    asked.query,
    asked.attribute,
    inputsOf(context, asked),
  );
  const level = asked.under === undefined ? tops : (pathTo(tops, asked.under)?.at(-1)?.children ?? []);
  return json<Tree>({
    total: level.length,
    terms: level
      .slice(0, asked.limit)
      .map((term) => ({ ...titled(term), count: term.count, hasChildren: term.children.length > 0 })),
    paths: asked.pathTo.flatMap((name) => {
      const keys = pathTo(tops, name)?.map(({ key }) => key);
      return keys ? { name, keys } : [];
    }),
  });
}
