import { decodeText } from '../../records/encoding.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { intervalOf, typeProblem } from '../../schema/values.js';
import { orderedType } from '../layout.js';
import type { CollectedColumn } from './collected-column.js';
import { byteMeanings, GAP, WordCollector } from './word-collector.js';

/** Reads each distinct value once for its words and its interval, and tells which are mistyped. */
export class ValueReader {
  readonly words = new WordCollector();
  readonly #meanings = new Map<string | undefined, Uint8Array>();

  constructor(private readonly schema: Schema) {}

  /** Reads the values that the column has gained since the last call. */
  catchUp(attribute: Attribute, column: CollectedColumn): void {
    const { distinct, tokens } = column;
    const type = orderedType(attribute);
    const starts = distinct.starts.values;
    for (let value = column.read; value < distinct.count; value++) {
      const start = starts[value]!;
      const end = starts[value + 1]!;
      let { separators } = attribute;
      if (type || attribute.type === 'region') {
        const text = decodeText(distinct.text, start, end);
        const interval = type && intervalOf(this.schema, type, text);
        const first = interval?.several?.[0] ?? interval;
        if (type) column.intervals.push(first?.low ?? Number.NaN, first?.high ?? Number.NaN);
        if (interval?.several)
          for (const { low, high } of interval.several.slice(1)) column.further.push(value, low, high);
        if (!interval && typeProblem(this.schema, attribute, text)) column.mistyped.push(value);
        // A number is one word: 5 must not find 12.5, nor 450 find -450.
        if (interval && type !== 'date') separators = '';
      }
      if (!attribute.excluded) {
        this.words.split(distinct.text, start, end, this.#meaningsOf(separators), separators, tokens);
      }
      tokens.push(GAP);
    }
    column.read = distinct.count;
  }

  #meaningsOf(separators: string | undefined): Uint8Array {
    if (!this.#meanings.has(separators)) this.#meanings.set(separators, byteMeanings(separators));
    return this.#meanings.get(separators)!;
  }
}
