import type { Snapshot } from '../keywords/snapshot.js';
import { visitLoading } from '../reading/storage.js';
import { isWordAnywhere, type Phrase, type Plan, phraseValues, positiveTerms, valueTermsOf } from './plan.js';

const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.75;

/** BM25 by slot. Each word or phrase of the query is a term, and a record's length is its number of words. A link
 * whose target has the word counts as one use of it. */
export function relevanceScores(snapshot: Snapshot, plan: Plan): Float64Array {
  const { segments, slotCount, live } = snapshot;
  const slots = live.slots();
  const lengths = new Uint32Array(slotCount);
  // A published index has no dead entries, and the lengths of a word's records come with them.
  const isDirect = segments.every(({ file }) => file.meta.directWords !== undefined);
  if (!isDirect) for (const segment of segments) lengths.set(segment.perRecord('Words').load(), segment.firstSlot);
  const allWords = isDirect
    ? segments.reduce((sum, { file }) => sum + file.meta.directWords!, 0)
    : slots.reduce((sum, slot) => sum + lengths[slot]!, 0);
  const usualLength = allWords / slots.length;
  const goesDirect = (phrase: Phrase) => isDirect && isWordAnywhere(snapshot.schema, phrase);

  const scores = new Float64Array(slotCount);
  for (const term of positiveTerms(plan)) {
    if (term.kind !== 'values') continue;
    const uses = new Uint32Array(slotCount);
    const byWords = (term.across ?? []).filter((far) =>
      valueTermsOf(far, positiveTerms).some(({ term }) => term.phrases.length > 0),
    );
    for (const segment of segments) {
      const linked = byWords.flatMap(({ links }) => Array.from(links?.picker(segment) ?? []));
      const { firstSlot } = segment;
      for (const { words } of term.phrases.filter(goesDirect)) {
        segment.visitDirect(words[0]!, (records, lengthsOf) => {
          for (const [at, length] of lengthsOf().entries()) {
            uses[firstSlot + records[at]!]!++;
            lengths[firstSlot + records[at]!] = length;
          }
        });
      }
      const values = term.phrases.flatMap((one) => (goesDirect(one) ? [] : phraseValues(segment, one))).concat(linked);
      if (isDirect && values.length > 0) lengths.set(segment.perRecord('Words').load(), firstSlot);
      visitLoading(values.length, (at) => {
        for (const record of segment.recordsOf(values[at]!)) uses[firstSlot + record]!++;
      });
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
