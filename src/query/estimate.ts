import type { Segment } from '../keywords/segment.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { hasPictureTerm, isUnbounded, type Phrase, type Plan } from './plan.js';

/** Up to this many values are counted one by one; more are taken to have a usual number of records each. */
const COUNTED_VALUES = 16;
const USUAL_RECORDS = 8;

function phraseSize(segment: Segment, { words }: Phrase): number {
  const { dictionary } = segment;
  const sizes = words.map((word) => {
    // Testing every word of the dictionary is itself what a good order should spare.
    if (word.test) return segment.size;
    if (segment.isCommon(word)) return segment.size / 4;
    const uses = dictionary.useCount(word);
    if (uses > COUNTED_VALUES) return uses * USUAL_RECORDS;
    return Array.from(dictionary.valuesWith([word])).reduce((sum, value) => sum + segment.recordCount(value), 0);
  });
  return sizes.reduce((least, size) => Math.min(least, size));
}

/** A rough size of a plan's key list, by which the terms of an `and` are ordered: small first, pictures last. */
export function estimateSize(snapshot: Snapshot, plan: Plan): number {
  const { segments, slotCount } = snapshot;
  if (hasPictureTerm(plan)) return Number.MAX_SAFE_INTEGER - (isUnbounded(plan) ? 0 : 1);
  if (plan.kind === 'record') return 1;
  if (plan.kind === 'found') return plan.set.count();
  if (plan.kind === 'and') return Math.min(...plan.plans.map((inner) => estimateSize(snapshot, inner)));
  if (plan.kind === 'or') return plan.plans.reduce((sum, inner) => sum + estimateSize(snapshot, inner), 0);
  if (plan.kind !== 'values' || plan.phrases.length === 0) return slotCount * (plan.kind === 'not' ? 64 : 1);
  return segments.reduce(
    (sum, segment) => plan.phrases.reduce((sum, phrase) => sum + phraseSize(segment, phrase), sum),
    0,
  );
}
