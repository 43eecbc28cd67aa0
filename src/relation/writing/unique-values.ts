import { quoted } from '../../base/text.js';
import { type Instance, parseEntries } from '../../records/parse-records.js';
import { everyValue, valueKey } from '../../records/rules.js';
import { type Attribute, mayRepeat } from '../../schema/schema.js';
import type { ChangeSet } from './change-set.js';
import { holdersOf } from './holders.js';
import { refusal } from './refusal.js';

export function notUnique(attribute: Attribute, text: string, holder: number | undefined): string {
  const other = holder === undefined ? 'another new record' : `record ${holder}`;
  return `${attribute.path} must be unique, but ${other} also has ${quoted(text)}`;
}

/** A value that a batch gives to a record, and that another record has too, or this one twice. */
interface Violation {
  readonly id: number;
  readonly attribute: Attribute;
  readonly text: string;
  readonly message: string;
}

function textsWith(instances: readonly Instance[], attribute: Attribute, key: string): string[] {
  return everyValue(instances)
    .filter((value) => value.attribute === attribute && valueKey(attribute, value.text) === key)
    .map(({ text }) => text);
}

/** The values of `unique` attributes that a batch brings in. They are checked at its end, so two records can swap. */
export class UniqueValues {
  /** For each attribute and value, the records that were given it. They may have lost it again since. */
  readonly #claims = new Map<Attribute, Map<string, number[]>>();
  /** The values that a record was given once more, with how often it may have them: once, or as often as it had. */
  readonly #doubles = new Map<string, { id: number; attribute: Attribute; key: string; allowed: number }>();

  constructor(private readonly changes: ChangeSet) {
    for (const attribute of changes.snapshot.schema.all) if (attribute.unique) this.#claims.set(attribute, new Map());
  }

  claim(id: number, after: readonly Instance[], before: readonly Instance[] = []): void {
    if (this.#claims.size === 0) return;
    this.claimAgain(id, after, before);
    const seen = new Set<string>();
    for (const { attribute, text } of everyValue(after)) {
      if (!attribute.unique || !mayRepeat(attribute)) continue;
      const key = valueKey(attribute, text);
      const name = `${id} ${attribute.index} ${key}`;
      if (seen.size < seen.add(name).size || this.#doubles.has(name)) continue;
      this.#doubles.set(name, { id, attribute, key, allowed: Math.max(1, textsWith(before, attribute, key).length) });
    }
  }

  /** For a text that comes back from the history, which may have a value twice as it did then. */
  claimAgain(id: number, after: readonly Instance[], before: readonly Instance[]): void {
    for (const { attribute, text } of everyValue(after)) {
      const claims = this.#claims.get(attribute);
      if (!claims) continue;
      const key = valueKey(attribute, text);
      if (textsWith(before, attribute, key).length > 0) continue;
      if (claims.has(key)) claims.get(key)!.push(id);
      else claims.set(key, [id]);
    }
  }

  /** Refuses the batch if a value that it brought in is in another record too, or twice in its own. */
  verify(): void {
    const [first] = this.violations();
    if (first) throw refusal(this.#isNew(first.id) ? 'New record' : `Record ${first.id}`, first.id, [first]);
  }

  violations(): Violation[] {
    const violations: Violation[] = [];
    for (const { id, attribute, key, allowed } of this.#doubles.values()) {
      const text = this.#textsIn(id, attribute, key)[allowed];
      if (text === undefined) continue;
      const message = `${attribute.path} must be unique, but this record has ${quoted(text)} twice`;
      violations.push({ id, attribute, text, message });
    }
    for (const [attribute, claims] of this.#claims) {
      const holders = holdersOf(this.changes.snapshot, attribute, claims);
      for (const [key, claimants] of claims) {
        const rivals = [...new Set([...(holders.get(key) ?? []), ...claimants])];
        if (rivals.length < 2) continue;
        const [first, ...others] = rivals.filter(
          (id) => !this.changes.newTexts.has(id) || this.#textsIn(id, attribute, key).length > 0,
        );
        const claiming = new Set(claimants);
        for (const other of others) {
          const [id, holder] = claiming.has(other) ? [other, first!] : [first!, other];
          if (!claiming.has(id)) continue;
          const text = this.#textsIn(id, attribute, key)[0]!;
          const message = notUnique(attribute, text, this.#isNew(holder) ? undefined : holder);
          violations.push({ id, attribute, text, message });
        }
      }
    }
    return violations;
  }

  #isNew(id: number): boolean {
    return this.changes.snapshot.slotOf(id) === undefined;
  }

  #textsIn(id: number, attribute: Attribute, key: string): string[] {
    const { snapshot, newTexts } = this.changes;
    return textsWith(parseEntries(snapshot.schema, newTexts.get(id))[0]?.fields ?? [], attribute, key);
  }
}
