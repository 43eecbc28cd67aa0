import { compareKeys } from '../base/compare-keys.js';
import { orderedType } from '../keywords/layout.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { RecordSet } from '../reading/record-set.js';
import type { Attribute } from '../schema/schema.js';
import { filingKey } from '../schema/words.js';
import type { Links } from './links/links.js';
import { followAll, type Route, routeTo } from './links/routes.js';
import { titleOf, titlesOf } from './links/titles.js';
import { inTurn, membersFirst, type Order } from './order.js';
import type { Plan } from './plan.js';
import { Relevance } from './relevance.js';
import { contenders } from './select.js';
import { roughPlaces, type SortKey, sortKey } from './sort-keys.js';

/** What some records are sorted by. `keyOfSlot` is a place in `keys`, or -1. */
interface SortKeys {
  readonly keys: readonly SortKey[];
  readonly keyOfSlot: Int32Array;
}

/** Each record's first value. */
function firstValues(snapshot: Snapshot, set: RecordSet, attribute: Attribute): SortKeys {
  const keys: SortKey[] = [];
  const keyOfSlot = new Int32Array(snapshot.slotCount).fill(-1);
  const ordered = orderedType(attribute) !== undefined;
  for (const segment of snapshot.segments) {
    if (set.view(segment.firstSlot, segment.size).isEmpty()) continue;
    const column = segment.column(attribute);
    // Paging through a sorted result folds each value only once.
    const known = segment.memo(`sort ${attribute.index}`, () => new Array<SortKey>(column.valueCount));
    const [records, values, intervals] = [column.records(), column.values(), ordered ? column.intervals() : undefined];
    for (let occurrence = 0; occurrence < records.length; occurrence++) {
      const slot = segment.firstSlot + records[occurrence]!;
      if (keyOfSlot[slot] !== -1 || !set.has(slot)) continue;
      known[values[occurrence]!] ??= sortKey(column, intervals, values[occurrence]!);
      keyOfSlot[slot] = keys.push(known[values[occurrence]!]!) - 1;
    }
  }
  return { keys, keyOfSlot };
}

/** The title of each record's first link's target, or where there is none the key. */
async function firstTitles(links: Links, { source, attribute }: Route, set: RecordSet): Promise<SortKeys> {
  const own = firstValues(source.snapshot, set, attribute);
  const join = await links.joinStrictly(source, attribute);
  if (!join) return own;
  const keys = [...own.keys];
  const titles = await titlesOf(join.to);
  const known = new Map<number, string | undefined>();
  for (const slot of set.slots()) {
    const target = join.firstTarget(slot);
    if (target < 0) continue;
    if (!known.has(target)) {
      const title = titleOf(join.to.snapshot, titles, target);
      known.set(target, title && filingKey(title));
    }
    keys[own.keyOfSlot[slot]!] = known.get(target) ?? keys[own.keyOfSlot[slot]!]!;
  }
  return { keys, keyOfSlot: own.keyOfSlot };
}

/** Behind links, a record's first value is that of the first target that has one. */
async function keysAlong(links: Links, route: Route, set: RecordSet): Promise<SortKeys> {
  const { joins, source, attribute } = route;
  const reached = joins.reduce((records, join) => join.targetsOf(records), set);
  const far = attribute.link
    ? await firstTitles(links, route, reached)
    : firstValues(source.snapshot, reached, attribute);
  if (joins.length === 0) return far;
  const keyOfSlot = new Int32Array(links.home.snapshot.slotCount).fill(-1);
  for (const slot of set.slots()) {
    const target = followAll(joins, slot).find((one) => far.keyOfSlot[one] !== -1);
    if (target !== undefined) keyOfSlot[slot] = far.keyOfSlot[target]!;
  }
  return { keys: far.keys, keyOfSlot };
}

/** In either direction, mistyped values follow the others, and absent ones are last. */
function byKeys({ keys, keyOfSlot }: SortKeys, direction: number): Order {
  return (a, b) => {
    if (keyOfSlot[a] === -1 || keyOfSlot[b] === -1) return Number(keyOfSlot[a] === -1) - Number(keyOfSlot[b] === -1);
    const left = keys[keyOfSlot[a]!]!;
    const right = keys[keyOfSlot[b]!]!;
    if ((typeof left === 'string') !== (typeof right === 'string')) return typeof left === 'string' ? 1 : -1;
    if (typeof left === 'object' && typeof right === 'object')
      return direction * (left[0] - right[0] || left[1] - right[1]);
    return direction * compareKeys(left, right);
  };
}

/** The order that `sort` asks for, and those of the hits among which the first `count` are. */
export async function sorting(
  links: Links,
  plan: Plan,
  hits: RecordSet,
  { sort, count }: { readonly sort: readonly string[]; readonly count: number },
  fallback: Order,
  exact: RecordSet | undefined,
): Promise<{ order: Order; contenders: Uint32Array }> {
  const { snapshot } = links.home;
  const orders: (Order | undefined)[] = [];
  let left = hits;
  // Only the first key can rule hits out, and it does so before any key is worked out in full.
  const narrow = (pick: () => Uint32Array) => {
    if (orders.length === 0 && count * 8 < hits.count()) left = RecordSet.of(snapshot.slotCount, pick());
  };
  for (const spelling of sort) {
    const direction = spelling.trim().startsWith('-') ? -1 : 1;
    const name = spelling.trim().replace(/^[-+]/, '');
    if (name === '_id') {
      orders.push((a, b) => direction * (snapshot.idOf(a) - snapshot.idOf(b)));
    } else if (
      // An attribute called Relevance can still be reached, by its capital.
      name === 'relevance' ||
      (name.toLowerCase() === 'relevance' && snapshot.schema.find(name).length === 0)
    ) {
      const [relevance, exactFirst] = [new Relevance(snapshot, plan), membersFirst(exact)];
      if (direction > 0) narrow(() => mostRelevant(relevance, hits, count, exact));
      orders.push((a, b) => direction * (exactFirst?.(a, b) || relevance.of(b) - relevance.of(a)));
    } else {
      const route = await routeTo(links, name);
      if (route?.joins.length === 0 && !route.attribute.link) {
        narrow(() => contenders(hits, roughPlaces(snapshot, hits, route.attribute, direction), count));
      }
      orders.push(route && byKeys(await keysAlong(links, route, left), direction));
    }
  }
  return { order: inTurn([...orders, fallback]), contenders: left.slots() };
}

/** The `exact` hits go before all others, whatever their scores. */
function mostRelevant(relevance: Relevance, hits: RecordSet, count: number, exact: RecordSet | undefined): Uint32Array {
  if (!exact || exact.count() >= count) return relevance.contenders(exact ?? hits, count);
  return Uint32Array.from([...exact.slots(), ...relevance.contenders(hits.copy().subtract(exact), count)]);
}
