import type { Column } from '../keywords/column.js';
import { orderedType } from '../keywords/layout.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { RecordSet } from '../reading/record-set.js';
import { sortPlace } from '../schema/dates/parsed-date.js';
import type { Attribute } from '../schema/schema.js';
import { typedValue } from '../schema/values.js';
import { filingKey } from '../schema/words.js';
import { namedLeaf } from './attribute-names.js';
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

/** By each record's first value. In either direction, mistyped values follow the others, and absent ones are last. */
function byAttribute(snapshot: Snapshot, set: RecordSet, attribute: Attribute, direction: number): Order {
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
export function sortOrder(
  snapshot: Snapshot,
  plan: Plan,
  set: RecordSet,
  sort: readonly string[],
  fallback: Order,
  exact: Order | undefined,
): Order {
  const { schema } = snapshot;
  const orders = sort.map((spelling): Order => {
    const direction = spelling.trim().startsWith('-') ? -1 : 1;
    const name = spelling.trim().replace(/^[-+]/, '');
    if (name === '_id') return (a, b) => direction * (snapshot.idOf(a) - snapshot.idOf(b));
    // An attribute called Relevance can still be reached, by its capital.
    if (name === 'relevance' || (name.toLowerCase() === 'relevance' && schema.find(name).length === 0)) {
      const scores = relevanceScores(snapshot, plan);
      return (a, b) => direction * (exact?.(a, b) || scores[b]! - scores[a]!);
    }
    return byAttribute(snapshot, set, namedLeaf(schema, name), direction);
  });
  return inTurn([...orders, fallback]);
}
