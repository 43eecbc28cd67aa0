import { hexFingerprint } from '../base/hashing.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { PlacedBlock } from '../keywords/stable-keys.js';
import { totalLength } from '../reading/blocks.js';
import type { RecordSet } from '../reading/record-set.js';
import { decodeText, plainLines } from '../records/encoding.js';
import { LINE_FEED, NO_NUMBER } from '../records/lines.js';
import { Scanner } from '../records/scanner.js';
import { numberedText } from '../records/stored-record.js';
import type { Schema } from '../schema/schema.js';
import { collectGarbage } from '../system/memory.js';
import { DamagedHistory, frame, framesOf, type HistoryFolder } from './folder.js';
import type { CopyPart, KnownRecord } from './head.js';
import type { Place } from './operation.js';
import { linesBetween, recordSlots } from './places.js';

/*
 * The history keeps a copy of `Stable`, to tell what an editor has changed. It is cut where the index cuts, and so
 * knows by the index's hashes which parts still hold. An edit costs one part, which replaces the old one.
 */

const PART_BYTES = 512 * 1024;
/** Compressing leaves buffers behind, which would take the first copy of a large text past `--memory`. */
const PARTS_BETWEEN_SWEEPS = 8;

/** What a part says of each of its blocks. */
interface CopiedBlock {
  /** Equal for two blocks only if they hold the same records under the same numbers. */
  readonly key: string;
  readonly length: number;
  /** The number of its last record. */
  readonly last?: number;
  /** The start and the number of each record that goes by a fresh one. */
  readonly fresh?: readonly (readonly [start: number, id: number])[];
}

interface KeyedBlock extends Pick<CopiedBlock, 'key' | 'length' | 'fresh'> {
  readonly offset: number;
  readonly block: PlacedBlock;
  readonly blankedSlots: readonly number[];
}

const hashOfKeys = (blocks: readonly { key: string }[]) => hexFingerprint(blocks.map(({ key }) => key).join());

/** A snapshot is compared before the lock is taken and again after that, and the next mostly has the same `Stable`. */
const keyedBlocks = new WeakMap<Snapshot['stable'], KeyedBlock[]>();

/** Sets a snapshot's `Stable` against the copy. */
export class CopyComparison {
  /** The parts that still hold, and between them the runs of blocks that have none. */
  readonly #plan: (CopyPart | KeyedBlock[])[] = [];
  readonly #blocks: KeyedBlock[];
  readonly #live: RecordSet;
  readonly #unnumbered: Set<number>;
  /** The keys of the blocks that `changedRecords` found on both sides. */
  readonly #shared = new Set<string>();
  /** Fresh memory for each part would cost as much as compressing it. */
  #scratch = Buffer.alloc(0);
  /** Those of the forgotten records that are still left out. */
  readonly blanked: number[];

  constructor(
    private readonly folder: HistoryFolder,
    private readonly snapshot: Snapshot,
    private readonly copy: readonly CopyPart[],
    forgotten: readonly number[] = [],
  ) {
    const { keys } = snapshot.stable;
    this.#live = keys.live();
    this.#unnumbered = new Set(keys.unnumberedSlots());
    this.blanked = forgotten.filter((id) => ![undefined, snapshot.slotOf(id)].includes(keys.slotOf(id)));
    const blankedSlots = this.blanked.map((id) => keys.slotOf(id)!);
    const known = blankedSlots.length === 0 ? keyedBlocks.get(snapshot.stable) : undefined;
    const blocks = known ?? keys.blocks().map((block) => this.#keyed(block, blankedSlots));
    if (blankedSlots.length === 0) keyedBlocks.set(snapshot.stable, blocks);
    this.#blocks = blocks;
    const byFirst = new Map(copy.map((part) => [part.first, part]));
    for (let at = 0; at < blocks.length; ) {
      const [part, run] = [byFirst.get(blocks[at]!.key), this.#plan.at(-1)];
      if (part && part.hash === hashOfKeys(blocks.slice(at, at + part.blocks))) {
        this.#plan.push(part);
        byFirst.delete(part.first);
        at += part.blocks;
      } else if (Array.isArray(run)) run.push(blocks[at++]!);
      else this.#plan.push([blocks[at++]!]);
    }
  }

  get isSame(): boolean {
    return this.#plan.length === this.copy.length && this.#plan.every((part, at) => part === this.copy[at]);
  }

  /** The copy's records in the blocks that `Stable` no longer has, in their order. */
  *changedRecords(): Generator<KnownRecord & Place> {
    const kept = new Set(this.#plan);
    const present = new Set(this.#blocks.map(({ key }) => key));
    const scanner = new RecordFinder(this.snapshot.schema);
    let follows: number | null = null;
    let above = '';
    let latest: (KnownRecord & Place) | undefined;
    for (const part of this.copy) {
      if (kept.has(part)) [follows, above] = [part.last ?? follows, ''];
      for (const { block, bytes } of kept.has(part) ? [] : this.#read(part)) {
        if (present.has(block.key)) {
          this.#shared.add(block.key);
          [follows, above] = [block.last ?? follows, ''];
          continue;
        }
        let at = 0;
        for (const { id, start, end, fresh } of scanner.recordsIn(bytes, block)) {
          if (latest) yield latest;
          const text = numberedText(plainLines(decodeText(bytes, start, end)), id);
          above += linesBetween(bytes.subarray(at, start)) ?? '';
          latest = { id, text, fresh, follows, above: above || undefined };
          [follows, above, at] = [id, '', end];
        }
        above += linesBetween(bytes.subarray(at)) ?? '';
      }
    }
    if (latest) yield { ...latest, below: above || undefined };
  }

  /** After `changedRecords`: the numbers of the records in the blocks that the copy does not have. */
  *newIds(): Generator<number> {
    for (const { key, block } of this.#plan.filter((run) => Array.isArray(run)).flat()) {
      if (this.#shared.has(key)) continue;
      for (const slot of recordSlots(block, this.#live)) yield this.snapshot.stable.keys.idOf(slot);
    }
  }

  /** Writes the parts that are missing, and gives the new copy. */
  update(): CopyPart[] {
    return this.#plan.flatMap((run) => {
      if (!Array.isArray(run)) return run;
      const count = Math.ceil(run.length / Math.max(1, Math.round(totalLength(run) / PART_BYTES)));
      return Array.from({ length: Math.ceil(run.length / count) }, (_, at) => {
        if (at % PARTS_BETWEEN_SWEEPS === PARTS_BETWEEN_SWEEPS - 1) collectGarbage('young');
        return this.#write(run.slice(at * count, (at + 1) * count));
      });
    });
  }

  #keyed(block: PlacedBlock, allBlanked: readonly number[]): KeyedBlock {
    const { stable } = this.snapshot;
    const { offset, length, firstSlot, count } = block;
    const fresh = (this.#unnumbered.size > 0 ? recordSlots(block, this.#live) : [])
      .filter((slot) => this.#unnumbered.has(slot))
      .map((slot) => [stable.placeOf(slot).start, stable.keys.idOf(slot)] as const);
    const blankedSlots = allBlanked.filter((slot) => slot >= firstSlot && slot < firstSlot + count);
    let key = block.hash.toString(16);
    if (fresh.length + blankedSlots.length > 0) {
      key += `+${hexFingerprint(JSON.stringify([fresh, blankedSlots.map((slot) => slot - firstSlot)]))}`;
    }
    return { key, offset, length, block, blankedSlots, fresh: fresh.length > 0 ? fresh : undefined };
  }

  #write(run: readonly KeyedBlock[]): CopyPart {
    const { stable } = this.snapshot;
    const size = totalLength(run);
    if (this.#scratch.length < size) this.#scratch = Buffer.allocUnsafeSlow(Math.max(size, 2 * PART_BYTES));
    const text = this.#scratch.subarray(0, size);
    let at = 0;
    const blocks = run.map(({ key, length, fresh, block, blankedSlots }): CopiedBlock => {
      const bytes = stable.readBlock(block, text.subarray(at));
      at += length;
      for (const { start, end } of blankedSlots.map((slot) => stable.placeOf(slot))) bytes.fill(LINE_FEED, start, end);
      let last = block.firstSlot + block.count - 1;
      while (last >= block.firstSlot && !this.#live.has(last)) last--;
      return { key, length, fresh, last: last < block.firstSlot ? undefined : stable.keys.idOf(last) };
    });
    const name = this.folder.add('copy', [frame(JSON.stringify(blocks)), frame(text, 'quick')]);
    const last = blocks.findLast((block) => block.last !== undefined)?.last;
    return { name, first: run[0]!.key, blocks: run.length, hash: hashOfKeys(run), last };
  }

  #read(part: CopyPart): { block: CopiedBlock; bytes: Uint8Array }[] {
    const path = this.folder.pathOf(part.name);
    const [list, text] = [...framesOf(path)];
    if (!text) throw new DamagedHistory(path);
    let end = 0;
    return (JSON.parse(list!.toString()) as CopiedBlock[]).map((block) => {
      end += block.length;
      return { block, bytes: text.subarray(end - block.length, end) };
    });
  }
}

/** Finds the records of a copied block. The Schema has no say in that, so it may have changed since. */
class RecordFinder {
  readonly #scanner: Scanner;

  constructor(schema: Schema) {
    this.#scanner = new Scanner(schema);
  }

  recordsIn(bytes: Uint8Array, block: CopiedBlock) {
    const freshIds = new Map(block.fresh);
    const records: { id: number; start: number; end: number; fresh?: true }[] = [];
    const ignore = () => undefined;
    this.#scanner.scan(bytes, {
      group: ignore,
      value: ignore,
      mistake: ignore,
      entry(kind, id, start, end) {
        if (freshIds.has(start)) records.push({ id: freshIds.get(start)!, start, end, fresh: true });
        else if (kind === 'record' && id !== NO_NUMBER) records.push({ id, start, end });
      },
    });
    return records;
  }
}
