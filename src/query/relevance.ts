import type { Snapshot } from '../keywords/snapshot.js';
import type { RecordSet } from '../reading/record-set.js';
import { type Plan, positiveTerms } from './plan.js';
import { Scorer, type TermScores } from './term-scores.js';

/** Keeps a list in descending order. */
function insert(best: Float64Array, score: number): void {
  let at = best.length - 1;
  for (; at > 0 && best[at - 1]! < score; at--) best[at] = best[at - 1]!;
  best[at] = score;
}

/** For more hits than this, keeping them in order costs more than it spares. */
const MOST_PICKED = 500;

/** BM25, in which each word or phrase of a query is a term. */
export class Relevance {
  readonly #terms: readonly TermScores[];

  constructor(snapshot: Snapshot, plan: Plan) {
    this.#terms = positiveTerms(plan).flatMap((term) =>
      term.kind === 'values' ? Scorer.of(snapshot).scoresOf(term) : [],
    );
  }

  of(slot: number): number {
    const terms = this.#terms;
    let score = 0;
    for (let at = 0; at < terms.length; at++) score += terms[at]!.of(slot);
    return score;
  }

  /**
   * The `count` members of a set that score highest, with all that tie with them; or more. It passes over each 32 slots
   * whose terms' bounds together are below the best that it has met.
   */
  contenders(set: RecordSet, count: number): Uint32Array {
    if (count > MOST_PICKED || count === 0) return set.slots();
    const [{ bits }, terms, best] = [set, this.#terms, new Float64Array(count)];
    const [slots, scores]: [number[], number[]] = [[], []];
    let least = 0;
    for (let word = 0; word < bits.length; word++) {
      if (bits[word] === 0) continue;
      let bound = 0;
      for (let at = 0; at < terms.length; at++) bound += terms[at]!.bounds[word]!;
      for (let rest = bits[word]!; rest !== 0 && bound >= least; rest &= rest - 1) {
        const slot = word * 32 + 31 - Math.clz32(rest & -rest);
        const score = this.of(slot);
        if (score < least) continue;
        slots.push(slot);
        scores.push(score);
        if (score > least) insert(best, score);
        least = best[count - 1]!;
      }
    }
    return Uint32Array.from(slots.filter((_, at) => scores[at]! >= least));
  }
}
