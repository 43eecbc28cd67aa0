import type { Snapshot } from '../keywords/snapshot.js';
import { type Plan, phraseValues, positiveTerms, valueTermsOf } from './plan.js';

const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.75;

/** BM25 by slot. Each word or phrase of the query is a term, and a record's length is its number of words. A link
 * whose target has the word counts as one use of it. */
export function relevanceScores(snapshot: Snapshot, plan: Plan): Float64Array {
  const { segments, slotCount, live } = snapshot;
  const slots = live.slots();
  const lengths = new Uint32Array(slotCount);
  for (const segment of segments) lengths.set(segment.perRecord('Words').load(), segment.firstSlot);
  const usualLength = slots.reduce((sum, slot) => sum + lengths[slot]!, 0) / slots.length;

  const scores = new Float64Array(slotCount);
  for (const term of positiveTerms(plan)) {
    if (term.kind !== 'values') continue;
    const uses = new Uint32Array(slotCount);
    const byWords = (term.across ?? []).filter((far) =>
      valueTermsOf(far, positiveTerms).some(({ term }) => term.phrases.length > 0),
    );
    for (const segment of segments) {
      const linked = byWords.flatMap(({ links }) => Array.from(links?.picker(segment) ?? []));
      for (const value of term.phrases.flatMap((phrase) => phraseValues(segment, phrase)).concat(linked)) {
        for (const record of segment.recordsOf(value)) uses[segment.firstSlot + record]!++;
      }
    }
    const holders = slots.filter((slot) => uses[slot]! > 0);
    const rarity = Math.log(1 + (slots.length - holders.length + 0.5) / (holders.length + 0.5));
    for (const slot of holders) {
      const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * lengths[slot]!) / usualLength);
      scores[slot]! += (rarity * uses[slot]! * (SATURATION + 1)) / (uses[slot]! + damping);
    }
  }
  return scores;
}
