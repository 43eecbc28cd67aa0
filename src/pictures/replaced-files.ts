// A query trusts that a path still holds the picture that was analysed, since looking at every file would cost more
// than the search. A server shows pictures from their files, so it has to notice when one is replaced. It looks at
// the files in turn, for a small share of its time.

import type { Snapshot } from '../keywords/snapshot.js';
import { RecordSet } from '../reading/record-set.js';
import { lookFor } from './analysis/source-files.js';
import { everyPicture, forEachEntry } from './known-pictures.js';
import { PathFinder } from './path-finder.js';
import type { PictureIndex } from './picture-index.js';
import { type Source, sourceName } from './record-pictures.js';
import { countEntries, type Selection, selectFirstPages, slotAt, sourceAt } from './selection.js';

/** A look round may take this share of the time since the last, up to `MOST_MS`. That is some thousands of files. */
const SHARE_OF_TIME = 0.1;
const MOST_MS = 100;

const rounds = new WeakMap<PictureIndex, { readonly next: number; readonly endedAt: number }>();

/** Gives a test of whether a picture's file has changed since it was analysed. */
export function replacementTest({ tables, folder }: PictureIndex): (source: Source | undefined) => boolean {
  const finder = new PathFinder(folder);
  return (source) => {
    const facts = source && tables.files.get(sourceName(source));
    if (facts?.state !== 'sound') return false;
    const seen = lookFor(finder, source!);
    return 'stamp' in seen && seen.stamp !== facts.stamp;
  };
}

/** Looks at every file, and analyses those that have changed. */
export function analyseReplaced(index: PictureIndex, snapshot: Snapshot): Promise<void> {
  return index.inTurn(async () => {
    const [scope, isReplaced, slots] = [everyPicture(snapshot), replacementTest(index), [] as number[]];
    await forEachEntry(selectFirstPages(index.tables, scope), (selection, entry) => {
      if (isReplaced(sourceAt(selection, entry))) slots.push(slotAt(selection, entry));
    });
    const records = RecordSet.of(snapshot.slotCount, slots);
    // One feature is enough to learn the new content. A query analyses the others that it needs.
    await index.analyse({ ...scope, records }, () => [index.features.get('average')], { thorough: true });
  });
}

/** Counted from 0 through all the selections. */
function sourceNumbered([first, ...rest]: readonly Selection[], number: number): Source | undefined {
  const { entries } = first!;
  return number < entries.length ? sourceAt(first!, entries[number]!) : sourceNumbered(rest, number - entries.length);
}

/** Looks at the next files, from where the last call stopped. If one has changed, all that have are analysed. */
export async function lookRound(index: PictureIndex, snapshot: Snapshot): Promise<void> {
  const { next = 0, endedAt = Number.NEGATIVE_INFINITY } = rounds.get(index) ?? {};
  const until = performance.now() + Math.min(MOST_MS, SHARE_OF_TIME * (performance.now() - endedAt));
  const found = await index.withRetries(async () => {
    const [selections, isReplaced] = [selectFirstPages(index.tables, everyPicture(snapshot)), replacementTest(index)];
    const total = countEntries(selections);
    let [looked, isFound] = [0, false];
    // The clock is read seldom, and so a small relation is always looked at whole.
    while (looked < total && !isFound && (looked % 64 > 0 || looked === 0 || performance.now() < until)) {
      isFound = isReplaced(sourceNumbered(selections, (next + looked++) % total));
    }
    rounds.set(index, { next: (next + looked) % (total || 1), endedAt: performance.now() });
    return isFound;
  });
  if (found) await analyseReplaced(index, snapshot);
}
