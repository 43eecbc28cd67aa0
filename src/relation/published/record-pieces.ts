import { utf8Bytes, utf8Text } from '../../base/bytes.js';
import { firstWhere } from '../../base/number-list.js';
import type { StableKeys } from '../../keywords/stable-keys.js';
import { StableText } from '../../keywords/stable-text.js';
import type { Cache } from '../../reading/cache.js';
import { hashText, piecePath } from '../../reading/packing.js';
import { Arrivals, type FetchPiece } from '../../reading/site-storage.js';
import { NotLoaded } from '../../reading/storage.js';
import type { TableFile } from '../../reading/table-file.js';
import type { TextFile } from '../../reading/text-file.js';
import { type PublishedRecord, RECORDS, type RecordsMeta, recordsPlace } from './edition.js';

/** A published relation's records, by number. */
export class RecordPieces {
  readonly #list: TableFile<RecordsMeta>;
  readonly #pieces: Arrivals<Map<number, PublishedRecord>>;
  readonly #hashes = new Map<number, number>();

  constructor(relation: string, cache: Cache, fetchPiece: FetchPiece) {
    this.#list = cache.open(RECORDS.name, RECORDS.version);
    this.#pieces = new Arrivals(async (group) => {
      const path = piecePath(recordsPlace(relation, group), hashText(this.#hashes.get(group)!));
      const records: PublishedRecord[] = JSON.parse(utf8Text(await fetchPiece(path)));
      return new Map(records.map((record) => [record[0], record]));
    });
  }

  /** It throws `NotLoaded`, unless a record of that piece has been read before. */
  get(id: number): PublishedRecord | undefined {
    const group = id >>> this.#list.meta.shift;
    const piece = this.#pieces.get(group);
    if (piece) return piece.get(id);
    const groups = this.#list.array('groups').load();
    const at = firstWhere(0, groups.length, (at) => groups[at]! >= group);
    if (groups[at] !== group) return undefined;
    this.#hashes.set(group, this.#list.array('hashes').at(at));
    throw new NotLoaded(this.#pieces.want(group)!);
  }
}

/** Gives a snapshot its entries from the pieces, since the site has no `Stable`. */
export class PiecedText extends StableText {
  constructor(
    file: TextFile,
    keys: StableKeys,
    private readonly pieces: RecordPieces,
  ) {
    super(file, keys);
  }

  override prepare(slot: number): void {
    this.pieces.get(this.keys.idOf(slot));
  }

  override readEntry(slot: number): Uint8Array {
    return utf8Bytes(this.pieces.get(this.keys.idOf(slot))![1]);
  }
}
