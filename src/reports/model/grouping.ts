import type Big from 'big.js';
import { compareKeys } from '../../base/compare-keys.js';
import type { Attribute } from '../../schema/schema.js';
import { filingKey, fold } from '../../schema/words.js';
import { type Column, Linked, type ReportRecord } from './report-record.js';
import { Absent, Amount, DateValue, decimalOf, listOf, textOf } from './values.js';

export interface Group<Item = unknown> {
  readonly name: unknown;
  readonly items: Item[];
  /** How many items it has. */
  readonly size: number;
}

/** Numbers and dates, then text, then nothing. */
function sortKeyOf(value: unknown): { rank: number; key: Big | string } {
  const [first] = listOf(value);
  if (first === undefined) return { rank: 2, key: '' };
  const measure = first instanceof DateValue ? first.place : first;
  const exact = measure instanceof Amount || typeof measure === 'number' ? decimalOf(measure) : undefined;
  return exact ? { rank: 0, key: exact } : { rank: 1, key: filingKey(textOf(first)) };
}

/** In the order of `--sort`, in which what is mistyped or absent comes last in either direction. */
export function sorted<Item>(items: readonly Item[], read: (item: Item) => unknown, direction = 1): Item[] {
  return items
    .map((item) => ({ item, ...sortKeyOf(read(item)) }))
    .sort((a, b) => {
      if (a.rank !== b.rank) return a.rank - b.rank;
      return direction * (typeof a.key === 'string' ? compareKeys(a.key, b.key) : a.key.cmp(b.key));
    })
    .map(({ item }) => item);
}

/** By names such as `Year` and `-Price`, the first counting most. */
export function sortedBy<Item>(
  items: readonly Item[],
  names: readonly string[],
  read: (item: Item, name: string) => unknown,
): Item[] {
  return names.reduceRight(
    (list, name) => sorted(list, (item) => read(item, name.replace(/^[-+]/, '')), name.startsWith('-') ? -1 : 1),
    [...items],
  );
}

/** The same for values that a reader would take for one: `Sea` and `sea`, `2.5` and `2.50`. */
export function identityOf(value: unknown): string {
  if (value instanceof Linked) return value.identity;
  return value instanceof Amount && !value.format ? value.exact.toFixed() : fold(textOf(value));
}

/** In the order of their names. An item with several values is in the group of each; those with none come last. */
export function grouped<Item>(
  items: readonly Item[],
  read: (item: Item) => unknown,
  partOf: (item: Item, identity: string | undefined) => Item = (item) => item,
): Group<Item>[] {
  const groups = new Map<string | undefined, { name: unknown; items: Item[] }>();
  for (const item of items) {
    const value = read(item);
    const names = new Map<string | undefined, unknown>();
    for (const name of Array.isArray(value) && value.length > 0 ? value : [value]) {
      const [present] = listOf(name);
      names.set(present === undefined ? undefined : identityOf(present), present ?? new Absent());
    }
    for (const [identity, name] of names) {
      if (!groups.has(identity)) groups.set(identity, { name, items: [] });
      groups.get(identity)!.items.push(partOf(item, identity));
    }
  }
  const all = [...groups.values()].map((group) => ({ ...group, size: group.items.length }));
  return sorted(all, ({ name }) => name);
}

/** The innermost group around an attribute of which a record can have several instances. */
export function repeatingAround(attribute: Attribute | undefined, within?: Attribute): Attribute | undefined {
  const group = attribute?.parent;
  if (!group || group === within) return undefined;
  return group.repeats ? group : repeatingAround(group, within);
}

/** Under `Condition` "worn" a book has only its worn copies, so that a subtotal has only their prices. */
export function groupedRecords(records: readonly ReportRecord[], column: Column): Group<ReportRecord>[] {
  const { attribute, behind } = column;
  const around = behind && attribute?.repeats ? attribute : repeatingAround(attribute, records[0]?.group);
  if (!around) return grouped(records, (record) => record.get(column));
  const valuesOf = (instance: unknown) =>
    listOf(instance instanceof Linked ? instance.target?.get(behind) : (instance as ReportRecord).get(column));
  const namesOf = (instance: unknown) => {
    const names = valuesOf(instance);
    return names.length > 0 ? names : [new Absent()];
  };
  const fits = (instance: unknown, identity: string | undefined) => {
    const names = valuesOf(instance);
    return identity === undefined ? names.length === 0 : names.some((name) => identityOf(name) === identity);
  };
  return grouped(
    records,
    (record) => listOf(record.get(record.columns.of(around))).flatMap(namesOf),
    (record, identity) => record.keeping(around, (instance) => fits(instance, identity)),
  );
}
