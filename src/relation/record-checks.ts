import { LIMITS } from '../base/limits.js';
import { LineReader } from '../records/line-reader.js';
import { isHeaderAt } from '../records/lines.js';
import type { PlacedFault } from '../records/mistakes.js';
import { type Entry, type Field, isPresent } from '../records/parse-records.js';
import { valueKey } from '../records/rules.js';
import { type Attribute, mayRepeat } from '../schema/schema.js';
import { heldTwice } from './writing/unique-values.js';

/* How a record is held against the others: by `check` in the saved text, and by an editor in what is being typed. */

/** No two records may have a `unique` value for which this is the same. */
export function uniqueKey(attribute: Attribute, text: string): string {
  return `${attribute.index} ${valueKey(attribute, text)}`;
}

/** A fault for each `unique` value that its record has had already. Where it may not repeat, that is the fault. */
export function doubledValues(values: readonly Field[]): PlacedFault[] {
  const seen = new Set<string>();
  return values.flatMap(({ attribute, text, start }) => {
    if (!attribute.unique || !mayRepeat(attribute) || seen.size < seen.add(uniqueKey(attribute, text)).size) return [];
    return [{ attribute, start, message: heldTwice(attribute, text) }];
  });
}

export function numberIsTaken(stated: number, id: number): string {
  return `the number ${stated} is taken, so this record goes by ${id}. The next write keeps that number for it`;
}

/** What is wrong with a stated number, given how many records need a fresh one. */
export function numberProblem(stated: number | undefined, unnumbered: number): string | undefined {
  if (stated === undefined || stated + unnumbered <= LIMITS.recordNumber) return undefined;
  return `the number ${stated} leaves none above it for new records. Give this record a lower one`;
}

export function hasHeader(bytes: Uint8Array, entry: Entry): boolean {
  return isHeaderAt(bytes, new LineReader(bytes).read(entry.start).textStart);
}

/** Those at the top level that hold something, in the order of their lines. */
export function attributesOf({ fields }: Entry): Attribute[] {
  return fields.filter(isPresent).map((field) => field.attribute);
}

/** Whether two records would make one: they start differently, and no attribute that takes one value is in both. */
export function fitTogether(upper: readonly Attribute[], lower: readonly Attribute[]): boolean {
  if (upper[0] === lower[0]) return false;
  const above = new Set(upper);
  return !lower.some((attribute) => !attribute.repeats && above.has(attribute));
}

export function looksCutOff(id: number): string {
  return `these lines go by record ${id}, but look like the rest of the record above. If they are, remove the blank line between; if not, put "%0 V" above them`;
}
