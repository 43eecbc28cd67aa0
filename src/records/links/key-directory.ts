import { addTo } from '../../base/group-by.js';
import { editDistance } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import type { Attribute } from '../../schema/schema.js';
import { fold } from '../../schema/words.js';
import { valueKey } from '../rules.js';

export interface KeyedRecord {
  readonly key: string;
  /** Empty if it has none. */
  readonly title: string;
}

export function describeKeyed({ key, title }: KeyedRecord): string {
  return title === '' || title === key ? quoted(key) : `${quoted(key)} (${title.replace(/\s+/g, ' ')})`;
}

const wordsOf = (folded: string) => folded.split(/[^\p{L}\p{N}]+/u).filter(Boolean);
const MOST_SUGGESTED = 3;
/** A typed text that is some of a title's words, in any order, is as near as one with this many slips. */
const SOME_WORDS = 1.5;

/** Two slips in a short word would make it any other. A number that is one digit off is no likelier than any other. */
function slipsBetween(typed: string, text: string): number {
  const most = /^\d+$/.test(typed) ? 0 : typed.length < 5 ? 1 : 2;
  const slips = editDistance(typed, text, most);
  return slips > most ? Infinity : slips;
}

function distanceBetween(typed: string, text: string): number {
  const [words, theirs] = [wordsOf(typed), wordsOf(text)];
  let byWords = words.length > 0 ? SOME_WORDS : Infinity;
  for (const word of words) {
    byWords += Math.min(...theirs.map((other) => slipsBetween(word, other)));
    if (byWords > SOME_WORDS + 1) return slipsBetween(typed, text);
  }
  return Math.min(byWords, slipsBetween(typed, text));
}

/** All the keys of a link's target with their titles, to find one by what someone has typed. */
export class KeyDirectory {
  readonly #byKey = new Map<string, KeyedRecord>();
  readonly #byTitle = new Map<string, KeyedRecord[]>();

  constructor(readonly keyAttribute: Attribute) {}

  add(record: KeyedRecord): void {
    if (this.has(record.key)) return;
    this.#byKey.set(valueKey(this.keyAttribute, record.key), record);
    const title = fold(record.title);
    if (title) addTo(this.#byTitle, title, record);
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
    let [nearest, least] = [[] as KeyedRecord[], Infinity];
    for (const [key, record] of this.#byKey) {
      const distance = Math.min(
        distanceBetween(folded, key),
        record.title ? distanceBetween(folded, fold(record.title)) : Infinity,
      );
      if (distance < least) [nearest, least] = [[], distance];
      if (distance === least && distance < Infinity && nearest.length < MOST_SUGGESTED) nearest.push(record);
    }
    return nearest.length > 0 ? `. Did you mean ${nearest.map(describeKeyed).join(' or ')}?` : '';
  }
}
