import { lineMarks } from '../../reading/kept-numbers.js';
import { formatHeader } from '../../records/format-record.js';
import { mayBeOtherRecords } from '../../records/identity.js';
import { RecordMerge, repeatsBy } from '../../records/merge/merge-record.js';
import { likeness } from '../../records/merge/pairing.js';
import { LazyRecord, type StoredRecord, versionOf, withoutHeader } from '../../records/stored-record.js';
import type { Schema } from '../../schema/schema.js';
import type { StableText } from '../stable-text.js';
import { LEAST_LIKENESS } from './find-kept.js';

/** A record of so many lines that has kept none of them was replaced, not edited. */
const TELLING_LINES = 3;

/** Whether the number may have passed to another record, as when a copy is pasted above, or numbers are swapped. */
function mayBeReplaced(schema: Schema, stable: StableText, base: string, standing: string): boolean {
  if (mayBeOtherRecords(base, standing)) return true;
  const marks = new Set(lineMarks(base));
  const share = likeness(marks, new Set(lineMarks(standing)));
  if (share === 0 && marks.size >= TELLING_LINES) return true;
  const version = versionOf(base);
  const suspects = share > LEAST_LIKENESS ? stable.keys.unnumberedSlots() : stable.keys.live().slots();
  return suspects.some((slot) => new LazyRecord(schema, 0, stable.readEntry(slot)).version === version);
}

/** A record's text with both a pending change and an edit in `Stable`, or undefined if they conflict. */
export function mergeChange(
  schema: Schema,
  stable: StableText,
  { base, change, standing }: { base: string; change: StoredRecord; standing: StoredRecord },
): string | undefined {
  const merge = new RecordMerge(
    withoutHeader(base),
    withoutHeader(standing.text),
    withoutHeader(change.text),
    repeatsBy(schema),
  );
  if (merge.conflicts.length > 0 || mayBeReplaced(schema, stable, base, standing.text)) return undefined;
  return formatHeader(change.id) + merge.text;
}
