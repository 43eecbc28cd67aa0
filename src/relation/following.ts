import type { Snapshot } from '../keywords/snapshot.js';
import { NO_NUMBER } from '../records/lines.js';
import type { StoredRecord } from '../records/stored-record.js';
import type { Schema } from '../schema/schema.js';
import type { Cache } from '../store/cache.js';
import { encodeTableFile, openIfSound } from '../store/table-file.js';

/** Which records a copy was made from: each segment's name, and the number in each of its slots. */
export type Origins = ReadonlyMap<string, Uint32Array>;

interface CopyMeta {
  readonly schema: string;
  readonly segments: readonly string[];
}

/** One state of a relation, for a copy of its records that is to follow it by taking over only what has changed. */
export class Following {
  readonly schema: Schema;
  readonly nextNumber: number;
  /** Equal for two states only if they hold the same. */
  readonly mark: string;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly cache: Cache,
  ) {
    this.schema = snapshot.schema;
    this.nextNumber = snapshot.nextNumber;
    this.mark = [snapshot.stable.keys.meta.id, snapshot.survey.mark, snapshot.pending?.name].join(' ');
  }

  get(id: number): StoredRecord | undefined {
    const slot = this.snapshot.slotOf(id);
    return slot === undefined ? undefined : this.snapshot.read(slot);
  }

  origins(): Origins {
    const { snapshot } = this;
    const idOf = (slot: number) => (snapshot.live.has(slot) ? snapshot.idOf(slot) : NO_NUMBER);
    return new Map(
      snapshot.segments.map(({ name, firstSlot, size }) => [
        name,
        new Uint32Array(size).map((_, at) => idOf(firstSlot + at)),
      ]),
    );
  }

  /** The records that may have come, gone or changed. */
  static differences(before: Origins, after: Origins): Set<number> {
    const ids = new Set<number>();
    for (const [one, other] of [
      [after, before],
      [before, after],
    ] as const) {
      for (const [name, own] of one) {
        const theirs = other.get(name);
        for (let at = 0; at < own.length; at++) if (own[at] !== theirs?.[at]) ids.add(own[at]!);
      }
    }
    ids.delete(NO_NUMBER);
    return ids;
  }

  /** Hands a stored copy to `take`, and gives its origins; undefined if there is none for this Schema. */
  loadCopy(
    name: string,
    version: string,
    take: (bytes: number, fill: (target: Uint8Array) => void) => void,
  ): Origins | undefined {
    const file = openIfSound<CopyMeta>(this.cache.path(name), version);
    try {
      if (file?.meta.schema !== this.schema.text) return undefined;
      const origins = new Map(file.meta.segments.map((name, at) => [name, file.array<Uint32Array>(`ids${at}`).load()]));
      take(file.array('copy').length, (target) => file.readPages('copy', target));
      return origins;
    } finally {
      file?.close();
    }
  }

  storeCopy(name: string, version: string, copy: Uint8Array, origins: Origins): void {
    const meta: CopyMeta = { schema: this.schema.text, segments: [...origins.keys()] };
    const ids = Object.fromEntries([...origins.values()].map((ids, at) => [`ids${at}`, ids]));
    this.cache.write(name, encodeTableFile(version, meta, { ...ids, copy }));
  }
}
