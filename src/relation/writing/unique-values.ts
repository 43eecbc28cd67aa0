import { groupBy } from '../../base/group-by.js';
import { quoted } from '../../base/text.js';
import { type Instance, parseRecord, SHORT_LIST } from '../../records/parse-records.js';
import { everyValue, valueKey } from '../../records/rules.js';
import { type Attribute, mayRepeat } from '../../schema/schema.js';
import type { ChangeSet } from './change-set.js';
import { holdersOf } from './holders.js';
import { refusal } from './refusal.js';

export function notUnique(attribute: Attribute, text: string, holder: number | undefined): string {
  const other = holder === undefined ? 'another new record' : `record ${holder}`;
  return `${attribute.path} must be unique, but ${other} also has ${quoted(text)}`;
}

export function heldTwice(attribute: Attribute, text: string): string {
  return `${attribute.path} must be unique, but this record has ${quoted(text)} twice`;
}

/** A value that a batch gives to a record, and that another record has too, or this one twice. */
interface Violation {
  readonly id: number;
  readonly attribute: Attribute;
  readonly text: string;
  readonly message: string;
}

type TextsWith = (attribute: Attribute, key: string) => string[];

/** Gives the spellings that a record has of a value. The record is gone through once, when first asked. */
function textsAmong(instances: readonly Instance[]): TextsWith {
  let byValue: Map<string, Instance[]> | undefined;
  return ({ index }, key) => {
    byValue ??= groupBy(everyValue(instances), ({ attribute, text }) =>
      attribute.unique ? `${attribute.index} ${valueKey(attribute, text)}` : undefined,
    );
    return (byValue.get(`${index} ${key}`) ?? []).map(({ text }) => text);
  };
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
    const textsBefore = textsAmong(before);
    const seen = new Set<string>();
    for (const { attribute, text } of everyValue(after)) {
      if (!attribute.unique || !mayRepeat(attribute)) continue;
      const key = valueKey(attribute, text);
      const name = `${id} ${attribute.index} ${key}`;
      if (seen.size < seen.add(name).size || this.#doubles.has(name)) continue;
      this.#doubles.set(name, { id, attribute, key, allowed: Math.max(1, textsBefore(attribute, key).length) });
    }
  }

  /** For a text that comes back from the history, which may have a value twice as it did then. */
  claimAgain(id: number, after: readonly Instance[], before: readonly Instance[]): void {
    const textsBefore = textsAmong(before);
    for (const { attribute, text } of everyValue(after)) {
      const claims = this.#claims.get(attribute);
      if (!claims) continue;
      const key = valueKey(attribute, text);
      if (textsBefore(attribute, key).length > 0) continue;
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
    const textsIn = this.#newTextsReader();
    for (const { id, attribute, key, allowed } of this.#doubles.values()) {
      const text = textsIn(id, attribute, key)[allowed];
      if (text === undefined) continue;
      violations.push({ id, attribute, text, message: heldTwice(attribute, text) });
    }
    for (const [attribute, claims] of this.#claims) {
      const holders = holdersOf(this.changes.snapshot, attribute, claims);
      for (const [key, claimants] of claims) {
        const rivals = [...new Set([...(holders.get(key) ?? []), ...claimants])];
        if (rivals.length < 2) continue;
        const [first, ...others] = rivals.filter(
          (id) => !this.changes.newTexts.has(id) || textsIn(id, attribute, key).length > 0,
        );
        const claiming = new Set(claimants);
        for (const other of others) {
          const [id, holder] = claiming.has(other) ? [other, first!] : [first!, other];
          if (!claiming.has(id)) continue;
          const text = textsIn(id, attribute, key)[0]!;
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

  /** It keeps only the records with many values, since those are asked about again and again. */
  #newTextsReader(): (id: number, attribute: Attribute, key: string) => string[] {
    const { snapshot, newTexts } = this.changes;
    const kept = new Map<number, TextsWith>();
    return (id, attribute, key) => {
      const known = kept.get(id);
      if (known) return known(attribute, key);
      const values = everyValue(parseRecord(snapshot.schema, newTexts.get(id))?.fields ?? []);
      const unique = values.filter((value) => value.attribute.unique);
      const textsWith = textsAmong(unique);
      if (unique.length > SHORT_LIST) kept.set(id, textsWith);
      return textsWith(attribute, key);
    };
  }
}
