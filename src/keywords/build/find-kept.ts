import { groupBy } from '../../base/group-by.js';
import { type KeptNumber, lineMarks } from '../../reading/kept-numbers.js';
import { likeness, Pairing } from '../../records/merge/pairing.js';
import { versionOf } from '../../records/stored-record.js';

interface Unnumbered extends Omit<KeptNumber, 'number'> {
  readonly slot: number;
}

/** An edited record must have more than this share of its lines in common with what it was. */
export const LEAST_LIKENESS = 0.5;
const MOST_COMPARISONS = 250_000;

/**
 * Finds the records of `Stable` whose numbers are kept: by version, or else by likeness where that leaves no doubt.
 * `slots` are those of the records without a number of their own, in the order of the text. Gives numbers by slot.
 */
export function findKept(
  kept: readonly KeptNumber[],
  slots: readonly number[],
  textOf: (slot: number) => string,
): Map<number, number> {
  // After a merge in git, a number may be there twice.
  const olds = [...groupBy(kept, ({ number }) => number).values()].map(([first]) => first!);
  const news = (olds.length > 0 ? slots : []).map(
    (slot): Unnumbered => ({
      slot,
      version: versionOf(textOf(slot)),
      get marks() {
        return lineMarks(textOf(slot));
      },
    }),
  );
  const pairing = new Pairing<KeptNumber | Unnumbered>(olds, news);
  pairing.byKey(({ version }) => version);

  const [lost, unknown] = [pairing.singleOlds, pairing.singleNews];
  if (lost.length > 0 && lost.length * unknown.length <= MOST_COMPARISONS) {
    const marks = new Map([...lost, ...unknown].map((one) => [one, new Set(one.marks)]));
    const alike = lost.flatMap((old) =>
      unknown.filter((one) => likeness(marks.get(old)!, marks.get(one)!) > LEAST_LIKENESS).map((one) => ({ old, one })),
    );
    const [byOld, byNew] = [groupBy(alike, ({ old }) => old), groupBy(alike, ({ one }) => one)];
    for (const { old, one } of alike) {
      if (byOld.get(old)!.length === 1 && byNew.get(one)!.length === 1) pairing.pair(old, one);
    }
  }
  return new Map([...pairing.newOf].map(([old, one]) => [(one as Unnumbered).slot, (old as KeptNumber).number]));
}
