import { type Attribute, isInside } from '../schema/schema.js';
import type { Instance } from './parse-records.js';
import { instancesOf, type TextValues } from './values.js';

/** The attributes that a user asked to see; undefined for all. */
export type Chosen = readonly Attribute[] | undefined;

/** Whether an attribute was chosen, lies in a chosen group, or is a group around something chosen. */
export function isWanted(attribute: Attribute, chosen: Chosen): boolean {
  return !chosen || chosen.some((one) => one === attribute || isInside(attribute, one) || isInside(one, attribute));
}

/** What is wanted of a record's values, in the order of the Schema. */
export function wantedInstances(attributes: readonly Attribute[], values: TextValues, chosen: Chosen): Instance[] {
  return attributes.flatMap((attribute) =>
    (isWanted(attribute, chosen) ? instancesOf(values, attribute) : []).map((held) =>
      typeof held === 'string'
        ? { attribute, text: held, fields: [] }
        : { attribute, text: '', fields: wantedInstances(attribute.children, held, chosen) },
    ),
  );
}
