import type { Snapshot } from '../keywords/snapshot.js';
import type { Cache } from '../reading/cache.js';
import { encodeTableFile } from '../reading/table-file.js';
import { NO_NUMBER } from '../records/lines.js';
import type { StoredRecord } from '../records/stored-record.js';
import type { Schema } from '../schema/schema.js';

/** The state that a copy was made from: each segment's name, and the number in each of its slots. */
export type Checkpoint = ReadonlyMap<string, Uint32Array>;

/** The records of one state that the other does not have in the same slot of the same segment. */
function* movedIds(one: Checkpoint, other: Checkpoint): Generator<number> {
  for (const [name, own] of one) {
    const theirs = other.get(name);
    for (let at = 0; at < own.length; at++) if (own[at] !== theirs?.[at] && own[at] !== NO_NUMBER) yield own[at]!;
  }
}

interface CopyMeta {
  readonly schema: string;
  readonly segments: readonly string[];
}

/**
 * Gives a copy of a relation's records what has changed since its checkpoint. It compares two states of the index,
 * so it sees edits by hand just as it sees writes.
 */
export class ChangeFeed {
  readonly schema: Schema;
  readonly nextNumber: number;
  /** Equal for two states only if they hold the same. */
  readonly mark: string;
  #checkpoint: Checkpoint | undefined;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly cache: Cache,
  ) {
    this.schema = snapshot.schema;
    this.nextNumber = snapshot.nextNumber;
    this.mark = [snapshot.stable.keys.meta.id, snapshot.survey.mark, snapshot.pending?.name].join(' ');
  }

  get(id: number): StoredRecord | undefined {
    return this.snapshot.get(id);
  }

  /** Of the state that the changes lead to. */
  get checkpoint(): Checkpoint {
    const { snapshot } = this;
    const idOf = (slot: number) => (snapshot.live.has(slot) ? snapshot.idOf(slot) : NO_NUMBER);
    this.#checkpoint ??= new Map(
      snapshot.segments.map(({ name, firstSlot, size }) => [
        name,
        new Uint32Array(size).map((_, at) => idOf(firstSlot + at)),
      ]),
    );
    return this.#checkpoint;
  }

  /**
   * The change set since a checkpoint; with none, every record is new. Only the copy still has the records as they
   * were before, so it is asked for their versions. A deleted record has no `after`.
   */
  *changesSince(earlier: Checkpoint | undefined, versionBefore: (id: number) => string | undefined) {
    const [before, now] = [earlier ?? new Map(), this.checkpoint];
    for (const id of new Set([...movedIds(now, before), ...movedIds(before, now)])) {
      const after = this.get(id);
      if (!earlier || after?.version !== versionBefore(id)) yield { id, after };
    }
  }

  /** Hands a stored copy to `take`, and gives its checkpoint; undefined if there is none for this Schema. */
  loadCopy(
    name: string,
    version: string,
    take: (bytes: number, fill: (target: Uint8Array) => void) => void,
  ): Checkpoint | undefined {
    const file = this.cache.openIfSound<CopyMeta>(name, version);
    if (file?.meta.schema !== this.schema.text) return undefined;
    const checkpoint = new Map(
      file.meta.segments.map((name, at) => [name, file.array<Uint32Array>(`ids${at}`).load()]),
    );
    take(file.array('copy').length, (target) => file.readPages('copy', target));
    return checkpoint;
  }

  storeCopy(name: string, version: string, copy: Uint8Array): void {
    const { checkpoint } = this;
    const meta: CopyMeta = { schema: this.schema.text, segments: [...checkpoint.keys()] };
    const ids = Object.fromEntries([...checkpoint.values()].map((ids, at) => [`ids${at}`, ids]));
    this.cache.write(name, encodeTableFile(version, meta, { ...ids, copy }), { optional: true });
  }
}
