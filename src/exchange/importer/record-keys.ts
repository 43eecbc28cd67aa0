import { addTo } from '../../base/group-by.js';
import { quoted } from '../../base/text.js';
import { valueKey } from '../../records/rules.js';
import { valuesAt } from '../../records/values.js';
import type { Relation } from '../../relation/relation.js';
import { lineageOf } from '../../schema/schema.js';
import { badRecord, type Place, placeOf, type SourceRecord } from '../incoming.js';
import type { Plan } from './plan.js';

/** Tells which stored record a source record stands for, by the value that `--key` names. */
export class RecordKeys {
  readonly #exact = new Map<string, number[]>();
  readonly #loose = new Map<string, number[]>();
  /** Where each key, or the record that it led to, was met. */
  readonly #met = new Map<string | number, Place>();

  constructor(
    private readonly plan: Plan,
    private readonly key: NonNullable<Plan['key']>,
  ) {}

  async learn(relation: Relation): Promise<void> {
    const { attribute } = this.key;

    if (!attribute) return;
    for await (const { id, values } of relation.stream()) {
      for (const text of new Set(valuesAt(values, attribute))) {
        addTo(this.#exact, text, id);
        addTo(this.#loose, this.#looseKey(text), id);
      }
    }
  }

  /** Blind to case, as `unique` is, and to the zeros that a spreadsheet takes from `007`. */
  #looseKey(text: string): string {
    const { attribute } = this.key;
    return (
      attribute!.unique || attribute!.type !== 'string' ? valueKey(attribute!, text) : text.normalize('NFC')
    ).replace(/^0+(?=\d+$)/, '');
  }

  /** The number of the record, which for `_id` may not be there. Refuses a key that leaves a doubt. */
  find(record: SourceRecord): number | undefined {
    const { attribute, column } = this.key;
    const name = attribute?.path ?? column.heading;
    const typed = [record.slots[column.position] ?? ''].flat().join();
    if (typed === '') return undefined;
    const refuse = (what: string) => badRecord(record, `${name} ${quoted(typed)} ${what}`);
    let ids = attribute ? this.#exact.get(typed) : [this.plan.idOf(record)!];
    if (!ids) {
      const [text] = valuesAt(this.plan.converter.values(record, lineageOf(attribute!)[0]), attribute!);
      if (text === undefined) return undefined;
      ids = this.#exact.get(text) ?? this.#loose.get(this.#looseKey(text)) ?? [];
    }
    if (ids.length > 1)
      throw refuse(`is in records ${ids.slice(0, 5).join(', ')}. Use a --key that tells them apart, such as _id.`);
    const before = this.#met.get(ids[0] ?? typed);
    if (before) throw refuse(`is also at ${placeOf(before)}. With --key, each record must come once.`);
    this.#met.set(ids[0] ?? typed, { origin: record.origin, line: record.line });
    return ids[0];
  }
}
