import { addTo } from '../../../base/group-by.js';
import { firstWhere } from '../../../base/number-list.js';
import type { Place } from '../../../history/operation.js';
import { linesBetween, StableOrder } from '../../../history/places.js';
import { isBlank, LINE_FEED, skipMark } from '../../../records/lines.js';
import type { ChangeSet } from '../change-set.js';

/** Lines that go into `Stable` at an offset of the old file. */
export interface Insertion {
  readonly offset: number;
  /** Each with whether it stands directly below what comes before it, with no blank line. */
  readonly paragraphs: Iterable<{ readonly lines: Buffer; readonly tight: boolean }>;
}

/** Whether a record that comes back has to go into `Stable` at once, since a pending file would lose its place. */
export function needsPlacing({ places, snapshot }: ChangeSet): boolean {
  const { keys } = snapshot.stable;
  return [...places].some(
    ([id, { follows }]) => keys.slotOf(id) === undefined && (follows !== undefined || id < keys.meta.nextNumber),
  );
}

/** Past the first `count` lines that have text. */
function pastTextLines(bytes: Uint8Array, count: number): number {
  let at = 0;
  for (let left = count, hasText = false; left > 0 && at < bytes.length; at++) {
    if (bytes[at] !== LINE_FEED) hasText ||= !isBlank(bytes[at]!);
    else if (hasText) [left, hasText] = [left - 1, false];
  }
  return at;
}

const isTight = (above: string | undefined) => above !== undefined && !/\n\s*\n$/.test(above);
const trimmed = (lines: string) => Buffer.from(`${lines.trimEnd()}\n`);

/** Where the records that come back go: each after the one that it followed, or else after the next lower number. */
export class PuttingBack {
  readonly #order: StableOrder;
  /** The records that come after each record, or at the start. */
  readonly #followers = new Map<number | null, number[]>();
  readonly ids = new Set<number>();

  constructor(
    private readonly changes: ChangeSet,
    isLeftOut: (id: number) => boolean,
  ) {
    const { places, snapshot } = changes;
    const { keys } = snapshot.stable;
    const order = new StableOrder(snapshot);
    this.#order = order;
    for (const [id, { follows }] of places) {
      const hasPlace = !isLeftOut(id) && (follows !== undefined || id < keys.meta.nextNumber);
      if (hasPlace || changes.replacedTexts.has(id)) this.ids.add(id);
    }
    let numbers: Uint32Array | undefined;
    for (const id of this.ids) {
      let { follows } = places.get(id)!;
      if (
        follows === undefined ||
        (follows !== null && !this.ids.has(follows) && order.positionOf(follows) === undefined)
      ) {
        const sorted = numbers ?? Uint32Array.from([...order.slots.map((slot) => keys.idOf(slot)), ...this.ids]).sort();
        numbers = sorted;
        follows = sorted[firstWhere(0, sorted.length, (at) => sorted[at]! >= id) - 1] ?? null;
      }
      addTo(this.#followers, follows, id);
    }
  }

  /** In the order of the file. */
  insertions(): Insertion[] {
    const anchors = [...this.#followers.keys()].filter((id) => id === null || !this.ids.has(id));
    const placed = new Set<number>();
    const insertions = anchors.flatMap((anchor) => this.#after(anchor, this.#chain(anchor, placed)));
    // Records that name each other as the one they follow are reached from no anchor.
    const rest = [...this.ids].filter((id) => !placed.has(id));
    const end = this.changes.snapshot.stable.file.size;
    if (rest.length > 0) insertions.push({ offset: end, paragraphs: this.#paragraphs(rest, () => true, false) });
    return insertions.sort((a, b) => a.offset - b.offset);
  }

  #chain(anchor: number | null, placed: Set<number>): number[] {
    const chain: number[] = [];
    for (const waiting = this.#followers.get(anchor)!.toReversed(); waiting.length > 0; ) {
      const id = waiting.pop()!;
      chain.push(id);
      placed.add(id);
      for (const next of this.#followers.get(id)?.toReversed() ?? []) waiting.push(next);
    }
    return chain;
  }

  /** A deletion by command leaves the comments above a record, so the record goes below them. Else they come back too. */
  #after(anchor: number | null, chain: readonly number[]): Insertion[] {
    const { offset, bytes } = this.#order.gapBefore(anchor === null ? 0 : this.#order.positionOf(anchor)! + 1);
    const standing = linesBetween(bytes) ?? '';
    const isLost = (lines: string) => !standing.includes(lines.trim());
    const isLast = offset + bytes.length === this.changes.snapshot.stable.file.size;
    const runs = [
      {
        at: standing === '' && isLast ? bytes.length : this.#startIn(bytes, offset),
        ids: [] as number[],
        tight: false,
      },
    ];
    let read = 0;
    for (const id of chain) {
      const { above } = this.#placeOf(id);
      const found = above === undefined ? -1 : standing.indexOf(above.trim(), read);
      if (found >= 0) {
        read = found + above!.trim().length;
        const lines = standing
          .slice(0, read)
          .split('\n')
          .filter((line) => line.trim() !== '');
        runs.push({ at: pastTextLines(bytes, lines.length), ids: [], tight: isTight(above) });
      }
      runs.at(-1)!.ids.push(id);
    }
    return runs
      .filter(({ ids }) => ids.length > 0)
      .map(({ at, ids, tight }) => ({ offset: offset + at, paragraphs: this.#paragraphs(ids, isLost, tight) }));
  }

  #startIn(gap: Uint8Array, offset: number): number {
    return offset === 0 ? skipMark(gap, 0) : 0;
  }

  #placeOf(id: number): Place {
    return this.changes.places.get(id)!;
  }

  *#paragraphs(ids: readonly number[], isLost: (lines: string) => boolean, startsTight: boolean) {
    for (const [at, id] of ids.entries()) {
      const { above, below } = this.#placeOf(id);
      const bringsAbove = above !== undefined && isLost(above);
      if (bringsAbove) yield { lines: trimmed(above), tight: false };
      const replaced = this.changes.replacedTexts.get(id);
      const lines = replaced === undefined ? this.changes.newTexts.get(id) : Buffer.from(replaced);
      yield { lines, tight: bringsAbove ? isTight(above) : at === 0 && startsTight };
      if (below !== undefined && isLost(below)) yield { lines: trimmed(below), tight: false };
    }
  }
}
