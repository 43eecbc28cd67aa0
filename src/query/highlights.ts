import { compareBytes, utf8Bytes } from '../base/bytes.js';
import { firstWhere } from '../base/number-list.js';
import type { WordPattern } from '../keywords/dictionary.js';
import type { Segment } from '../keywords/segment.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { type TextValues, valuesAt } from '../records/values.js';
import type { Attribute } from '../schema/schema.js';
import { typedValue } from '../schema/values.js';
import { readingsOf } from '../schema/words.js';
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

/** A quick test that spares most values being split into words. */
function mayHold(text: string, { words: [first] }: Phrase): boolean {
  const word = first?.word;
  return !word || word.includes(' ') || !PLAIN_ASCII.test(text) || text.toLowerCase().includes(word);
}

function fits({ from, before, test, anyOf }: WordPattern, word: string): boolean {
  if (anyOf) return anyOf.some((form) => form.word === word);
  const bytes = utf8Bytes(word);
  if ((from && compareBytes(bytes, from) < 0) || (before && compareBytes(bytes, before) >= 0)) return false;
  return test?.(word) ?? true;
}

function phraseStretches(attribute: Attribute, text: string, phrases: readonly Phrase[]): Stretch[] {
  if (!phrases.some((phrase) => mayHold(text, phrase))) return [];
  // As in the index, a number is one word.
  const readings = readingsOf(text, typeof typedValue(attribute, text) === 'string' ? attribute.separators : '');
  const places = readings.flatMap((spans) => spans.map(({ start }, at) => ({ spans, at, start })));
  const stretches: Stretch[] = [];
  for (const { spans, at } of places.sort((a, b) => a.start - b.start)) {
    if (stretches.length >= MOST_IN_A_VALUE) break;
    for (const { words } of phrases) {
      const last = spans[at + words.length - 1];
      if (!last || !words.every((pattern, step) => fits(pattern, spans[at + step]!.word))) continue;
      const previous = stretches.at(-1);
      if (previous && previous[1] >= spans[at]!.start) previous[1] = Math.max(previous[1], last.end);
      else stretches.push([spans[at]!.start, last.end]);
    }
  }
  return stretches;
}

/** Finds what a query's words, values and ranges matched in its hits. Terms under `not` match nothing. */
export class Highlighter {
  readonly #terms: ValueTerm[];
  readonly #picked = new Map<Segment, Set<number>>();

  constructor(
    private readonly snapshot: Snapshot,
    plan: Plan,
  ) {
    this.#terms = positiveTerms(plan).filter((term) => term.kind === 'values');
  }

  /** In the order of the Schema and of the text. They do not overlap. */
  of(slot: number, values: TextValues): Highlight[] {
    return this.snapshot.schema.all.flatMap((attribute) => {
      const isMeant = ({ attributes }: Pick<Phrase, 'attributes'>) =>
        attributes.some(({ index }) => index === attribute.index);
      const terms = this.#terms.filter(isMeant);
      if (terms.length === 0) return [];
      const phrases = terms.flatMap((term) => term.phrases).filter(isMeant);
      const wholes = terms.some(({ pickers }) => pickers.length > 0) ? this.#pickedTexts(slot, attribute) : [];
      return valuesAt(values, attribute).flatMap((text, position) => {
        const stretches: Stretch[] = wholes.includes(text)
          ? [[0, text.length]]
          : phraseStretches(attribute, text, phrases);
        return stretches.map(([start, end]) => ({ attribute: attribute.path, position, start, end }));
      });
    });
  }

  /** The values of a record that match as a whole. Only the index knows, since pickers work on its tables. */
  #pickedTexts(slot: number, attribute: Attribute): string[] {
    const segment = this.snapshot.segments.findLast(({ firstSlot }) => firstSlot <= slot)!;
    let picked = this.#picked.get(segment);
    if (!picked) {
      picked = new Set(this.#terms.flatMap(({ pickers }) => pickers.flatMap((pick) => Array.from(pick(segment)))));
      this.#picked.set(segment, picked);
    }
    const column = segment.column(attribute);
    const [records, values, record] = [column.records(), column.values(), slot - segment.firstSlot];
    const texts: string[] = [];
    for (let at = firstWhere(0, records.length, (at) => records[at]! >= record); records[at] === record; at++) {
      if (picked.has(column.firstValue + values[at]!)) texts.push(column.text(values[at]!));
    }
    return texts;
  }
}
