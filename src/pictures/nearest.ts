import { RecordSet } from '../reading/record-set.js';
import { visitLoading } from '../reading/storage.js';
import { factorOf, type SummedMeasure } from './measure.js';
import type { Scanner } from './scanner.js';
import { countEntries, pick, type Scope, type Selection, slotAt } from './selection.js';
import type { KeyedTable } from './tables/keyed-table.js';

/** The answer where only some of the nearest records are wanted. */
export interface Shortlist {
  /** The records that have a distance, listed or not. */
  readonly pictured: RecordSet;
  /** By slot: the nearest, and all that are as near as the last of them. */
  readonly distances: ReadonlyMap<number, number>;
}

export interface Term {
  readonly measure: SummedMeasure;
  readonly table: KeyedTable;
}

/** Some pictures, by their ascending places among the entries of all the selections, and the distance of each. */
interface Measured {
  readonly places: Uint32Array;
  readonly distances: Float32Array;
}

/** The sums from which it is judged how many pictures lie under a level. */
const SAMPLES = 4096;
/** Each round takes about so many times the pictures of the one before. */
const GROWTH = 6;
/** Bounds that leave a greater share of the pictures cost more than they save. */
const MOST_LEFT = 1 / 4;

/**
 * Finds exactly the nearest records, and measures few. Summaries give each picture a lower bound. Pictures are measured
 * in the order of those, until the next bound is beyond the last of the nearest so far.
 */
export class NearestSearch {
  constructor(
    private readonly scanner: Scanner,
    private readonly selections: readonly Selection[],
    private readonly terms: readonly Term[],
    private readonly count: number,
  ) {}

  shortlist(scope: Scope): Shortlist {
    return { pictured: recordsOf(scope, this.selections), distances: this.#byBounds() ?? this.#byScan() };
  }

  #byScan(): Map<number, number> {
    const { scanner, selections, terms } = this;
    const all = scanner.room('sums', countEntries(selections));
    const sums = cut(all, selections);
    visitLoading(terms.length, (at) => scanner.add(terms[at]!.measure, terms[at]!.table, selections, sums));
    return this.#inRounds(all, 1, (places) => ({ places, distances: pick(all, places) }))!;
  }

  #byBounds(): Map<number, number> | undefined {
    const { scanner, selections } = this;
    if (!this.terms.some(({ measure, table }) => scanner.canBound(measure, table, selections))) return undefined;
    const all = scanner.room('sums', countEntries(selections));
    const sums = cut(all, selections);
    // Bounds are added up in the same order and precision as distances, so rounding never lifts one above its distance.
    const terms = this.terms.map((term, at) => {
      const bounds = scanner.bounds(term.measure, term.table, selections, `bounds ${at}`);
      const factor = factorOf(term.measure);
      bounds.add(factor, selections, sums);
      return { ...term, bounds, factor, at };
    });
    // The term that can differ most from its bound is measured first, and spares most pictures the others.
    const stake = ({ factor, measure }: (typeof terms)[number]) => factor * measure.target.length;
    const inOrder = terms.toSorted((a, b) => stake(b) - stake(a));
    return this.#inRounds(all, MOST_LEFT, (places, limit) => {
      const some = this.#narrow(places);
      let parts = terms.map((term) => {
        const part = new Float32Array(places.length);
        if (term !== inOrder[0]) term.bounds.add(1, some, cut(part, some));
        return part;
      });
      let distances: Float32Array = new Float32Array(0);
      for (const { measure, table, at } of inOrder) {
        const left = at === inOrder[0]!.at ? some : this.#narrow(places);
        scanner.add({ ...measure, weight: 1, scale: 1 }, table, left, cut(parts[at]!.fill(0), left));
        distances = new Float32Array(places.length);
        for (const term of terms) addTimes(distances, term.factor, parts[term.at]!);
        const kept = placesAtMost(distances, limit);
        [places, distances, parts] = [pick(places, kept), pick(distances, kept), parts.map((part) => pick(part, kept))];
      }
      return { places, distances };
    });
  }

  /** `measure` may leave out what is beyond the limit. Gives up if the limit leaves more than a share of the pictures. */
  #inRounds(
    sums: Float32Array,
    share: number,
    measure: (places: Uint32Array, limit: number) => Measured,
  ): Map<number, number> | undefined {
    const stride = Math.ceil(sums.length / SAMPLES);
    const sample = sampleOf(sums, stride);
    const hopeless = sample[Math.floor(share * sample.length)] ?? Infinity;
    const nearest = new Map<number, number>();
    let limit = Infinity;
    for (let done = -1, wanted = 2 * this.count + stride; done < limit; wanted *= GROWTH) {
      const level = Math.min(limit, sample[Math.floor(wanted / stride) - 1] ?? Infinity);
      if (level > hopeless || (limit > hopeless && limit < Infinity)) return undefined;
      const { places, distances } = measure(this.scanner.placesBetween(sums, done, level), limit);
      let at = 0;
      for (const selection of this.#narrow(places)) {
        for (const entry of selection.entries) {
          const [slot, distance] = [slotAt(selection, entry), distances[at++]!];
          if (distance < (nearest.get(slot) ?? Infinity)) nearest.set(slot, distance);
        }
      }
      limit = Float32Array.from(nearest.values()).sort()[this.count - 1] ?? Infinity;
      for (const [slot, distance] of nearest) if (distance > limit) nearest.delete(slot);
      done = level;
    }
    return nearest;
  }

  #narrow(places: Uint32Array): Selection[] {
    const narrowed: Selection[] = [];
    let [first, at] = [0, 0];
    for (const selection of this.selections) {
      const [from, end] = [at, first + selection.entries.length];
      while (at < places.length && places[at]! < end) at++;
      const own = less(places.slice(from, at), first);
      const isWhole = selection.entries.length === selection.links.records.length;
      if (at > from) narrowed.push({ ...selection, entries: isWhole ? own : pick(selection.entries, own) });
      first = end;
    }
    return narrowed;
  }
}

function less(numbers: Uint32Array, amount: number): Uint32Array {
  for (let at = 0; at < numbers.length; at++) numbers[at]! -= amount;
  return numbers;
}

function sampleOf(numbers: Float32Array, stride: number): Float32Array {
  const sample = new Float32Array(Math.floor(numbers.length / stride));
  for (let at = 0; at < sample.length; at++) sample[at] = numbers[at * stride]!;
  return sample.sort();
}

/** Into a stretch for each selection. */
function cut(sums: Float32Array, selections: readonly Selection[]): Float32Array[] {
  let end = 0;
  return selections.map(({ entries }) => {
    end += entries.length;
    return sums.subarray(end - entries.length, end);
  });
}

function addTimes(sums: Float32Array, factor: number, parts: Float32Array): void {
  for (let at = 0; at < sums.length; at++) sums[at]! += factor * parts[at]!;
}

function placesAtMost(numbers: Float32Array, limit: number): Uint32Array {
  const places = new Uint32Array(numbers.length);
  let count = 0;
  for (let at = 0; at < numbers.length; at++) if (numbers[at]! <= limit) places[count++] = at;
  return places.subarray(0, count);
}

function recordsOf({ snapshot, records }: Scope, selections: readonly Selection[]): RecordSet {
  const pictured = RecordSet.empty(snapshot.slotCount);
  for (const { segment, links, entries } of selections) {
    const [allowed, found] = [records, pictured].map((set) => set.view(segment.firstSlot, segment.size));
    if (links.isOneEach && entries.length === allowed!.count()) found!.unite(allowed!);
    else for (let at = 0; at < entries.length; at++) found!.add(links.records[entries[at]!]!);
  }
  return pictured;
}
