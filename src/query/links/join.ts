import type { Segment } from '../../keywords/segment.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { segmentAt } from '../../keywords/stable-keys.js';
import { RecordSet } from '../../reading/record-set.js';
import type { Attribute } from '../../schema/schema.js';
import type { QuerySource } from '../context.js';
import { liveHolders } from '../live-holders.js';
import { type Edges, edgesOf } from './edges.js';
import { firstOccurrence, valuesOfRecord } from './record-values.js';

/** With fewer than one record in this many, each is looked up; with more, the whole column is passed over. */
const SPARSE = 32;

/** Made once for a pair of snapshots, and gone when either is. */
const joins = new WeakMap<Snapshot, WeakMap<Snapshot, Join[]>>();

/**
 * One link attribute between two snapshots. It works on the link's distinct values. A key that two live records have,
 * which only a hand edit brings about, leads to both; where one must be shown, it is the one with the lower number.
 */
export class Join {
  readonly #edges = new Map<Segment, Edges[]>();
  readonly #targets = new Map<Segment, Int32Array>();
  #broken: { count: number; example: string } | undefined;

  private constructor(
    readonly from: QuerySource,
    readonly link: Attribute,
    readonly to: QuerySource,
    readonly key: Attribute,
  ) {}

  static of(from: QuerySource, link: Attribute, to: QuerySource, key: Attribute): Join {
    if (!joins.has(from.snapshot)) joins.set(from.snapshot, new WeakMap());
    const byTarget = joins.get(from.snapshot)!;
    if (!byTarget.has(to.snapshot)) byTarget.set(to.snapshot, []);
    const known = byTarget.get(to.snapshot)!;
    known[link.index] ??= new Join(from, link, to, key);
    return known[link.index]!;
  }

  /** With each of the target's segments in turn. */
  #edgesOf(segment: Segment): Edges[] {
    let edges = this.#edges.get(segment);
    if (edges) return edges;
    const has = ({ snapshot }: QuerySource, name?: string) => snapshot.segments.some((one) => one.name === name);
    const isUsed = (file: string) => {
      const [own, index, other] = file.split('+');
      return has(this.from, own) && (Number(index) !== this.link.index || has(this.to, other));
    };
    const link = { segment, attribute: this.link };
    edges = this.to.snapshot.segments.map((other) =>
      edgesOf(this.from.reader.cache, link, { segment: other, attribute: this.key }, isUsed),
    );
    this.#edges.set(segment, edges);
    return edges;
  }

  /** The values of a segment that name any of these targets, which must ascend. They are numbered among all its values. */
  valuesNaming(segment: Segment, targets: ArrayLike<number>): number[] {
    const { firstValue, valueCount } = segment.column(this.link);
    const picked: number[] = [];
    if (valueCount === 0 || targets.length === 0) return picked;
    const edges = this.#edgesOf(segment);
    const { segments } = this.to.snapshot;
    for (let part = 0, at = 0; part < segments.length; part++) {
      const { firstSlot, size } = segments[part]!;
      const { starts, values } = edges[part]!;
      for (; at < targets.length && targets[at]! < firstSlot + size; at++) {
        const entry = targets[at]! - firstSlot;
        for (let edge = starts[entry]!; edge < starts[entry + 1]!; edge++) picked.push(firstValue + values[edge]!);
      }
    }
    return picked;
  }

  /** The live records that link to any of these targets, which must ascend. */
  linkersOf(targets: ArrayLike<number>): RecordSet {
    const { segments, slotCount, live } = this.from.snapshot;
    const set = RecordSet.empty(slotCount);
    for (const segment of segments) {
      segment.markRecords(this.valuesNaming(segment, targets), set.view(segment.firstSlot, segment.size));
    }
    return set.intersect(live);
  }

  /** The live records that any of these link to. */
  targetsOf(records: RecordSet): RecordSet {
    const { segments, slotCount, live } = this.to.snapshot;
    const set = RecordSet.empty(slotCount);
    for (const segment of this.from.snapshot.segments) {
      const used = this.#valuesUsed(segment, records.view(segment.firstSlot, segment.size));
      for (const [part, { starts, values }] of used ? this.#edgesOf(segment).entries() : []) {
        const { firstSlot, size } = segments[part]!;
        for (let entry = 0, edge = 0; entry < size; entry++) {
          for (const end = starts[entry + 1]!; edge < end; edge++) if (used![values[edge]!]) set.add(firstSlot + entry);
        }
      }
    }
    return set.intersect(live);
  }

  #valuesUsed(segment: Segment, own: RecordSet): Uint8Array | undefined {
    const count = own.count();
    if (count === 0) return undefined;
    const column = segment.column(this.link);
    const [records, values, used] = [column.records(), column.values(), new Uint8Array(column.valueCount)];
    if (count * SPARSE > records.length) {
      for (let at = 0; at < records.length; at++) if (own.has(records[at]!)) used[values[at]!] = 1;
      return used;
    }
    const wanted = own.slots();
    for (let index = 0, at = 0; index < wanted.length; index++) {
      at = firstOccurrence(records, wanted[index]!, at);
      for (; at < records.length && records[at] === wanted[index]; at++) used[values[at]!] = 1;
    }
    return used;
  }

  /** For each of the link's distinct values in a segment, the slot of its target, or -1. */
  targetByValue(segment: Segment): Int32Array {
    let targets = this.#targets.get(segment);
    if (targets) return targets;
    const { snapshot } = this.to;
    targets = new Int32Array(segment.column(this.link).valueCount).fill(-1);
    for (const [part, { starts, values }] of targets.length > 0 ? this.#edgesOf(segment).entries() : []) {
      const { firstSlot, size } = snapshot.segments[part]!;
      for (let slot = firstSlot, edge = 0; slot < firstSlot + size; slot++) {
        for (const end = starts[slot - firstSlot + 1]!; edge < end; edge++) {
          const other = targets[values[edge]!]!;
          if (snapshot.live.has(slot) && (other < 0 || snapshot.idOf(slot) < snapshot.idOf(other))) {
            targets[values[edge]!] = slot;
          }
        }
      }
    }
    this.#targets.set(segment, targets);
    return targets;
  }

  /** Where one record's links lead, in the order of its text. Broken ones are left out. */
  follow(slot: number): number[] {
    return this.#targetsAt(slot).filter((target) => target >= 0);
  }

  /** Where a record's first link leads, or -1. */
  firstTarget(slot: number): number {
    return this.#targetsAt(slot)[0] ?? -1;
  }

  #targetsAt(slot: number): number[] {
    const segment = segmentAt(this.from.snapshot.segments, slot);
    const targets = this.targetByValue(segment);
    return valuesOfRecord(segment.column(this.link), slot - segment.firstSlot).map((value) => targets[value]!);
  }

  /** How many links of live records lead nowhere, and the first of their keys in the order of the alphabet. */
  broken(): { readonly count: number; readonly example: string } {
    if (this.#broken) return this.#broken;
    const { snapshot } = this.from;
    const broken = { count: 0, example: '' };
    for (const segment of snapshot.segments) {
      const column = segment.column(this.link);
      for (const value of this.#valuesWithoutTarget(segment)) {
        const { length } = liveHolders(snapshot, segment, column.firstValue + value);
        if (length > 0 && (broken.count === 0 || column.text(value) < broken.example))
          broken.example = column.text(value);
        broken.count += length;
      }
    }
    this.#broken = broken;
    return broken;
  }

  /** Each query across a link asks this, so it looks only at the values that the target's largest segment leaves open. */
  #valuesWithoutTarget(segment: Segment): number[] {
    const { segments, live } = this.to.snapshot;
    const { firstValue, valueCount } = segment.column(this.link);
    if (valueCount === 0 || segments.length === 0) return Array.from({ length: valueCount }, (_, value) => value);
    const edges = this.#edgesOf(segment);
    const largest = segments.reduce((best, { size }, part) => (size > segments[best]!.size ? part : best), 0);
    const { firstSlot, size } = segments[largest]!;
    const dead = RecordSet.empty(size);
    dead.bits.fill(-1);
    const deadSlots = dead
      .subtract(live.view(firstSlot, size))
      .slots()
      .filter((entry) => entry < size)
      .map((entry) => firstSlot + entry);
    const open = new Set(this.valuesNaming(segment, deadSlots).map((value) => value - firstValue));
    const { entries } = edges[largest]!;
    for (let value = entries.indexOf(-1); value >= 0; value = entries.indexOf(-1, value + 1)) open.add(value);
    return [...open].filter((value) => {
      const named = edges.flatMap(({ entries }, part) =>
        entries[value]! < 0 ? [] : segments[part]!.firstSlot + entries[value]!,
      );
      // A dead entry may share its key with a live one.
      return named.length === 0 || (!named.some((slot) => live.has(slot)) && this.targetByValue(segment)[value]! < 0);
    });
  }

  /** For a link to the relation itself: these records and all that lead to them, by however many steps. */
  withAllBelow(tops: RecordSet): RecordSet {
    const found = tops.copy();
    for (let level = tops.slots(); level.length > 0; ) {
      const next = this.linkersOf(level).subtract(found);
      found.unite(next);
      level = next.slots();
    }
    return found;
  }
}
