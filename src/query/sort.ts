import type { Column } from '../keywords/column.js';
import { orderedType } from '../keywords/layout.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { RecordSet } from '../reading/record-set.js';
import { sortPlace } from '../schema/dates/parsed-date.js';
import type { Attribute } from '../schema/schema.js';
import { typedValue } from '../schema/values.js';
import { filingKey } from '../schema/words.js';
import type { Links } from './links/links.js';
import { followAll, type Route, routeTo } from './links/routes.js';
import { titleOf, titlesOf } from './links/titles.js';
import { inTurn, type Order } from './order.js';
import type { Plan } from './plan.js';
import { relevanceScores } from './relevance.js';
import { compareKeys } from './select.js';

/** A number, a date's two ends, or else text in its natural form. */
type SortKey = number | bigint | readonly [number, number] | string;

function sortKey(column: Column, intervals: Float64Array | undefined, value: number): SortKey {
  const low = intervals?.[value * 2] ?? Number.NaN;
  if (Number.isNaN(low)) return filingKey(column.text(value));
  if (column.attribute.type === 'date') return sortPlace(low, intervals![value * 2 + 1]!);
  const exact = Math.abs(low) > Number.MAX_SAFE_INTEGER ? typedValue(column.attribute, column.text(value)) : low;
  return typeof exact === 'bigint' ? exact : low;
}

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

/** The order that `--sort` asks for, with `fallback` among equals. `exact` goes before the scores of `relevance`. */
export async function sortOrder(
  links: Links,
  plan: Plan,
  set: RecordSet,
  sort: readonly string[],
  fallback: Order,
  exact: Order | undefined,
): Promise<Order> {
  const { snapshot } = links.home;
  const { schema } = snapshot;
  const orderOf = async (spelling: string): Promise<Order | undefined> => {
    const direction = spelling.trim().startsWith('-') ? -1 : 1;
    const name = spelling.trim().replace(/^[-+]/, '');
    if (name === '_id') return (a, b) => direction * (snapshot.idOf(a) - snapshot.idOf(b));
    // An attribute called Relevance can still be reached, by its capital.
    if (name === 'relevance' || (name.toLowerCase() === 'relevance' && schema.find(name).length === 0)) {
      const scores = relevanceScores(snapshot, plan);
      return (a, b) => direction * (exact?.(a, b) || scores[b]! - scores[a]!);
    }
    const route = await routeTo(links, name);
    return route && byKeys(await keysAlong(links, route, set), direction);
  };
  const orders: (Order | undefined)[] = [];
  for (const spelling of sort) orders.push(await orderOf(spelling));
  return inTurn([...orders, fallback]);
}
