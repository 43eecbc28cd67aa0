import { QdbError } from '../../../base/errors.js';
import { addTo } from '../../../base/group-by.js';
import { quoted } from '../../../base/text.js';
import { care } from '../../../query/spellings/wording.js';
import type { Instance } from '../../../records/parse-records.js';
import { everyValue, valueKey } from '../../../records/rules.js';
import type { Attribute } from '../../../schema/schema.js';
import { fold } from '../../../schema/words.js';

/* Which mentions are of the same person. The word stands for whatever is extracted: places and subjects too. */

const LONGEST_KEY = 40;

/** A name with what is said beside it, in the attributes of the other relation. */
export interface Description {
  readonly name: string;
  readonly details: readonly Instance[];
}

export interface Person {
  key: string;
  name: string;
  readonly details: Instance[];
  /** Set if the other relation has this record already. */
  readonly id?: number;
  /** The details that such a record gains. */
  readonly gained: Set<Attribute>;
  /** How often each spelling of the name was typed. */
  readonly spellings: Map<string, number>;
  /** The details that were also typed otherwise, as `Born: c. 1800`. */
  readonly variants: Set<string>;
  /** Whether some mentions left out what others say. */
  hasGaps?: boolean;
}

const linesOf = (details: readonly Instance[]) =>
  everyValue(details).map(({ attribute, text }) => `${attribute.path}: ${text}`);

/** The same for descriptions that are typed just alike. */
function spellingOf({ name, details }: Description): string {
  return JSON.stringify([name, linesOf(details)]);
}

function meaningOf(details: readonly Instance[], attribute: Attribute): string {
  const values = everyValue(details.filter((detail) => detail.attribute === attribute));
  return values.map((value) => `${value.attribute.index} ${valueKey(value.attribute, value.text)}`).join('\n');
}

const attributesIn = (details: readonly Instance[]) => new Set(details.map(({ attribute }) => attribute));

/** Whether nothing that both say differs. */
function agree(person: Person, { details }: Description): boolean {
  const known = attributesIn(person.details);
  return [...attributesIn(details)].every(
    (one) => !known.has(one) || meaningOf(person.details, one) === meaningOf(details, one),
  );
}

/** `Zoë O'Brien` gives `zoe-obrien`. */
function readableKey(name: string): string {
  const words = fold(name)
    .replace(/['’]/g, '')
    .match(/[\p{L}\p{M}\p{N}]+/gu) ?? ['record'];
  let key = [...words[0]!].slice(0, LONGEST_KEY).join('');
  for (const word of words.slice(1)) {
    if (key.length + word.length >= LONGEST_KEY) break;
    key += `-${word}`;
  }
  return key;
}

export class People {
  readonly #byName = new Map<string, Person[]>();
  readonly #byKey = new Map<string, Person>();
  readonly #bySpelling = new Map<string, Person>();
  readonly #typed = new Map<string, { description: Description; count: number; firstId: number }>();
  /** For each readable key, the last number that was tried behind it. */
  readonly #lastCounts = new Map<string, number>();
  #highestNumber = 0;

  constructor(
    private readonly key: Attribute,
    /** As in a list of terms, whose one attribute is both. */
    private readonly nameIsKey: boolean,
  ) {}

  /** Takes in a record that the other relation has. */
  addStored(id: number, key: string, { name, details }: Description): void {
    const person = this.#newPerson({ id, key, name, details: [...details] });
    this.#byKey.set(valueKey(this.key, key), person);
    if (Number.isSafeInteger(Number(key))) this.#highestNumber = Math.max(this.#highestNumber, Number(key));
  }

  addMention(id: number, description: Description): void {
    const spelling = spellingOf(description);
    if (!this.#typed.has(spelling)) this.#typed.set(spelling, { description, count: 0, firstId: id });
    this.#typed.get(spelling)!.count++;
  }

  /** Finds or makes a person for each mention. Gives those who are mentioned, in the order of the text. */
  settle(): Person[] {
    // The fullest descriptions come first, so that a bare name finds all who might be meant.
    const fullness = ({ description }: { description: Description }) => attributesIn(description.details).size;
    for (const [spelling, typed] of [...this.#typed].sort(
      ([, a], [, b]) => fullness(b) - fullness(a) || b.count - a.count,
    )) {
      const person = this.#personFor(typed.description, typed.firstId);
      this.#bySpelling.set(spelling, person);
      this.#note(person, typed.description, typed.count);
    }
    const mentioned = [...new Set([...this.#typed.keys()].map((spelling) => this.#bySpelling.get(spelling)!))];
    for (const person of mentioned.filter(({ id }) => id === undefined)) {
      [person.name] = [...person.spellings].sort(([a, m], [b, n]) => n - m || care(b) - care(a))[0]!;
      person.key = this.#freeKey(person.name);
      this.#byKey.set(valueKey(this.key, person.key), person);
    }
    return mentioned;
  }

  keyOf(description: Description): string {
    return this.#bySpelling.get(spellingOf(description))!.key;
  }

  namesakesOf({ name }: Person): readonly Person[] {
    return this.#byName.get(fold(name)) ?? [];
  }

  #newPerson(known: Pick<Person, 'id' | 'key' | 'name' | 'details'>): Person {
    const person: Person = { ...known, gained: new Set(), spellings: new Map(), variants: new Set() };
    addTo(this.#byName, fold(known.name), person);
    return person;
  }

  #personFor(description: Description, firstId: number): Person {
    const { name, details } = description;
    const keyed = this.#byKey.get(valueKey(this.key, name));
    if (keyed && agree(keyed, description)) return keyed;
    const fitting = (this.#byName.get(fold(name)) ?? []).filter((person) => agree(person, description));
    const isSame = (person: Person) =>
      attributesIn(person.details).size === attributesIn(details).size &&
      details.every(({ attribute }) => attributesIn(person.details).has(attribute));
    const stored = fitting.filter(({ id }) => id !== undefined);
    if (stored.length > 1) {
      const keys = stored.map(({ key }) => quoted(key)).join(', ');
      const message = `${quoted(name)} could be any of ${keys}. Type the key of the one that is meant in its place`;
      throw new QdbError('data', `Record ${firstId}: ${message}. Nothing was changed.`, {
        problems: [{ id: firstId, message }],
      });
    }
    // Where it could be one of several, it is kept apart: two records are joined more easily than one is split.
    const found = fitting.length === 1 ? fitting[0] : fitting.find(isSame);
    if (found && !isSame(found)) found.hasGaps = true;
    return found ?? this.#newPerson({ key: '', name, details: [] });
  }

  #note(person: Person, { name, details }: Description, count: number): void {
    person.spellings.set(name, (person.spellings.get(name) ?? 0) + count);
    const known = attributesIn(person.details);
    for (const detail of details.filter(({ attribute }) => !known.has(attribute))) {
      person.details.push(detail);
      person.gained.add(detail.attribute);
    }
    const kept = linesOf(person.details);
    for (const line of linesOf(details)) if (!kept.includes(line)) person.variants.add(line);
  }

  #freeKey(name: string): string {
    if (this.nameIsKey) return name;
    if (this.key.type !== 'string') return String(++this.#highestNumber);
    const readable = readableKey(name);
    for (let count = this.#lastCounts.get(readable) ?? 1; ; count++) {
      this.#lastCounts.set(readable, count);
      const key = count === 1 ? readable : `${readable}-${count}`;
      if (!this.#byKey.has(valueKey(this.key, key))) return key;
    }
  }
}
