import type { Segment } from '../../keywords/segment.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { wholeValuePicker } from '../../query/terms/word-terms.js';
import type { HeldValue } from '../../records/links/parent-links.js';
import { valueKey } from '../../records/rules.js';
import { type Attribute, isNumeric } from '../../schema/schema.js';

/** More values than this are looked for in one pass over the attribute, not one by one. */
const MOST_LOOKED_UP = 64;

/**
 * The records that have each of some values in an attribute. The values are given by their `valueKey` under
 * `comparedAs`, which for a link is its target's key.
 */
export function holdersOf(
  snapshot: Snapshot,
  attribute: Attribute,
  keys: ReadonlySet<string> | ReadonlyMap<string, unknown>,
  comparedAs = attribute,
): Map<string, number[]> {
  const holders = new Map<string, number[]>();
  if (keys.size === 0) return holders;
  const byWords = keys.size <= MOST_LOOKED_UP && !isNumeric(comparedAs);
  const candidates = (segment: Segment): number[] => {
    const { firstValue, valueCount } = segment.column(attribute);
    if (!byWords) return Array.from({ length: valueCount }, (_, value) => firstValue + value);
    return [...keys.keys()].flatMap((key) => Array.from(wholeValuePicker(attribute, key)(segment)));
  };
  for (const segment of snapshot.segments) {
    const column = segment.column(attribute);
    for (const value of candidates(segment)) {
      const key = valueKey(comparedAs, column.text(value - column.firstValue));
      if (!keys.has(key)) continue;
      const slots = Array.from(segment.recordsOf(value), (record) => segment.firstSlot + record);
      const ids = slots.filter((slot) => snapshot.live.has(slot)).map((slot) => snapshot.idOf(slot));
      if (ids.length > 0) holders.set(key, [...(holders.get(key) ?? []), ...ids]);
    }
  }
  return holders;
}

/** Every value of an attribute with the number of its record, read from the index. */
export function* everyHeldValue(snapshot: Snapshot, attribute: Attribute): Generator<HeldValue> {
  for (const segment of snapshot.segments) {
    const column = segment.column(attribute);
    const [records, values] = [column.records(), column.values()];
    for (let at = 0; at < records.length; at++) {
      const slot = segment.firstSlot + records[at]!;
      if (snapshot.live.has(slot)) yield { id: snapshot.idOf(slot), text: column.text(values[at]!) };
    }
  }
}
