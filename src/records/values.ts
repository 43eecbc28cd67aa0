import type { Attribute } from '../schema/schema.js';
import type { Value } from '../schema/values.js';
import type { Instance } from './parse-records.js';
import { bySchemaOrder } from './parse-records.js';

/**
 * A record's content. What may repeat is an array, a group is an object, and an absent attribute is missing.
 * A single attribute that was typed twice by mistake is an array too, so that neither value is hidden.
 */
export interface Tree<Leaf> {
  [attribute: string]: Leaf | Tree<Leaf> | Leaf[] | Tree<Leaf>[];
}

/** With numbers for numeric attributes, and bigints where a number would not be exact. */
export type TypedValues = Tree<Value>;

/** With every value as the text that is stored. */
export type TextValues = Tree<string>;

function inSchemaOrder(fields: readonly Instance[]): readonly Instance[] {
  for (let at = 1; at < fields.length; at++) {
    if (fields[at - 1]!.attribute.index > fields[at]!.attribute.index) return fields.toSorted(bySchemaOrder);
  }
  return fields;
}

/** The attributes come in the order of the Schema. */
export function treeOf<Leaf>(fields: readonly Instance[], leafOf: (attribute: Attribute, text: string) => Leaf) {
  const tree: Tree<Leaf> = {};
  let previous: Attribute | undefined;
  for (const { attribute, text, fields: inner } of inSchemaOrder(fields)) {
    const group = attribute.type === 'group' ? treeOf(inner, leafOf) : undefined;
    if (group ? Object.keys(group).length === 0 : text === '') continue;
    const instance = group ?? leafOf(attribute, text);
    const { name } = attribute;
    if (attribute !== previous) tree[name] = (attribute.repeats ? [instance] : instance) as Tree<Leaf>[string];
    else if (Array.isArray(tree[name])) (tree[name] as unknown[]).push(instance);
    else tree[name] = [tree[name], instance] as Leaf[];
    previous = attribute;
  }
  return tree;
}

export function textValuesOf(fields: readonly Instance[]): TextValues {
  return treeOf(fields, (_, text) => text);
}

/** The instances of an attribute directly in this record or group, as a list whether it repeats or not. */
export function instancesOf<Leaf>(tree: Tree<Leaf>, attribute: Attribute): (Leaf | Tree<Leaf>)[] {
  if (!Object.hasOwn(tree, attribute.name)) return [];
  const held = tree[attribute.name]!;
  return Array.isArray(held) ? held : [held];
}

/** Every instance of an attribute in a record, however deep it lies. */
export function instancesAt<Leaf>(record: Tree<Leaf>, attribute: Attribute): (Leaf | Tree<Leaf>)[] {
  if (!attribute.parent) return instancesOf(record, attribute).slice();
  // Loops, because this runs for each cell of a table, and `flatMap` is several times slower.
  const instances: (Leaf | Tree<Leaf>)[] = [];
  for (const owner of instancesAt(record, attribute.parent) as Tree<Leaf>[]) {
    for (const instance of instancesOf(owner, attribute)) instances.push(instance);
  }
  return instances;
}

/** Every value of an attribute in a record; for a group, of all that is in it. */
export function valuesAt<Leaf>(record: Tree<Leaf>, attribute: Attribute): Leaf[] {
  const instances = instancesAt(record, attribute);
  return attribute.type === 'group' ? valuesWithin(instances, attribute) : (instances as Leaf[]);
}

function valuesWithin<Leaf>(instances: readonly (Leaf | Tree<Leaf>)[], of: Attribute): Leaf[] {
  if (of.type !== 'group') return instances as Leaf[];
  return instances.flatMap((instance) =>
    of.children.flatMap((child) => valuesWithin(instancesOf(instance as Tree<Leaf>, child), child)),
  );
}
