import { groupBy } from '../../base/group-by.js';
import { instancesOf, type TextValues } from '../../records/values.js';
import type { Attribute } from '../../schema/schema.js';
import { lineageOf } from '../../schema/schema.js';

/** An attribute's values in one record, in a list for each level that repeats, from the outermost in. */
export type Nested = string | Nested[];

/** Between instances, and between the instances inside each of those. Anything deeper is written as JSON. */
const SEPARATORS = [';', '|'];
const SPLITTERS = [/(?<!\\);/, /(?<!\\)\|/];

export function depthOf(attribute: Attribute): number {
  return lineageOf(attribute).filter(({ repeats }) => repeats).length;
}

export function nestedAt(values: TextValues, lineage: readonly Attribute[], level = 0): Nested {
  const attribute = lineage[level]!;
  const instances = instancesOf(values, attribute).map((instance) =>
    typeof instance === 'string' ? instance : nestedAt(instance, lineage, level + 1),
  );
  // A single attribute that was typed twice by mistake shows both values.
  return attribute.repeats || instances.length > 1 ? instances : (instances[0] ?? '');
}

export function flattened(nested: Nested): string[] {
  return typeof nested === 'string' ? (nested ? [nested] : []) : nested.flatMap(flattened);
}

export function mapped(nested: Nested, change: (text: string) => string): Nested {
  return typeof nested === 'string' ? nested && change(nested) : nested.map((inner) => mapped(inner, change));
}

/** Without the blanks at the ends of its lists, so that the same values have the same shape. */
export function tidied(nested: Nested): Nested {
  if (typeof nested === 'string') return nested;
  const list = nested.map(tidied);
  while (list.at(-1) === '') list.pop();
  return list.length > 0 ? list : '';
}

/** The instances of an attribute, from the values of the attributes in it: the nth values make the nth instance. */
export function assembled(attribute: Attribute, leaves: readonly [Attribute, Nested][]): (string | TextValues)[] {
  if (attribute.type !== 'group') return leaves.flatMap(([, nested]) => flattened(nested));
  const lists = leaves.map(([, nested]) => (attribute.repeats && typeof nested !== 'string' ? nested : [nested]));
  const instances: TextValues[] = [];
  const within = groupBy(leaves.keys(), (which) =>
    lineageOf(leaves[which]![0]).find(({ parent }) => parent === attribute),
  );
  for (let at = 0; lists.some((list) => at < list.length); at++) {
    const instance: TextValues = {};
    for (const child of attribute.children) {
      const inside = (within.get(child) ?? []).map((which): [Attribute, Nested] => [
        leaves[which]![0],
        lists[which]![at] ?? '',
      ]);
      setInstances(instance, child, assembled(child, inside));
    }
    if (Object.keys(instance).length > 0) instances.push(instance);
  }
  return instances;
}

/** Puts instances into a record or group, in the shape that a stored record has. */
export function setInstances(values: TextValues, attribute: Attribute, instances: (string | TextValues)[]): void {
  if (instances.length === 0) return;
  values[attribute.name] = attribute.repeats || instances.length > 1 ? (instances as string[]) : instances[0]!;
}

function joined(nested: Nested, depth: number, level = 0): string {
  if (typeof nested === 'string') {
    let text = nested;
    for (let used = 0; used < depth; used++) text = text.replaceAll(SEPARATORS[used]!, `\\${SEPARATORS[used]}`);
    return text;
  }
  const parts = nested.map((inner) => joined(inner, depth, level + 1));
  while (parts.at(-1) === '') parts.pop();
  const separator = level === 1 ? ' | ' : '; ';
  // A space keeps a final backslash from escaping the separator.
  return parts.map((part, at) => (part.endsWith('\\') && at + 1 < parts.length ? `${part} ` : part)).join(separator);
}

/** A function from a record's stored values to the one cell that holds all the values of an attribute. */
export function cellWriter(leaf: Attribute): (values: TextValues) => string {
  const lineage = lineageOf(leaf);
  const depth = depthOf(leaf);
  return (values) => {
    const nested = nestedAt(values, lineage);
    if (depth <= SEPARATORS.length) return joined(nested, depth);
    return flattened(nested).length > 0 ? JSON.stringify(nested) : '';
  };
}

function isNested(value: unknown): value is Nested {
  return typeof value === 'string' || (Array.isArray(value) && value.every(isNested));
}

/** The reverse of `cellWriter`, for an attribute that repeats at so many levels. */
export function readCell(cell: string, depth: number, level = 0): Nested {
  if (depth > SEPARATORS.length) {
    try {
      const nested: unknown = JSON.parse(cell);
      return isNested(nested) ? nested : cell;
    } catch {
      return cell;
    }
  }
  if (level === depth) return cell;
  const separator = SEPARATORS[level]!;
  return cell
    .split(SPLITTERS[level]!)
    .map((part) => readCell(part.replaceAll(`\\${separator}`, separator).trim(), depth, level + 1));
}
