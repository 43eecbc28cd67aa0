import { QdbError } from '../../base/errors.js';
import type { Hit } from '../../index.js';
import { valuesAt } from '../../records/values.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { unknownAttribute } from '../../schema/unknown-attribute.js';
import { displayValue } from '../../schema/values.js';

/** The attributes that `--print` names, in its order; undefined when it names none. */
export function chosenAttributes(schema: Schema, names: readonly string[]): Attribute[] | undefined {
  if (names.length === 0) return undefined;
  const chosen = names.flatMap((name) => {
    // These two are always printed.
    if (name === '_id' || name === '_distance') return [];
    const found = schema.find(name);
    if (found.length > 0) return found;
    throw new QdbError('usage', `--print: ${unknownAttribute(schema, name)}`);
  });
  return [...new Set(chosen)];
}

/** All of a record's values for one attribute, as a person should see them. */
export function shownValues(schema: Schema, hit: Hit, leaf: Attribute): string {
  return valuesAt(hit.values, leaf)
    .map((text) => displayValue(schema, leaf, text).trim())
    .join('; ');
}

export function shownDistance(distance: number): string {
  return distance.toFixed(3);
}
