import { NumberList } from '../base/number-list.js';
import type { WordPattern } from '../keywords/dictionary.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { isWordAnywhere, type Phrase, phraseValues, positiveTerms, type ValueTerm, valueTermsOf } from './plan.js';

const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.75;
/** Far below this, one more use no longer moves a score. */
const MOST_USES = 0xffff;
/** A term that this share of the records have is kept for later queries, within so many bytes. */
const KEPT = { share: 1 / 128, bytes: 32 << 20 };

/** What one term adds to the BM25 score of each record. A record's length is its number of words. */
export class TermScores {
  /** For each 32 slots, as in a `RecordSet`: none of them scores more. */
  readonly bounds: Float64Array;
  readonly #rarity: number;

  constructor(
    private readonly scorer: Scorer,
    private readonly uses: Uint16Array,
    /** The live records that have the term. */
    holders: ArrayLike<number>,
  ) {
    this.#rarity = Math.log(1 + (scorer.recordCount - holders.length + 0.5) / (holders.length + 0.5));
    const bounds = new Float64Array(Math.ceil(uses.length / 32));
    for (let at = 0; at < holders.length; at++) {
      const slot = holders[at]!;
      bounds[slot >>> 5] = Math.max(bounds[slot >>> 5]!, this.of(slot));
    }
    this.bounds = bounds;
  }

  of(slot: number): number {
    const uses = this.uses[slot]!;
    if (uses === 0) return 0;
    const { lengths, usualLength } = this.scorer;
    const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * lengths[slot]!) / usualLength);
    return (this.#rarity * uses * (SATURATION + 1)) / (uses + damping);
  }
}

function patternKey({ from, before, test, anyOf }: WordPattern): string | undefined {
  if (!anyOf) return test ? undefined : `${from?.join()}-${before?.join()}`;
  return anyOf.map(patternKey).join('|');
}

/** Equal for terms that score alike. Undefined where that cannot be told, as behind a link. */
function termKey({ phrases, across }: ValueTerm): string | undefined {
  const words = phrases.map(({ words }) => words.map(patternKey));
  if (across?.length || words.flat().includes(undefined)) return undefined;
  return phrases
    .map(({ attributes }, at) => `${attributes.map(({ index }) => index)} ${words[at]!.join(' ')}`)
    .join(';');
}

const scorers = new WeakMap<Snapshot, Scorer>();

/** Scores terms in one snapshot. */
export class Scorer {
  readonly recordCount: number;
  readonly usualLength: number;
  /** By slot. On a site, it has only those of the records that some term has led to. */
  readonly lengths: Uint32Array;
  /** A published index has no dead entries, and the lengths of a word's records come with them. */
  readonly #isDirect: boolean;
  /** The last used comes last. */
  readonly #kept = new Map<string, TermScores>();

  private constructor(private readonly snapshot: Snapshot) {
    const { segments, slotCount, live } = snapshot;
    const lengths = new Uint32Array(slotCount);
    this.#isDirect = segments.every(({ file }) => file.meta.directWords !== undefined);
    let allWords = 0;
    for (const segment of segments) {
      if (this.#isDirect) allWords += segment.file.meta.directWords!;
      else lengths.set(segment.perRecord('Words').load(), segment.firstSlot);
    }
    if (!this.#isDirect) for (let slot = 0; slot < slotCount; slot++) if (live.has(slot)) allWords += lengths[slot]!;
    this.lengths = lengths;
    this.recordCount = live.count();
    this.usualLength = allWords / this.recordCount;
  }

  static of(snapshot: Snapshot): Scorer {
    if (!scorers.has(snapshot)) scorers.set(snapshot, new Scorer(snapshot));
    return scorers.get(snapshot)!;
  }

  scoresOf(term: ValueTerm): TermScores {
    const [key, kept] = [termKey(term), this.#kept];
    let scores = key === undefined ? undefined : kept.get(key);
    if (!scores) {
      const { uses, holders } = this.#count(term);
      scores = new TermScores(this, uses, holders);
      if (holders.length < uses.length * KEPT.share) return scores;
    }
    if (key === undefined) return scores;
    kept.delete(key);
    kept.set(key, scores);
    const bytesEach = this.lengths.length * Uint16Array.BYTES_PER_ELEMENT + scores.bounds.byteLength;
    if (kept.size * bytesEach > KEPT.bytes) kept.delete(kept.keys().next().value!);
    return scores;
  }

  /** A link whose target has the word counts as one use of it. */
  #count(term: ValueTerm) {
    const { schema, segments, slotCount, live } = this.snapshot;
    const [uses, holders] = [new Uint16Array(slotCount), new NumberList()];
    const add = (firstSlot: number, records: ArrayLike<number>, from = 0, to = records.length) => {
      for (let at = from; at < to; at++) {
        const slot = firstSlot + records[at]!;
        const before = uses[slot]!;
        if (before === 0 && live.has(slot)) holders.push(slot);
        if (before < MOST_USES) uses[slot] = before + 1;
      }
    };
    const goesDirect = (phrase: Phrase) => this.#isDirect && isWordAnywhere(schema, phrase);
    const byWords = (term.across ?? []).filter((far) =>
      valueTermsOf(far, positiveTerms).some(({ term }) => term.phrases.length > 0),
    );
    for (const segment of segments) {
      const { firstSlot } = segment;
      for (const { words } of term.phrases.filter(goesDirect)) {
        segment.visitDirect(words[0]!, (records, lengthsOf) => {
          for (const [at, length] of lengthsOf().entries()) this.lengths[firstSlot + records[at]!] = length;
          add(firstSlot, records);
        });
      }
      const lists = [
        ...term.phrases.map((phrase) => (goesDirect(phrase) ? [] : phraseValues(segment, phrase))),
        ...byWords.map(({ links }) => links?.picker(segment) ?? []),
      ].filter(({ length }) => length > 0);
      if (this.#isDirect && lists.length > 0) this.lengths.set(segment.perRecord('Words').load(), firstSlot);
      for (const values of lists)
        segment.visitRecords(values, (records, from, to) => add(firstSlot, records, from, to));
    }
    return { uses, holders: holders.toArray() };
  }
}
