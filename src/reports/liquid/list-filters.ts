import { toValue, toValueSync, Value } from 'liquidjs';
import { QdbError } from '../../base/errors.js';
import { TOTALS, total } from '../model/arithmetic.js';
import { grouped, groupedRecords, identityOf, sorted, sortedBy } from '../model/grouping.js';
import { Linked, ReportRecord } from '../model/report-record.js';
import { asTree } from '../model/tree.js';
import { listOf, textOf } from '../model/values.js';
import type { ReportContext } from './context.js';

export type Filter = (context: ReportContext, value: unknown, ...given: unknown[]) => unknown;

function itemsOf(context: ReportContext, value: unknown): unknown[] {
  const items = listOf(value);
  context.run.budget.use(items.length);
  return items;
}

function read(context: ReportContext, item: unknown, name: unknown): unknown {
  if (name == null) return item;
  if (item instanceof ReportRecord) return context.readProperty(item, name);
  return textOf(name)
    .split('.')
    .reduce((owner, step) => context.readProperty(owner, step), item);
}

/** Always a flat list: lists in lists could double at each step, and be endless to print. */
const map: Filter = (context, list, name) =>
  itemsOf(
    context,
    itemsOf(context, list).flatMap((item) => read(context, item, name)),
  );

const sort: Filter = (context, list, ...names) => {
  const items = itemsOf(context, list);
  if (names.length === 0) return sorted(items, (item) => item);
  return sortedBy(items, listOf(names.flat()).map(textOf), (item, name) => read(context, item, name));
};

const choosing =
  (wanted: boolean): Filter =>
  (context, list, name, ...expected) => {
    const fits = (value: unknown) =>
      expected.length === 0
        ? toValue(value) !== false
        : identityOf(value) === identityOf(expected[0]) ||
          (typeof value === 'object' && (value as { equals?(other: unknown): unknown }).equals?.(expected[0]) === true);
    return itemsOf(context, list).filter((item) => listOf(read(context, item, name)).some(fits) === wanted);
  };

const adding =
  (filter: 'push' | 'unshift'): Filter =>
  (context, list, item) => {
    const items = itemsOf(context, list);
    return itemsOf(context, filter === 'push' ? items.concat(item) : [item].flat().concat(items));
  };

const totalling =
  (kind: string): Filter =>
  (context, list, name) => {
    const { warn } = context.run;
    const [first] = listOf(list);
    // Even a total of nothing is spelt as the attribute is.
    const format =
      name != null && first instanceof ReportRecord ? first.columns.find(name, first.group).source?.format : undefined;
    return total(kind, map(context, list, name) as unknown[], warn, format);
  };

/** Liquid's filters for lists, made to know attributes, repeats and the natural order; and some more. */
export const LIST_FILTERS: Record<string, Filter> = {
  map,
  sort,
  sort_natural: sort,
  where: choosing(true),
  reject: choosing(false),
  push: adding('push'),
  unshift: adding('unshift'),
  ...Object.fromEntries(Object.keys(TOTALS).map((kind) => [kind, totalling(kind)])),

  uniq(context, list) {
    const firsts = new Map<unknown, unknown>();
    for (const item of itemsOf(context, list)) {
      const identity = item instanceof ReportRecord ? item : item instanceof Linked ? item.identity : textOf(item);
      if (!firsts.has(identity)) firsts.set(identity, item);
    }
    return [...firsts.values()];
  },

  group_by(context, list, name) {
    const items = itemsOf(context, list);
    if (name == null) return items.length > 0 ? [{ name: null, items, size: items.length }] : [];
    if (!items.every((item) => item instanceof ReportRecord))
      return grouped(items, (item) => read(context, item, name));
    return groupedRecords(items, (items[0] ?? context.run).columns.find(name, items[0]?.group));
  },

  group_by_exp(context, list, variable, expression) {
    const key = new Value(textOf(expression), context.liquid);
    return grouped(itemsOf(context, list), (item) => {
      context.push(Object.assign(Object.create(null), { [textOf(variable)]: item }));
      const name = toValueSync(key.value(context));
      context.pop();
      return name;
    });
  },

  tree(context, list) {
    const items = itemsOf(context, list);
    if (!items.every((item) => item instanceof ReportRecord)) throw new QdbError('usage', '"tree" takes records.');
    return asTree(items, context.run.isSorted, context.run.warn);
  },

  per(context, list, names) {
    const [name] = listOf(names);
    const copies = itemsOf(context, list).flatMap((item) => {
      if (!(item instanceof ReportRecord)) throw new QdbError('usage', '"per" takes records.');
      const attribute = name === undefined ? undefined : item.columns.find(name, item.group).attribute;
      return attribute ? item.per(attribute) : [item];
    });
    return itemsOf(context, copies);
  },
};
