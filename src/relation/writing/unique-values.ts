import { quoted } from '../../base/text.js';
import type { Segment } from '../../keywords/segment.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { wholeValuePicker } from '../../query/terms/word-terms.js';
import { type Instance, parseEntries } from '../../records/parse-records.js';
import { everyValue, valueKey } from '../../records/rules.js';
import type { Attribute } from '../../schema/schema.js';
import type { Spill } from '../../store/spill.js';
import { refusal } from './refusal.js';

/** More values than this are looked for in one pass over the attribute, not one by one. */
const MOST_LOOKED_UP = 64;

export function notUnique(attribute: Attribute, text: string, holder: number): string {
  return `${attribute.path} must be unique, but record ${holder} also has ${quoted(text)}`;
}

/** The values of `unique` attributes that a batch brings in. They are checked at its end, so two records can swap. */
export class UniqueValues {
  /** For each attribute and value, the records that were given it. They may have lost it again since. */
  readonly #claims = new Map<Attribute, Map<string, number[]>>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly edits: Spill,
  ) {
    for (const attribute of snapshot.schema.all) if (attribute.unique) this.#claims.set(attribute, new Map());
  }

  claim(id: number, after: readonly Instance[], before: readonly Instance[] = []): void {
    if (this.#claims.size === 0) return;
    for (const { attribute, text } of everyValue(after)) {
      const claims = this.#claims.get(attribute);
      if (!claims) continue;
      const key = valueKey(attribute, text);
      if (this.#find(before, attribute, key) === undefined) claims.set(key, [...(claims.get(key) ?? []), id]);
    }
  }

  /** Refuses the batch if a value that it brought in is in another record too. */
  verify(): void {
    for (const [attribute, claims] of this.#claims) {
      const holders = this.#standingHolders(attribute, claims);
      for (const [key, claimants] of claims) {
        const rivals = [...new Set([...(holders.get(key) ?? []), ...claimants])];
        if (rivals.length < 2) continue;
        const holding = rivals.filter((id) => !this.edits.has(id) || this.#textIn(id, attribute, key) !== undefined);
        const claimant = holding.findLast((id) => claimants.includes(id));
        const other = holding.find((id) => id !== claimant);
        if (claimant === undefined || other === undefined) continue;
        const message = notUnique(attribute, this.#textIn(claimant, attribute, key)!, other);
        const subject = this.snapshot.slotOf(claimant) === undefined ? 'New record' : `Record ${claimant}`;
        throw refusal(subject, claimant, [{ attribute, message }]);
      }
    }
  }

  #find(instances: readonly Instance[], attribute: Attribute, key: string): string | undefined {
    return everyValue(instances).find(
      (value) => value.attribute === attribute && valueKey(attribute, value.text) === key,
    )?.text;
  }

  #textIn(id: number, attribute: Attribute, key: string): string | undefined {
    const bytes = this.edits.get(id);
    return bytes ? this.#find(parseEntries(this.snapshot.schema, bytes)[0]!.fields, attribute, key) : undefined;
  }

  /** The records that had each claimed value before the batch. */
  #standingHolders(attribute: Attribute, claims: ReadonlyMap<string, unknown>): Map<string, number[]> {
    const { snapshot } = this;
    const holders = new Map<string, number[]>();
    const byWords = claims.size <= MOST_LOOKED_UP && attribute.type !== 'integer' && attribute.type !== 'real';
    const candidates = (segment: Segment): number[] => {
      const { firstValue, valueCount } = segment.column(attribute);
      if (!byWords) return Array.from({ length: claims.size > 0 ? valueCount : 0 }, (_, value) => firstValue + value);
      return [...claims.keys()].flatMap((key) => Array.from(wholeValuePicker(attribute, key)(segment)));
    };
    for (const segment of snapshot.segments) {
      const column = segment.column(attribute);
      for (const value of candidates(segment)) {
        const key = valueKey(attribute, column.text(value - column.firstValue));
        if (!claims.has(key)) continue;
        const slots = Array.from(segment.recordsOf(value), (record) => segment.firstSlot + record);
        const ids = slots.filter((slot) => snapshot.live.has(slot)).map((slot) => snapshot.idOf(slot));
        holders.set(key, [...(holders.get(key) ?? []), ...ids]);
      }
    }
    return holders;
  }
}
