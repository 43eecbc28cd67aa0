import { addTo } from '../../base/group-by.js';
import { type Field, parseRecord } from '../../records/parse-records.js';
import { everyValue, valueKey } from '../../records/rules.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import type { ChangeSet } from '../writing/change-set.js';
import { holdersOf } from '../writing/holders.js';

/* A relation's values as a write will leave them: those of the snapshot, with the change set over them. */

/** The values of a record's text, at any depth. */
export function valuesIn(schema: Schema, text: string): Field[] {
  return text === '' ? [] : everyValue(parseRecord(schema, text)?.fields ?? []);
}

export function textsOf(values: readonly Field[], attribute: Attribute | undefined): string[] {
  return values.filter((value) => value.attribute === attribute).map(({ text }) => text);
}

/** The attribute that the records which a write leaves alone had these lines under. */
export function formerAttribute({ snapshot: { schema } }: ChangeSet, attribute: Attribute): Attribute | undefined {
  if (schema.all[attribute.index] === attribute) return attribute;
  return [attribute.path, attribute.name, ...attribute.aliases].map((name) => schema.find(name)[0]).find(Boolean);
}

/** As `holdersOf`, after the write. `attribute` is of the Schema that the relation then has. */
export function holdersAfter(
  changes: ChangeSet,
  attribute: Attribute,
  keys: ReadonlySet<string> | ReadonlyMap<string, unknown>,
  comparedAs = attribute,
): Map<string, number[]> {
  const { snapshot, newTexts, schemaAfter } = changes;
  const holders = new Map<string, number[]>();
  if (keys.size === 0) return holders;
  const former = formerAttribute(changes, attribute);
  for (const [key, ids] of former ? holdersOf(snapshot, former, keys, comparedAs) : []) {
    const untouched = ids.filter((id) => !newTexts.has(id));
    if (untouched.length > 0) holders.set(key, untouched);
  }
  for (const id of newTexts.ids()) {
    for (const text of textsOf(valuesIn(schemaAfter, changes.textAfter(id)), attribute)) {
      const key = valueKey(comparedAs, text);
      if (keys.has(key)) addTo(holders, key, id);
    }
  }
  return holders;
}
