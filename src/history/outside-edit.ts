import { addTo } from '../base/group-by.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { identify } from '../records/identity.js';
import { numberedText, versionOf } from '../records/stored-record.js';
import { Spill } from '../store/spill.js';
import type { CopyComparison } from './copy.js';
import type { KnownRecord } from './head.js';
import type { Change, Place } from './operation.js';

/** The records that the pending files hold, replace or delete. */
export function overlayOf(snapshot: Snapshot): KnownRecord[] {
  const { pending, stable, firstPendingSlot } = snapshot;
  if (!pending) return [];
  const records = new Map<number, KnownRecord>();
  for (const { replaces } of pending.files) {
    if (replaces !== undefined) records.set(stable.keys.idOf(replaces), { id: stable.keys.idOf(replaces), text: '' });
  }
  const unnumbered = new Set(pending.unnumbered);
  for (const [entry, id] of pending.ids.entries()) {
    if (id < 0) continue;
    records.set(id, {
      id,
      text: snapshot.read(firstPendingSlot + entry).text,
      fresh: unnumbered.has(entry) || undefined,
    });
  }
  return [...records.values()];
}

const valueLines = (text: string) => new Set(identify(text).content.split('\n').slice(1, -1));

const joined = (upper = '', lower = '') => upper + lower || undefined;

function sharedLines(one: string, other: string): number {
  const theirs = valueLines(other);
  return [...valueLines(one)].filter((line) => theirs.has(line)).length;
}

/** Whether two texts are likely one record: at least half the lines of the shorter are in the other. */
export function areAlike(one: string, other: string): boolean {
  const shared = sharedLines(one, other);
  return shared > 0 && shared * 2 >= Math.min(valueLines(one).size, valueLines(other).size);
}

/** Finds what an editor has done: the difference between the records as last seen and those of a snapshot. */
export class OutsideEdit {
  /** The old texts that are no longer under their number, in their old order. */
  readonly #olds = new Spill(undefined);
  readonly #places = new Map<number, Place & { fresh?: true }>();
  /** The places of the records that have left `Stable`, and that a pending change keeps as they were. */
  readonly #pending: (Place & { id: number })[] = [];
  /** The numbers that now have a text which they did not have. */
  readonly #news = new Set<number>();

  constructor(private readonly snapshot: Snapshot) {}

  /** `newer` are the records as last seen where the copy is outdated; a later one overrules an earlier one. */
  *changes(copy: CopyComparison, newer: Iterable<KnownRecord>, overlay: readonly KnownRecord[]): Generator<Change> {
    const newerTexts = new Spill(undefined);
    try {
      const fresh = new Set<number>();
      for (const record of newer) {
        newerTexts.set(record.id, record.text);
        if (record.fresh) fresh.add(record.id);
      }
      const seen = new Set<number>();
      const changing = new Set(overlay.flatMap(({ id, text }) => (text === '' ? [] : id)));
      // A record that was deleted since the copy has left the comments around it to its neighbours.
      const skipped = new Map<Place['follows'], Place>();
      for (const { id, text, ...place } of copy.changedRecords()) {
        const known = newerTexts.has(id) ? newerTexts.get(id).toString() : text;
        const gap = skipped.get(place.follows);
        const follows = gap ? gap.follows : place.follows;
        const above = joined(gap?.above, place.above);
        if (known === '') skipped.set(id, { follows, above });
        if (known === '' && !this.#isInStable(id)) this.#putBelow(follows, joined(above, place.below));
        else if (gap) this.#putBelow(follows, undefined);
        if (changing.has(id) && known !== '' && !place.fresh && !this.#isInStable(id))
          this.#pending.push({ id, ...place, follows, above });
        this.#compare(id, known, { ...place, follows, above });
        seen.add(id);
      }
      for (const id of newerTexts.ids()) {
        if (!seen.has(id)) this.#compare(id, newerTexts.get(id).toString(), { fresh: fresh.has(id) || undefined });
        seen.add(id);
      }
      const added = new Set(copy.newIds());
      for (const id of added) if (!seen.has(id)) this.#compare(id, '', {});
      for (const { id } of overlay) if (!seen.has(id) && !added.has(id)) this.#compare(id, this.#standingText(id), {});
      yield* this.#paired();
    } finally {
      newerTexts.close();
      this.#olds.close();
    }
  }

  #now(id: number): string {
    return this.snapshot.get(id)?.text ?? '';
  }

  #isInStable(id: number): boolean {
    return this.snapshot.stable.keys.slotOf(id) !== undefined;
  }

  #putBelow(id: Place['follows'], below: string | undefined): void {
    if (typeof id !== 'number') return;
    const place = this.#pending.at(-1)?.id === id ? this.#pending.at(-1) : this.#places.get(id);
    if (place) Object.assign(place, { below });
  }

  #old(id: number): string {
    return this.#olds.get(id).toString();
  }

  /** Of a record in a block that has not changed, which a new pending file hides. */
  #standingText(id: number): string {
    const slot = this.snapshot.stable.keys.slotOf(id);
    return slot === undefined ? '' : this.snapshot.read(slot).text;
  }

  #compare(id: number, known: string, place: Place & { fresh?: true }): void {
    const now = this.#now(id);
    if (now === known) return;
    if (now !== '') this.#news.add(id);
    if (known === '') return;
    this.#olds.set(id, known);
    if (now === '' || place.fresh) this.#places.set(id, place);
  }

  #isFresh(id: number): boolean {
    return this.#places.get(id)?.fresh === true;
  }

  /**
   * A stated number says which record a text is, so those are compared by number. A fresh number says nothing, since
   * it shifts when a record is put in above; such a record is known again by its text.
   */
  *#paired(): Generator<Change> {
    const moves = this.#moves();
    const unclaimed = new Set(this.#news);
    for (const id of this.#olds.ids()) if (!this.#isFresh(id)) unclaimed.delete(id);
    const successors = new Map<number, number>();
    for (const [was, id] of moves) {
      if (!this.#isFresh(was)) yield { id, was, before: '', after: '' };
      else if (unclaimed.delete(id)) successors.set(was, id);
    }
    this.#pairEdited(successors, unclaimed);
    for (const was of this.#olds.ids()) {
      const id = this.#isFresh(was) ? successors.get(was) : this.#news.has(was) ? was : undefined;
      if (id === undefined) {
        const place = this.#places.get(was);
        const pending = this.#pending.length > 0 ? this.#pending.splice(0) : undefined;
        yield { id: was, before: this.#old(was), after: '', ...place, pending };
        continue;
      }
      if (id !== was) yield { id, was, before: '', after: '', fresh: true };
      const [before, after] = [numberedText(this.#old(was), id), this.#now(id)];
      if (before !== after) yield { id, before, after };
    }
    for (const id of unclaimed) yield { id, before: '', after: this.#now(id) };
  }

  /** The records that stand under another number: unchanged, or with the comments that a merge has given them. */
  #moves(): Map<number, number> {
    if (this.#olds.size === 0 || this.#news.size === 0) return new Map();
    const moves = this.#movesByMerge();
    const arrived = new Set(moves.values());
    const byVersion = new Map<string, number[]>();
    for (const id of [...this.#olds.ids()].reverse()) {
      if (moves.has(id)) continue;
      const version = versionOf(this.#old(id));
      addTo(byVersion, version, id);
    }
    for (const id of this.#news) {
      if (arrived.has(id)) continue;
      const text = this.#now(id);
      // A record that was edited to read like another one is still itself.
      const isItself = this.#olds.has(id) && !this.#isFresh(id) && areAlike(this.#old(id), text);
      const was = isItself ? undefined : byVersion.get(versionOf(text))?.pop();
      if (was !== undefined) moves.set(was, id);
    }
    return moves;
  }

  /** Also those that a checkout takes back to the number that they had before a merge. */
  #movesByMerge(): Map<number, number> {
    const moves = new Map<number, number>();
    const byMark = new Map<string, number>();
    const byFormerNumber = new Map<number, number>();
    for (const was of this.#olds.ids()) {
      const { mark, formerNumbers } = identify(this.#old(was));
      if (mark?.number === was) byMark.set(mark.id, was);
      for (const id of formerNumbers) byFormerNumber.set(id, was);
    }
    for (const id of this.#news) {
      const text = this.#now(id);
      const { mark, formerNumbers } = identify(text);
      const marked = mark?.number === id ? byMark.get(mark.id) : undefined;
      const isIt = (was: number | undefined) => {
        if (was === undefined || !this.#olds.has(was) || (mark && identify(this.#old(was)).mark)) return false;
        const shared = sharedLines(this.#old(was), text);
        const rivals = [
          sharedLines(this.#old(was), this.#now(was)),
          this.#olds.has(id) ? sharedLines(this.#old(id), text) : 0,
        ];
        return areAlike(this.#old(was), text) && shared > Math.max(...rivals);
      };
      const was = marked ?? [...formerNumbers, byFormerNumber.get(id)].find(isIt);
      if (was !== undefined && was !== id && !moves.has(was)) moves.set(was, id);
    }
    return moves;
  }

  /** Finds the successors of the unnumbered records that were edited: by a line that only they had, or else by number. */
  #pairEdited(successors: Map<number, number>, unclaimed: Set<number>): void {
    const olds = [...this.#olds.ids()].filter((id) => this.#isFresh(id) && !successors.has(id));
    if (olds.length === 0 || unclaimed.size === 0) return;
    const pair = (was: number, id: number) => unclaimed.delete(id) && successors.set(was, id);
    const owners = new Map<string, number | undefined>();
    for (const id of olds)
      for (const line of valueLines(this.#old(id))) owners.set(line, owners.has(line) ? undefined : id);
    for (const id of unclaimed) {
      const text = this.#now(id);
      const candidates = [...valueLines(text)].flatMap((line) => owners.get(line) ?? []);
      const was = candidates.find((was) => !successors.has(was) && areAlike(this.#old(was), text));
      if (was !== undefined) pair(was, id);
    }
    const left = olds.filter((id) => !successors.has(id));
    const shifted = left.length !== unclaimed.size || [...successors].some(([was, id]) => was !== id);
    if (!shifted) for (const id of left) pair(id, id);
  }
}
