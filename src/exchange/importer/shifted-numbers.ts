import { counted } from '../../base/text.js';
import { KeyList } from '../../query/key-list.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { type TextValues, valuesAt } from '../../records/values.js';
import type { Relation } from '../../relation/relation.js';
import { type Attribute, leavesOf } from '../../schema/schema.js';
import { badRecord, ID_HEADING, type SourceRecord } from '../incoming.js';
import type { Patch } from './converter.js';
import { recordsHolding } from './duplicate-check.js';
import { type Lookalike, Lookalikes, sharedCount } from './lookalikes.js';
import type { Plan } from './plan.js';

/** So many rows are looked up in the index, so that a small import into a large relation stays quick. */
const MOST_CHECKED = 40;

/** A row that differs from the record of its number, which no `%0` line states. */
interface Unsure {
  readonly row: SourceRecord;
  readonly id: number;
  /** How many values the two share. */
  readonly shared: number;
  /** Other such records that share as many or more. */
  readonly rivals: readonly Lookalike[];
}

/**
 * Guards `--key _id` against numbers that have gone to other records since the export. That happens to records
 * without a `%0` line when one is typed above them, and to those that a merge renumbers.
 */
export class ShiftedNumbers {
  readonly #leaves: readonly Attribute[];
  readonly #unstated: ReadonlySet<number>;
  #lookalikes: Lookalikes | undefined;
  /** The numbers in the table, each with whether its row is the same as its record. */
  readonly #named = new Map<number, boolean>();
  readonly #unsure: Unsure[] = [];
  readonly #moved: { from: number; to: number }[] = [];
  /** Of the rows that would leave little of a numbered record, those with the highest numbers. */
  readonly #overwriting: { row: SourceRecord; id: number }[] = [];

  constructor(
    private readonly relation: Relation,
    private readonly plan: Plan,
    unstated: readonly number[],
  ) {
    this.#leaves = plan.schema.attributes.flatMap(leavesOf);
    this.#unstated = new Set(unstated);
  }

  #marksOf(values: TextValues): Set<string> {
    return new Set(this.#leaves.flatMap((leaf, at) => valuesAt(values, leaf).map((text) => `${at} ${text.trim()}`)));
  }

  async #unnumbered(): Promise<Lookalikes> {
    if (this.#lookalikes) return this.#lookalikes;
    this.#lookalikes = new Lookalikes();
    for await (const { id, values } of this.relation.read(KeyList.of(this.#unstated)))
      this.#lookalikes.add(id, this.#marksOf(values));
    return this.#lookalikes;
  }

  /** Hears of each row that has a number. Tells whether it is a record, unedited, that goes by another number now. */
  async isElsewhere(row: SourceRecord, id: number, stored?: StoredRecord, patch?: Patch): Promise<boolean> {
    const changes = patch && Object.keys(patch).length;
    this.#named.set(id, changes === 0);
    if (changes === 0) return false;
    if (stored && !this.#unstated.has(id)) {
      if (changes! >= Math.min(2, Object.keys(stored.values).length)) this.#overwriting.push({ row, id });
      if (this.#overwriting.length > MOST_CHECKED) this.#overwriting.sort((a, b) => b.id - a.id).pop();
      return false;
    }
    if (this.#unstated.size === 0) return false;
    const marks = this.#marksOf(this.plan.converter.values(row));
    const shared = stored ? sharedCount(marks, this.#marksOf(stored.values)) : 0;
    const rivals = (await this.#unnumbered()).find(marks).filter((one) => one.id !== id && one.shared >= shared);
    const same = rivals.find((one) => one.shared === marks.size && one.marks.size === marks.size);
    if (same) this.#moved.push({ from: id, to: same.id });
    else this.#unsure.push({ row, id, shared, rivals: rivals.filter((one) => stored || one.shared * 2 >= marks.size) });
    return same !== undefined;
  }

  /** Refuses the import if a row may be meant for another record than the one it would change. */
  async notes(): Promise<string[]> {
    const refuse = (row: SourceRecord, what: string) => {
      const wayOut = 'Use another --key, or export again with --for-editing, whose rows find their records.';
      return badRecord(row, `${what} Nothing was imported. ${wayOut}`);
    };
    const unnamed = [...this.#unstated].some((id) => !this.#named.has(id));
    for (const { row, id, shared, rivals } of this.#unsure) {
      const isRival = (one: Lookalike) =>
        this.#named.has(one.id) ? one.shared > shared && !this.#named.get(one.id) : true;
      const isStored = this.#unstated.has(id);
      if (!rivals.some(isRival) && !(isStored && (this.#moved.length > 0 || (shared === 0 && unnamed)))) continue;
      const what = `Records without a %0 line change their numbers, and ${ID_HEADING} ${id} may mean another one now.`;
      throw refuse(row, `${what} If the numbers are right, "qdb stab" makes them last.`);
    }
    for (const { row, id } of this.#overwriting) {
      const same = await recordsHolding(this.relation, this.#leaves, this.plan.converter.values(row));
      const other = same.find((one) => one.id > id && !this.#named.has(one.id));
      if (other) throw refuse(row, `This row would overwrite record ${id}, but is the same as record ${other.id}.`);
    }
    const [first] = this.#moved;
    if (!first) return [];
    const rows = counted(this.#moved.length, 'row is a record that goes', 'rows are records that go');
    return [`${rows} by another number now, and changed nothing: ${first.from} has become ${first.to}.`];
  }
}
