import { valueQuery } from '../../../grammar/query-builder.js';
import { QdbError } from '../../base/errors.js';
import { KeyList } from '../../query/key-list.js';
import { identify } from '../../records/identity.js';
import type { StoredRecord } from '../../records/stored-record.js';
import type { TextValues } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { Relation } from '../../relation/relation.js';
import type { Transaction } from '../../relation/writing/transaction.js';
import type { Attribute } from '../../schema/schema.js';
import { Lookalikes, sharedCount } from '../importer/lookalikes.js';
import { ID_HEADING } from '../incoming.js';
import { flattened } from '../tabular/cells.js';
import type { SheetColumn } from './sheet-columns.js';
import type { RowEdits, SheetRow } from './sheet-row.js';
import { hashOf, identityOf } from './version-cell.js';

export type Found =
  /** With a `doubt`, it is probably the row's record, but the user has to say so. */
  | { readonly kind: 'record'; readonly record: StoredRecord; readonly isSure?: true; readonly doubt?: string }
  | { readonly kind: 'deleted'; readonly hint: string }
  | { readonly kind: 'unknown'; readonly reason: string };

/** A record with no more values than this can lose them all to one ordinary edit. */
const FEW_VALUES = 2;

/** Tells which record a row came from. Its number is not enough: a merge or a hand edit can give that to another. */
export class RecordFinder {
  readonly #newer = new Map<number, Promise<Lookalikes>>();
  /** The numbers of the newer records that have been read, by identity. */
  readonly #identified = new Map<string, number>();
  readonly #isCommon = new Map<string, boolean>();
  #earlierVersions: Map<number, string[]> | undefined;

  constructor(
    private readonly relation: Relation,
    private readonly transaction: Transaction,
    private readonly columns: readonly SheetColumn[],
  ) {}

  hashesIn(values: TextValues): Set<string> {
    return new Set(this.columns.flatMap(({ valuesOf }) => flattened(valuesOf(values)).map(hashOf)));
  }

  /** The records from this number up, by the hashes of their values. */
  newerRecords(first: number): Promise<Lookalikes> {
    const read = async () => {
      const records = new Lookalikes();
      const ids = (await this.relation.keys('')).toArray().filter((id) => id >= first);
      for await (const record of this.relation.read(KeyList.of(ids))) {
        records.add(record.id, this.hashesIn(record.values));
        if (identityOf(record)) this.#identified.set(identityOf(record), record.id);
      }
      return records;
    };
    if (!this.#newer.has(first)) this.#newer.set(first, read());
    return this.#newer.get(first)!;
  }

  /** Whether the record of the row's number is surely the row's, or has at least half of the values that it had. */
  async isRecognised(row: SheetRow): Promise<boolean> {
    const record = await this.transaction.get(row.version.id);
    if (!record) return false;
    const exported = row.exportedHashes;
    return isSurely(row, record) || sharedCount(exported, this.hashesIn(record.values)) * 2 >= exported.size;
  }

  /** `stated` is the number in the row, by which the user can point to a record that was renumbered. */
  async find(row: SheetRow, stated: number): Promise<Found> {
    const { id, firstOpenNumber, identity } = row.version;
    const record = await this.transaction.get(id);
    if (record && stated === id && isSurely(row, record)) return { kind: 'record', record, isSure: true };
    const newer = await this.newerRecords(firstOpenNumber);
    const identified = this.#identified.get(identity);
    if (identified !== undefined && [id, identified].includes(stated))
      return { kind: 'record', record: (await this.transaction.get(identified))!, isSure: true };
    const found = await this.#byValues(row, stated, record, newer);
    const isClear = found.kind === 'record' && found.record.id === id && !found.doubt;
    if (!isClear && record && stated === id && (await this.descends(row)))
      return { kind: 'record', record, isSure: true };
    return found;
  }

  /** Whether the history shows that commands alone have made the record of the row's number from the exported one. */
  async descends({ version }: SheetRow): Promise<boolean> {
    this.#earlierVersions ??= await this.relation[INTERNAL].versionsBeforeCommands();
    return this.#earlierVersions.get(version.id)?.some((earlier) => hashOf(earlier) === version.version) ?? false;
  }

  /**
   * The attribute whose exported value told the row's record from others, if this record lacks that. Half of the values
   * prove little, since two works by one artist share as many.
   */
  async lostName(edits: RowEdits): Promise<Attribute | undefined> {
    const values = edits.exportedValues;
    const keys = values.filter(({ leaf }) => leaf.unique);
    if (keys.length > 0) return keys.find(({ isLost }) => isLost)?.leaf;
    const lost = values.findIndex(({ isLost }) => isLost);
    if (lost < 0) return undefined;
    for (const { leaf, kept } of values.slice(0, lost)) {
      for (const text of kept) if (!(await this.#isInSeveralRecords(leaf, text))) return undefined;
    }
    return values[lost]!.leaf;
  }

  async #isInSeveralRecords({ path }: Attribute, text: string): Promise<boolean> {
    const key = `${path} ${text}`;
    if (!this.#isCommon.has(key)) {
      // A value that cannot be searched for, such as a mistyped number, proves nothing.
      const found = await this.relation[INTERNAL].keys(valueQuery('whole', path, text)).catch((error) => {
        if (!(error instanceof QdbError && error.code === 'query')) throw error;
      });
      this.#isCommon.set(key, found?.toArray().length !== 1);
    }
    return this.#isCommon.get(key)!;
  }

  async #byValues(row: SheetRow, stated: number, record: StoredRecord | undefined, newer: Lookalikes): Promise<Found> {
    const { id, firstOpenNumber, identity } = row.version;
    const exported = row.exportedHashes;
    // An earlier import of the sheet has put edited values in the place of exported ones.
    const marks = new Set([...exported, ...row.typedHashes]);
    const isOther = !record || (identity !== '' && ![identity, ''].includes(identityOf(record)));
    const own = isOther ? 0 : sharedCount(marks, this.hashesIn(record.values));
    const isAlike = (shared: number) => shared * 2 >= exported.size;
    const wasNumbered = id < firstOpenNumber;
    const rivals = newer
      .find(marks)
      .filter((one) => one.id !== id && isAlike(one.shared) && (wasNumbered ? one.shared > own : one.shared >= own));
    if (stated !== id) {
      if (rivals.some((one) => one.id === stated))
        return { kind: 'record', record: (await this.transaction.get(stated))! };
      const wayOut = `Put ${id} back, or empty ${ID_HEADING} to add the row as a new record.`;
      return { kind: 'unknown', reason: `${ID_HEADING} is ${stated}, but the row came from record ${id}. ${wayOut}` };
    }

    const [best, second] = rivals;
    const hint = best && `The row looks like record ${best.id}. If it is that one, write ${best.id} in ${ID_HEADING}.`;
    if (!record && (wasNumbered || !best)) return { kind: 'deleted', hint: hint ?? '' };
    if (best) {
      const rival = (await this.transaction.get(best.id))!;
      const isWhole = sharedCount(exported, best.marks) === exported.size;
      const hasMoved = identify(rival.text).formerNumbers.includes(id) || (isWhole && (!wasNumbered || own === 0));
      if (hasMoved && best.shared > Math.max(own, second?.shared ?? 0)) return { kind: 'record', record: rival };
      const wayOut = 'If not, export that record again and repeat the edit.';
      return { kind: 'unknown', reason: `Record ${id} may have been renumbered. ${hint} ${wayOut}` };
    }
    if (!isOther && isAlike(own)) return { kind: 'record', record };
    if (!isOther && (own > 0 || exported.size <= FEW_VALUES))
      return { kind: 'record', record, doubt: 'has lost most of the values that it had' };
    const wayOut = `Export the row's record again and repeat the edit, or empty ${ID_HEADING} to add the row.`;
    return { kind: 'unknown', reason: `Record ${id} is not the record that this row came from. ${wayOut}` };
  }
}

function isSurely({ version }: SheetRow, record: StoredRecord): boolean {
  return (
    hashOf(record.version) === version.version || (version.identity !== '' && version.identity === identityOf(record))
  );
}
