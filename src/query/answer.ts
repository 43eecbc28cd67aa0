import { orderByKey } from '../base/number-list.js';
import { requireWhole } from '../base/require-whole.js';
import type { PictureMatch } from '../pictures/picture-match.js';
import { RecordSet } from '../reading/record-set.js';
import { visitLoading } from '../reading/storage.js';
import type { StoredRecord } from '../records/stored-record.js';
import { type Advice, adviceOn } from './advice/advice.js';
import { type Query, type QueryInputs, type QuerySource, queryContext } from './context.js';
import { Evaluator, type Matches, type PlanStep } from './evaluate.js';
import { exactHits } from './exact-hits.js';
import type { FacetValue } from './facets.js';
import type { Highlight } from './highlights.js';
import { KeyList } from './key-list.js';
import { Links } from './links/links.js';
import { routeTo } from './links/routes.js';
import { byDistance, byNumber, inTurn, lowestNumbered, membersFirst, type Order } from './order.js';
import { isRanked, isUnbounded, type Plan } from './plan.js';
import { planQuery } from './planner.js';
import { contenders, leastOf } from './select.js';

export interface SearchOptions extends QueryInputs {
  /** The most hits to give; `Infinity` for all. By default 20 with a picture term, else all. */
  readonly limit?: number;
  /** How many hits to pass over first. */
  readonly offset?: number;
  /** Attributes, each with `-` before it to descend, or `relevance`, or `_id`. */
  readonly sort?: readonly string[];
  /** Stays within these records. */
  readonly among?: KeyList;
}

/** A record that a query found. With a picture term, it also says which picture matched. */
export interface Hit extends StoredRecord, Partial<PictureMatch> {
  /** With a picture term: 0 for the same picture, about 1 for an unrelated one. */
  readonly distance?: number;
}

export interface MatchedKeys {
  readonly keys: KeyList;
  readonly matches: ReadonlyMap<number, PictureMatch>;
}

const RANKED_HITS = 20;

const withLinks = (advice: Advice, links: Links): Advice => ({
  ...advice,
  warnings: [...links.lines, ...advice.warnings],
});

/** A query that has been run on a snapshot. Matching is done; ordering and reading happen as they are asked for. */
export class Answer {
  private constructor(
    readonly source: QuerySource,
    readonly plan: Plan,
    readonly matches: Matches,
    /** The other relations that it has reached. */
    readonly links: Links,
    private readonly onQuery: Advice,
    private readonly window: { offset: number; limit: number; sort: readonly string[] },
  ) {}

  static async to(query: Query, source: QuerySource, options: SearchOptions = {}): Promise<Answer> {
    const context = queryContext(source, query, options);
    const links = new Links(source);
    const plan = await planQuery(context, links);
    const offset = options.offset ?? 0;
    const limit = options.limit ?? (isRanked(plan) ? RANKED_HITS : Number.POSITIVE_INFINITY);
    requireWhole('offset', offset, Number.POSITIVE_INFINITY);
    requireWhole('limit', limit, Number.POSITIVE_INFINITY);
    const nearest = Number.isFinite(offset + limit) ? offset + limit : undefined;
    const { snapshot } = source;
    const slots = options.among?.toArray().flatMap((id) => snapshot.slotOf(id) ?? []);
    const within = slots && RecordSet.of(snapshot.slotCount, slots);
    const matches = await new Evaluator(snapshot).run(plan, within, undefined, nearest);
    const advice = await adviceOn(context, plan, !matches.set.isEmpty());
    return new Answer(source, plan, matches, links, advice, { offset, limit, sort: options.sort ?? [] });
  }

  static async explain(query: string, source: QuerySource, inputs: QueryInputs) {
    const root: PlanStep = { label: '', count: 0, steps: [] };
    const context = queryContext(source, query, inputs);
    const links = new Links(source);
    const plan = await planQuery(context, links);
    const { set } = await new Evaluator(source.snapshot).run(plan, undefined, root);
    return { step: root.steps[0]!, advice: withLinks(await adviceOn(context, plan, !set.isEmpty()), links) };
  }

  /** Ordering and facets may add to it, when they follow links. */
  get advice(): Advice {
    return withLinks(this.onQuery, this.links);
  }

  /** Why some link could not be followed at all. With any of these, what holds behind that link is not known. */
  get unreached(): string[] {
    return [...this.links.unreached];
  }

  get total(): number {
    return this.matches.set.count();
  }

  /** The hits' slots, in order. An unbounded picture term holds for all, so there the distance picks and `sort` arranges. */
  async slots(): Promise<Uint32Array> {
    const { snapshot } = this.source;
    const { set, distances } = this.matches;
    const { offset, limit, sort } = this.window;
    const exact = await exactHits(this.source, this.plan, set);
    const natural = distances ? byDistance(snapshot, this.plan, distances) : byNumber(snapshot);
    const count = offset + limit;
    const first = (all: Uint32Array, order: Order) => leastOf(all, Math.min(all.length, count), order, offset);
    const sorting = async (hits: RecordSet) =>
      (await import('./sort.js')).sorting(this.links, this.plan, hits, { sort, count }, natural, exact);
    if (sort.length > 0 && !isUnbounded(this.plan)) {
      const sorted = await sorting(set);
      return first(sorted.contenders, sorted.order);
    }
    if (distances) {
      const nearest = first(this.matches.contenders ?? contenders(set, distances, count), natural);
      return sort.length > 0 ? nearest.sort((await sorting(RecordSet.of(snapshot.slotCount, nearest))).order) : nearest;
    }
    const all = exact ? set.slots() : lowestNumbered(snapshot, set, count);
    if (exact || count < all.length) return first(all, inTurn([membersFirst(exact), natural]));
    return orderByKey(all.length, (index) => snapshot.idOf(all[index]!))
      .subarray(offset)
      .map((index) => all[index]!);
  }

  /** A function that reads any of these hits. */
  async readerOf(slots: Uint32Array): Promise<(slot: number) => Hit> {
    const { snapshot } = this.source;
    const { distances, termsOf } = this.matches;
    if (!distances || !termsOf) return (slot) => snapshot.read(slot);
    const matchOf = await (await import('./picture-matches.js')).findPictureMatches(snapshot, termsOf, slots);
    return (slot) => {
      const hit = snapshot.read(slot, distances[slot] === Number.POSITIVE_INFINITY ? undefined : distances[slot]);
      return Object.assign(hit, matchOf(slot, hit));
    };
  }

  async hits(): Promise<Hit[]> {
    const slots = await this.slots();
    const read = await this.readerOf(slots);
    // In the order of the text, each block is read once.
    const hits = new Array<Hit>(slots.length);
    const order = orderByKey(slots.length, (index) => slots[index]!);
    visitLoading(order.length, (at) => {
      hits[order[at]!] = read(slots[order[at]!]!);
    });
    return hits;
  }

  async highlights(hits: readonly Hit[]): Promise<Highlight[][]> {
    const { snapshot } = this.source;
    const highlighter = new (await import('./highlights.js')).Highlighter(snapshot, this.plan);
    return hits.map(({ id, values }) => highlighter.of(snapshot.slotOf(id)!, values));
  }

  async keys(): Promise<KeyList> {
    const slots = await this.slots();
    const { distances } = this.matches;
    const ids = slots.map((slot) => this.source.snapshot.idOf(slot));
    return new KeyList(ids, distances && Float32Array.from(slots, (slot) => distances[slot]!));
  }

  /** The key list, and by record number which picture matched. */
  async matchedKeys(): Promise<MatchedKeys> {
    const matches = new Map<number, PictureMatch>();
    for (const { id, picture, page, region, box } of this.matches.termsOf ? await this.hits() : []) {
      if (picture) matches.set(id, { picture, page, region, box });
    }
    return { keys: await this.keys(), matches };
  }

  async facet(name: string, limit = Number.POSITIVE_INFINITY): Promise<FacetValue[]> {
    requireWhole('limit', limit, Number.POSITIVE_INFINITY);
    const { set } = this.matches;
    const route = await routeTo(this.links, name);
    if (!route) return [];
    if (route.joins.length > 0 || route.attribute.link) {
      return (await import('./links/linked-facets.js')).countLinkedFacet(this.links, route, set, limit);
    }
    return (await import('./facets.js')).countFacet(this.source.snapshot, set, route.attribute, limit);
  }
}
