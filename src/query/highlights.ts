import { compareBytes, latin1Text, utf8Bytes } from '../base/bytes.js';
import type { WordPattern } from '../keywords/dictionary.js';
import type { Segment } from '../keywords/segment.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { segmentAt } from '../keywords/stable-keys.js';
import { type TextValues, valuesAt } from '../records/values.js';
import type { Attribute } from '../schema/schema.js';
import { typedValue } from '../schema/values.js';
import { readingsOf, withWordsJoined } from '../schema/words.js';
import { valuesOfRecord } from './links/record-values.js';
import { type Phrase, type Plan, positiveTerms, type ValueTerm } from './plan.js';

/** Letters of a stored value that a query's term matched. */
export interface Highlight {
  /** The attribute's full name, such as `Contributor.Name`. */
  readonly attribute: string;
  /** Which of the record's values of that attribute, from 0. */
  readonly position: number;
  /** In UTF-16 units of the value's text; `end` is one past the last. */
  readonly start: number;
  readonly end: number;
}

type Stretch = [start: number, end: number];

/** A term such as `/./` in a long text would otherwise give more highlights than text. */
const MOST_IN_A_VALUE = 200;

/** But for the apostrophe, across which a word can be joined. */
const PLAIN_ASCII = /^[ -&(-~]*$/;
/** Anything but ASCII and common punctuation may fold to ASCII letters, or be dropped from between them. */
const MAY_FOLD = /[^\0-\x7f–—‘’“”©£°×]/;

/** The ASCII letters and digits that every word of a pattern starts with, which may be none. */
function startOf({ from, before }: WordPattern): string {
  if (!from || !before) return '';
  let shared = 0;
  while (shared < from.length && from[shared] === before[shared]) shared++;
  return /^[a-z\d]*/.exec(latin1Text(from, 0, shared))![0];
}

/** What is looked for in one attribute. */
interface Sought {
  readonly attribute: Attribute;
  readonly phrases: readonly Phrase[];
  /** For each phrase, how it starts. */
  readonly starts: readonly string[];
  /** Whether a value can also match as a whole. */
  readonly isPicked: boolean;
}

/** A quick test that spares most values being split into words. */
function mayHold(text: string, { starts }: Sought): boolean {
  if (starts.length === 0) return false;
  const lower = text.toLowerCase();
  for (const start of starts) if (lower.includes(start)) return true;
  return !PLAIN_ASCII.test(text) && (MAY_FOLD.test(text) || withWordsJoined(text) !== undefined);
}

function fits({ from, before, test, anyOf, word: only }: WordPattern, word: string): boolean {
  if (anyOf) return anyOf.some((form) => form.word === word);
  if (only !== undefined && only !== word) return false;
  const bytes = utf8Bytes(word);
  if ((from && compareBytes(bytes, from) < 0) || (before && compareBytes(bytes, before) >= 0)) return false;
  return test?.(word) ?? true;
}

function phraseStretches(text: string, { attribute, phrases, starts }: Sought): Stretch[] {
  // As in the index, a number is one word.
  const readings = readingsOf(text, typeof typedValue(attribute, text) === 'string' ? attribute.separators : '');
  const found: Stretch[] = [];
  for (const spans of readings) {
    for (let at = 0; at < spans.length; at++) {
      const { word, start } = spans[at]!;
      for (let phrase = 0; phrase < phrases.length; phrase++) {
        const { words } = phrases[phrase]!;
        const last = word.startsWith(starts[phrase]!) && spans[at + words.length - 1];
        if (last && words.every((pattern, step) => fits(pattern, spans[at + step]!.word)))
          found.push([start, last.end]);
      }
    }
  }
  const stretches: Stretch[] = [];
  for (const stretch of readings.length > 1 ? found.sort((a, b) => a[0] - b[0]) : found) {
    const previous = stretches.at(-1);
    if (previous && previous[1] >= stretch[0]) previous[1] = Math.max(previous[1], stretch[1]);
    else stretches.push(stretch);
  }
  return stretches.slice(0, MOST_IN_A_VALUE);
}

/** Finds what a query's words, values and ranges matched in its hits. Terms under `not` match nothing. */
export class Highlighter {
  readonly #terms: ValueTerm[];
  readonly #sought: Sought[];
  readonly #picked = new Map<Segment, Set<number>>();

  constructor(
    private readonly snapshot: Snapshot,
    plan: Plan,
  ) {
    this.#terms = positiveTerms(plan).filter((term) => term.kind === 'values');
    const soughtIn = new Map<number, { phrases: Phrase[]; starts: string[]; isPicked: boolean }>();
    for (const { attributes, phrases, pickers } of this.#terms) {
      for (const { index } of attributes) {
        if (!soughtIn.has(index)) soughtIn.set(index, { phrases: [], starts: [], isPicked: false });
        soughtIn.get(index)!.isPicked ||= pickers.length > 0;
      }
      for (const phrase of phrases) {
        const start = phrase.words[0] ? startOf(phrase.words[0]) : '';
        for (const { index } of phrase.attributes) {
          soughtIn.get(index)?.phrases.push(phrase);
          soughtIn.get(index)?.starts.push(start);
        }
      }
    }
    this.#sought = snapshot.schema.all
      .filter(({ index }) => soughtIn.has(index))
      .map((attribute) => ({ attribute, ...soughtIn.get(attribute.index)! }));
  }

  /** In the order of the Schema and of the text. They do not overlap. */
  of(slot: number, values: TextValues): Highlight[] {
    const highlights: Highlight[] = [];
    for (const sought of this.#sought) {
      const { attribute } = sought;
      const wholes = sought.isPicked ? this.#pickedTexts(slot, attribute) : undefined;
      const texts = valuesAt(values, attribute);
      for (let position = 0; position < texts.length; position++) {
        const text = texts[position]!;
        const isWhole = wholes?.includes(text);
        if (!isWhole && !mayHold(text, sought)) continue;
        const stretches: Stretch[] = isWhole ? [[0, text.length]] : phraseStretches(text, sought);
        for (const [start, end] of stretches) highlights.push({ attribute: attribute.path, position, start, end });
      }
    }
    return highlights;
  }

  /** The values of a record that match as a whole. Only the index knows, since pickers work on its tables. */
  #pickedTexts(slot: number, attribute: Attribute): string[] {
    const segment = segmentAt(this.snapshot.segments, slot);
    let picked = this.#picked.get(segment);
    if (!picked) {
      picked = new Set(this.#terms.flatMap(({ pickers }) => pickers.flatMap((pick) => Array.from(pick(segment)))));
      this.#picked.set(segment, picked);
    }
    const column = segment.column(attribute);
    return valuesOfRecord(column, slot - segment.firstSlot).flatMap((value) =>
      picked.has(column.firstValue + value) ? column.text(value) : [],
    );
  }
}
