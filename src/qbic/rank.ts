import { EVERY_RECORD, inAttribute, valueQuery } from '../../grammar/query-builder.js';
import type { QueryNode } from '../../grammar/query-tree.js';
import { compareKeys } from '../base/compare-keys.js';
import { QdbError } from '../base/errors.js';
import { requireWhole } from '../base/require-whole.js';
import { KeyList } from '../query/key-list.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import { splitWords } from '../schema/words.js';
import type { CatalogQuery } from './catalog-query.js';
import { catalogFeatures } from './catalog-schema.js';
import { TEXT_CLASS } from './classes.js';
import { type Example, exampleOf } from './example.js';
import { keyOf, lookUpAll } from './keys.js';
import { recordsLacking } from './lacking-features.js';
import { checkedParameters } from './parameters.js';
import { passesOf, type WeightedTerm } from './passes.js';

/** A picture that a QBIC query found. */
export interface CatalogHit {
  readonly key: string;
  readonly distance: number;
  /** The number of its record in the relation. */
  readonly id: number;
}

/** By record number. */
type Distances = Map<number, number>;

const ALL = Number.POSITIVE_INFINITY;

/** Each pass is asked of the relation as a query, among the hits of the pass before. */
export async function rank(
  relation: Relation,
  query: CatalogQuery,
  sampler: Relation | undefined,
  warn: (message: string) => void = () => {},
): Promise<CatalogHit[]> {
  const { limit = 20, within, parts } = query;
  requireWhole('limit', limit, ALL);
  const features = query.features?.length ? query.features : sampler ? catalogFeatures(sampler.schema) : [];
  const passes = passesOf(features.map(checkedParameters), await relation.features());
  const example = await exampleOf(query, sampler ?? relation);
  const scoped = (term: WeightedTerm) => ({ ...term, query: inAttribute(parts ? 'Part' : 'Image', term.query) });
  const termLists = passes.map((pass) => example.termsOf(pass).map(scoped));
  const usesText = passes.some(({ weights }) => weights.has(TEXT_CLASS));
  const keywordDistance = usesText ? await keywordDistances(relation, example.keywords, warn) : undefined;

  let among = within && KeyList.of((await lookUpAll(relation, within)).map(({ record }) => record.id));
  const used = passes.flatMap(({ weights }) => [...weights.keys()]);
  for (const lacking of await recordsLacking(relation, used)) {
    if (lacking.size > 0) among = (among ?? (await relation.keys())).exclude(lacking);
  }
  let hits: CatalogHit[] = [];
  for (const [at, { weights, replaces }] of passes.entries()) {
    const textWeight = weights.get(TEXT_CLASS);
    const enough = at === 0 && !textWeight ? limit : ALL;
    const distances = await weightedDistances(relation, termLists[at]!, example, among, enough);
    const before = new Map(hits.map(({ id, distance }) => [id, replaces ? 0 : distance]));
    for (const [id, distance] of distances) {
      distances.set(
        id,
        Math.fround((before.get(id) ?? 0) + distance + (textWeight ? textWeight * keywordDistance!(id) : 0)),
      );
    }
    hits = await nearest(relation, distances, limit);
    among = KeyList.of(hits.map(({ id }) => id));
  }
  return hits;
}

/** The share of the example's keywords that a record lacks. */
async function keywordDistances(relation: Relation, keywords: string, warn: (message: string) => void) {
  if (!catalogFeatures(relation.schema).includes(TEXT_CLASS)) {
    const wayOut = `"QbMkDbs -f ${TEXT_CLASS} --increment" adds it, and reads the keyword files.`;
    throw new QdbError('usage', `${relation.name} lacks ${TEXT_CLASS}. ${wayOut}`);
  }
  const words = new Set(splitWords(keywords, relation.schema.child(undefined, 'Keywords')!.separators));
  if (words.size === 0) warn('The example has no keywords, so no picture shares any with it.');
  const shared = new Map<number, number>();
  for (const word of words) {
    const ids = await relation[INTERNAL].keys(valueQuery('text', 'Keywords', word));
    for (const id of ids) shared.set(id, (shared.get(id) ?? 0) + 1);
  }
  return (id: number) => 1 - (shared.get(id) ?? 0) / (words.size || 1);
}

/** The weighted sum of the terms: at least for the `enough` nearest, and for all that tie with the last of them. */
async function weightedDistances(
  relation: Relation,
  terms: readonly WeightedTerm[],
  { pictures }: Example,
  among: KeyList | undefined,
  enough: number,
): Promise<Distances> {
  const ask = (query: QueryNode, limit: number) =>
    relation[INTERNAL].keys(query, { limit, pictures, readFiles: false, among });
  let sums: Distances | undefined;
  for (const { query, weight } of terms) {
    let limit = terms.length === 1 ? enough + 1 : ALL;
    let keys = await ask(query, limit);
    const distanceAt = (place: number) => keys.distance(keys.toArray()[place]!);
    while (keys.size === limit && distanceAt(limit - 1) === distanceAt(enough - 1)) {
      limit *= 16;
      keys = await ask(query, limit);
    }
    const measured = keys.toArray().filter((id) => sums?.has(id) ?? true);
    sums = new Map(measured.map((id) => [id, (sums?.get(id) ?? 0) + weight * keys.distance(id)!]));
  }
  return sums ?? new Map((await ask(EVERY_RECORD, ALL)).toArray().map((id) => [id, 0]));
}

/** Nearest first, ties by key. Only the records that may be among them are read. */
async function nearest(relation: Relation, distances: Distances, limit: number): Promise<CatalogHit[]> {
  const farthest = limit === 0 ? -1 : (Float64Array.from(distances.values()).sort()[limit - 1] ?? ALL);
  const candidates = [...distances.keys()].filter((id) => distances.get(id)! <= farthest);
  const hits: CatalogHit[] = [];
  for await (const record of relation.read(KeyList.of(candidates))) {
    hits.push({ key: keyOf(record), distance: distances.get(record.id)!, id: record.id });
  }
  return hits.sort((a, b) => a.distance - b.distance || compareKeys(a.key, b.key)).slice(0, limit);
}
