import type { Item } from '../../../../grammar/presentation-parser.js';
import { addTo } from '../../../base/group-by.js';
import type { RecordInput } from '../../../records/input.js';
import { nameKey } from '../../../schema/schema.js';
import { addInstance, type Column, ID_HEADING, type Origin, type Slots, type SourceRecord } from '../../incoming.js';

/** A value with its place in the record: a name and an instance number for each level. */
export interface NumberedValue {
  readonly path: readonly { readonly name: string; readonly instance: number }[];
  readonly value: string;
}

/** The values as nested items, the instances of each attribute in the order of their numbers. */
export function itemsOf(values: readonly NumberedValue[], level = 0): Item[] {
  const items: Item[] = [];
  const groups = new Map<string, NumberedValue[]>();
  for (const placed of values.toSorted((a, b) => a.path[level]!.instance - b.path[level]!.instance)) {
    const { name, instance } = placed.path[level]!;
    const key = `${instance} ${nameKey(name)}`;
    if (placed.path.length === level + 1) items.push({ name, value: placed.value });
    else addTo(groups, key, placed);
  }
  for (const inside of groups.values())
    items.push({ name: inside[0]!.path[level]!.name, value: itemsOf(inside, level + 1) });
  return items;
}

function slotsOf(items: readonly Item[], group: Column): Slots {
  const slots: Slots = [];
  const columns = items.map(({ name, value }) => {
    const column = group.child(name);
    if (value.length === 0) slots[column.position] ??= '';
    else addInstance(slots, column, typeof value === 'string' ? value : slotsOf(value, column));
    return column;
  });
  group.arrange(columns);
  return slots;
}

export function sourceRecordOf(
  { number, items }: { number: string | undefined; items: readonly Item[] },
  origin: Origin,
  line: number,
  root: Column,
): SourceRecord {
  const numbered = number === undefined ? items : [{ name: ID_HEADING, value: number.replace(/^0+\B/, '') }, ...items];
  return { origin, line, slots: slotsOf(numbered, root) };
}

export function inputOf(items: readonly Item[]): RecordInput {
  const instances = new Map<string, { name: string; all: (string | RecordInput)[] }>();
  for (const { name, value } of items) {
    if (value.length === 0) continue;
    if (!instances.has(nameKey(name))) instances.set(nameKey(name), { name, all: [] });
    instances.get(nameKey(name))!.all.push(typeof value === 'string' ? value : inputOf(value));
  }
  return Object.fromEntries([...instances.values()].map(({ name, all }) => [name, all.length > 1 ? all : all[0]!]));
}
