import { linesOf } from '../../records/outline.js';
import { parseEntries, parseRecord } from '../../records/parse-records.js';
import { everyValue } from '../../records/rules.js';
import type { Schema } from '../../schema/schema.js';

/** The stretch of `base` outside of which `side` has the same lines, and what it has there. */
function changedStretch(base: readonly string[], side: readonly string[]) {
  let [start, tail] = [0, 0];
  const shorter = Math.min(base.length, side.length);
  while (start < shorter && base[start] === side[start]) start++;
  while (start + tail < shorter && base.at(-1 - tail) === side.at(-1 - tail)) tail++;
  return { start, end: base.length - tail, lines: side.slice(start, side.length - tail) };
}

/** The text of the Schema without an earlier change. Undefined if the same lines have been changed again. */
export function schemaWithout(change: { before: string; after: string }, now: string): string | undefined {
  if (now === change.after || now === change.before) return change.before;
  const base = linesOf(change.after);
  const stretches = [changedStretch(base, linesOf(change.before)), changedStretch(base, linesOf(now))];
  const [first, second] = stretches.sort((a, b) => a.start - b.start || a.end - b.end);
  if (first!.end > second!.start) return undefined;
  const lines = base.toSpliced(second!.start, second!.end - second!.start, ...second!.lines);
  return lines.toSpliced(first!.start, first!.end - first!.start, ...first!.lines).join('');
}

/** The attributes whose values in a record one of the `knowing` Schemas reads, and `schema` does not. */
export function unknownNames(text: string, schema: Schema, knowing: readonly Schema[]): Set<string> {
  const bytes = Buffer.from(text);
  const [entry] = parseEntries(schema, bytes);
  if (!entry?.mistakes.some(({ mistake }) => mistake === 'unknown' || mistake === 'group-value')) return new Set();
  const valuesUnder = (one: Schema) => everyValue(parseRecord(one, bytes)!.fields);
  const read = new Set(valuesUnder(schema).map(({ start }) => start));
  return new Set(
    knowing.flatMap(valuesUnder).flatMap(({ start, attribute }) => (read.has(start) ? [] : attribute.path)),
  );
}
