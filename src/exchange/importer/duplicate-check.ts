import { EVERY_RECORD, valueQuery } from '../../../grammar/query-builder.js';
import { joined } from '../../../grammar/query-shapes.js';
import { counted } from '../../base/text.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { type TextValues, valuesAt } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { Relation } from '../../relation/relation.js';
import type { Attribute } from '../../schema/schema.js';
import { quotedName } from '../../sqlite/database.js';
import { rootTableName } from '../../sqlite/tables.js';
import { shellWord } from '../../system/shell-word.js';
import { placeOf, type SourceRecord } from '../incoming.js';
import type { Plan } from './plan.js';

/** A sample is looked up in the index, so that a small import into a large relation stays quick. */
const MOST = { checked: 40, terms: 20, termLength: 200, candidates: 100 };

/** Notices added records that the relation had already, as when a table is imported again without `--key`. */
export class DuplicateCheck {
  /** Only those that the source fills, since others may have been filled in later. */
  readonly #attributes: readonly Attribute[];
  readonly #step: number;
  readonly #sample: { values: TextValues; record: SourceRecord }[] = [];
  #count = 0;
  #ids: { first: number; last: number } | undefined;

  constructor(
    private readonly relation: Relation,
    plan: Plan,
  ) {
    this.#attributes = plan.converter.filled;
    this.#step = Math.ceil(plan.recordCount / MOST.checked);
  }

  add(id: number, values: TextValues, record: SourceRecord): void {
    this.#ids = { first: this.#ids?.first ?? id, last: id };
    if (this.#count++ % this.#step === 0) this.#sample.push({ values, record });
  }

  /** What to tell the user. Ask before the additions are committed, or each would find itself. */
  async notes(isDryRun: boolean | undefined): Promise<string[]> {
    const found: string[] = [];
    for (const { values, record } of this.#sample) {
      const [same] = await recordsHolding(this.relation, this.#attributes, values);
      if (same) found.push(`${placeOf(record)} is the same as record ${same.id}`);
    }
    if (found.length === 0) return [];
    const among = this.#step > 1 ? `Of ${this.#sample.length} that were checked, ` : '';
    const what = `${among}${counted(found.length, 'record is', 'records are')} there twice`;
    const wayOut = 'To update records rather than add them, use --key NAME.';
    if (isDryRun) return [`${what} after this: ${found[0]}. ${wayOut}`];
    const { name, folder } = this.relation;
    const { first, last } = this.#ids!;
    const sql = `DELETE FROM ${quotedName(rootTableName(name))} WHERE _id BETWEEN ${first} AND ${last}`;
    const undo = `qdb sql ${shellWord(folder)} -e ${shellWord(sql)}`;
    return [`${what} now: ${found[0]}. ${wayOut}`, `To take this import back: ${undo}`];
  }
}

/** The records that have just these values in these attributes, as far as a look-up in the index finds them. */
export async function recordsHolding(
  relation: Relation,
  attributes: readonly Attribute[],
  values: TextValues,
): Promise<StoredRecord[]> {
  const terms = attributes
    .filter(({ excluded }) => !excluded)
    .flatMap((attribute) =>
      valuesAt(values, attribute)
        .filter(({ length }) => length <= MOST.termLength)
        .map((text) => valueQuery('whole', attribute.path, text)),
    );
  const query = terms.length > 0 ? joined('and', terms.slice(0, MOST.terms)) : EVERY_RECORD;
  const candidates = await relation[INTERNAL].keys(query, { limit: MOST.candidates });
  const textOf = (one: TextValues) => JSON.stringify(attributes.map((attribute) => valuesAt(one, attribute)));
  const own = textOf(values);
  const found: StoredRecord[] = [];
  for await (const hit of relation.read(candidates)) if (textOf(hit.values) === own) found.push(hit);
  return found;
}
