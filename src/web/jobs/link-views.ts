import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { Attribute, FacetValue } from '../../index.js';
import { valuesAt } from '../../records/values.js';
import { INTERNAL } from '../../relation/reading-calls.js';
import type { ReadingRelation } from '../../relation/reading-relation.js';
import { linksIn, withRole } from '../../schema/schema.js';
import type { ApiLink, ApiRecord, LinkDescription } from '../api.js';
import type { ReadingContext } from './messages.js';

const servedByJob = new WeakMap<ReadingContext, Promise<Map<string, ReadingRelation>>>();

/** The relation in that folder as the asker sees it, if it is served. */
export async function servedAt(context: ReadingContext, folder: string): Promise<ReadingRelation | undefined> {
  const calls = context.relation[INTERNAL];
  const byFolder = async () => new Map((await context.served()).map((one) => [calls.realFolder(one.folder), one]));
  if (!servedByJob.has(context)) servedByJob.set(context, byFolder());
  return (await servedByJob.get(context)!).get(calls.realFolder(folder));
}

/** Where a link such as `Maker` or `Maker.Teacher` leads. Undefined unless it can be followed to a served relation. */
async function servedTarget(context: ReadingContext, link: string) {
  const target = await (await context.relation[INTERNAL].links()).target(link);
  if (typeof target === 'string') return undefined;
  const there = await servedAt(context, target.folder);
  return there && { ...target, there, name: there.name };
}

export async function describeLinks(context: ReadingContext): Promise<LinkDescription[]> {
  const described: LinkDescription[] = [];
  for (const { path } of linksIn(context.relation.schema)) {
    const target = await servedTarget(context, path);
    if (!target) continue;
    const { name, key, schema } = target;
    const isTree = withRole(schema, 'parent') !== undefined;
    described.push({ attribute: path, relation: name, key: key.path, isTree, schema: schema.definition });
  }
  return described;
}

/** Where each of a link's keys leads, by one look-up for them all. */
async function linksAt(
  context: ReadingContext,
  attribute: string,
  all: readonly string[],
): Promise<Map<string, ApiLink>> {
  const keys = [...new Set(all)];
  const target = keys.length > 0 ? await servedTarget(context, attribute) : undefined;
  if (!target) return new Map();
  const found = await (await context.relation[INTERNAL].links()).titles(attribute, keys);
  return new Map(
    keys.map((key, at) => [key, { attribute, key, relation: target.name, id: found[at]?.id, title: found[at]?.title }]),
  );
}

/** An attribute one link away, such as `Maker.Born`. Undefined for any other name. */
async function behindLink(context: ReadingContext, name: string) {
  const link = context.relation.schema.all.find(({ link, path }) => link && name.startsWith(`${path}.`));
  const target = link && (await servedTarget(context, link.path));
  const [attribute, other] = target?.schema.find(name.slice(link!.path.length + 1)) ?? [];
  return attribute && !other && attribute.type !== 'group'
    ? { link: link!, attribute, schema: target!.schema }
    : undefined;
}

/** An attribute of the relation or one link away, with the Schema that it is from. */
export async function attributeNamed(context: ReadingContext, name: string) {
  const { schema } = context.relation;
  const [attribute] = schema.find(name);
  return attribute ? { attribute, schema } : behindLink(context, name);
}

/** One attribute's values in each record. */
interface Column {
  readonly name: string;
  readonly attribute: Attribute;
  readonly cells: readonly string[][];
}

async function linkedColumn(context: ReadingContext, records: readonly ApiRecord[], name: string): Promise<Column> {
  const found = await behindLink(context, name);
  if (!found) {
    const wanted = 'Give a link and an attribute of the served relation that it leads to, such as Maker.Born.';
    throw new QdbError('usage', `${quoted(name)} is no linked attribute. ${wanted}`);
  }
  const { link, attribute } = found;
  const keys = [...new Set(records.flatMap(({ values }) => valuesAt(values, link)))];
  const targets = await (await context.relation[INTERNAL].links()).records(link.path, keys);
  const byKey = new Map(keys.map((key, at) => [key, valuesAt(targets[at]?.record.values ?? {}, attribute)]));
  const cells = records.map(({ values }) => valuesAt(values, link).flatMap((key) => byKey.get(key)!));
  return { name, attribute, cells };
}

/** Adds where the records' links lead, and their values of the `linked` attributes, such as `Maker.Born`. */
export async function withLinks(
  context: ReadingContext,
  records: readonly ApiRecord[],
  linked: readonly string[] = [],
): Promise<readonly ApiRecord[]> {
  const own = linksIn(context.relation.schema).map((attribute) => ({
    name: attribute.path,
    attribute,
    cells: records.map(({ values }) => valuesAt(values, attribute)),
  }));
  const far: Column[] = [];
  for (const name of linked) far.push(await linkedColumn(context, records, name));
  if (own.length === 0) return records;

  const links = records.map((): ApiLink[] => []);
  for (const { name, cells } of [...own, ...far.filter(({ attribute }) => attribute.link)]) {
    const found = await linksAt(context, name, cells.flat());
    for (const [at, keys] of cells.entries()) {
      for (const key of new Set(keys)) if (found.has(key)) links[at]!.push(found.get(key)!);
    }
  }
  return records.map((record, at) => ({
    ...record,
    links: links[at]!,
    ...(far.length > 0 && { linked: Object.fromEntries(far.map(({ name, cells }) => [name, cells[at]!])) }),
  }));
}

/** Where the values of those facets lead that are links. Undefined for a relation without links. */
export async function facetLinks(context: ReadingContext, facets: Readonly<Record<string, readonly FacetValue[]>>) {
  const { schema } = context.relation;
  if (!schema.all.some(({ link }) => link)) return undefined;
  const links: ApiLink[] = [];
  for (const [name, values] of Object.entries(facets)) {
    const attribute = (await attributeNamed(context, name))?.attribute;
    const keys = attribute?.link ? values.map(({ value }) => value) : [];
    links.push(...(await linksAt(context, name, keys)).values());
  }
  return links;
}

/** As `servedTarget`, for a link that a request names. */
export async function requireTarget(context: ReadingContext, link: string) {
  const target = await servedTarget(context, link);
  if (target) return target;
  throw new QdbError('not-found', `${quoted(link)} leads to no relation that is served here.`);
}
