import { editDistance } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { guessRoles, RECORDS_LOOKED_AT } from '../../records/guess-roles.js';
import { valueKey } from '../../records/rules.js';
import type { Attribute } from '../../schema/schema.js';
import { fold } from '../../schema/words.js';
import { everyHeldValue } from '../writing/holders.js';

export interface KeyedRecord {
  readonly key: string;
  /** Empty if it has none. */
  readonly title: string;
}

/** Enough records to guess by, as `rolesOf` reads. */
function titleAttributes(snapshot: Snapshot): readonly Attribute[] {
  const slots = Array.from(snapshot.live.slots());
  const step = Math.max(1, slots.length / RECORDS_LOOKED_AT);
  const spread = Array.from({ length: Math.round(slots.length / step) }, (_, at) => slots[Math.floor(at * step)]!);
  return guessRoles(
    snapshot.schema,
    spread.map((slot) => snapshot.read(slot).values),
  ).roles.title;
}

/** Each record's first value of these attributes, joined. */
function joinedValues(snapshot: Snapshot, attributes: readonly Attribute[]): Map<number, string> {
  const joined = new Map<number, string>();
  for (const attribute of attributes) {
    let last: number | undefined;
    for (const { id, text } of everyHeldValue(snapshot, attribute)) {
      if (id !== last) joined.set(id, joined.has(id) ? `${joined.get(id)} ${text}` : text);
      last = id;
    }
  }
  return joined;
}

export function titlesIn(snapshot: Snapshot): Map<number, string> {
  return joinedValues(snapshot, titleAttributes(snapshot));
}

export function describeKeyed({ key, title }: KeyedRecord): string {
  return title === '' || title === key ? quoted(key) : `${quoted(key)} (${title.replace(/\s+/g, ' ')})`;
}

const wordsOf = (folded: string) => folded.split(/[^\p{L}\p{N}]+/u).filter(Boolean);
const MOST_SUGGESTED = 3;
/** A typed text that is some of a title's words is as near as one with this many slips. */
const SOME_WORDS = 1.5;

/** All the keys of a link's target with their titles, to find one by what someone has typed. */
export class KeyDirectory {
  readonly #byKey = new Map<string, KeyedRecord>();
  readonly #byTitle = new Map<string, KeyedRecord[]>();

  constructor(readonly keyAttribute: Attribute) {}

  static of(snapshot: Snapshot, key: Attribute): KeyDirectory {
    const directory = new KeyDirectory(key);
    const titles = titlesIn(snapshot);
    for (const { id, text } of everyHeldValue(snapshot, key)) {
      directory.add({ key: text, title: titles.get(id) ?? '' });
      // A record with several keys has its title once.
      titles.delete(id);
    }
    return directory;
  }

  add(record: KeyedRecord): void {
    if (this.has(record.key)) return;
    this.#byKey.set(valueKey(this.keyAttribute, record.key), record);
    const title = fold(record.title);
    if (title) this.#byTitle.get(title)?.push(record) ?? this.#byTitle.set(title, [record]);
  }

  has(key: string): boolean {
    return this.#byKey.has(valueKey(this.keyAttribute, key));
  }

  withTitle(title: string): readonly KeyedRecord[] {
    return this.#byTitle.get(fold(title)) ?? [];
  }

  /** `. Did you mean "vale-a" (Anna Vale)?`, or nothing when no key or title is close. */
  suggestion(typed: string): string {
    const folded = fold(typed);
    const words = wordsOf(folded);
    const most = folded.length < 5 ? 1 : 2;
    // A number that is one digit off is no likelier than any other.
    const isNumber = /^\d+$/.test(folded);
    const distanceTo = (text: string) => {
      const hasWords = words.length > 0 && words.every((word) => text.includes(word) && wordsOf(text).includes(word));
      const slips = isNumber ? Infinity : editDistance(folded, text, most);
      return Math.min(slips > most ? Infinity : slips, hasWords ? SOME_WORDS : Infinity);
    };
    let [nearest, least] = [[] as KeyedRecord[], Infinity];
    for (const [key, record] of this.#byKey) {
      const distance = Math.min(distanceTo(key), record.title ? distanceTo(fold(record.title)) : Infinity);
      if (distance < least) [nearest, least] = [[], distance];
      if (distance === least && distance < Infinity && nearest.length < MOST_SUGGESTED) nearest.push(record);
    }
    return nearest.length > 0 ? `. Did you mean ${nearest.map(describeKeyed).join(' or ')}?` : '';
  }
}
