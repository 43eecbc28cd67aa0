import { decodeText } from '../../records/encoding.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { intervalOf, typeProblem } from '../../schema/values.js';
import { orderedType } from '../layout.js';
import type { CollectedColumn } from './collected-column.js';
import type { Kernel } from './kernel/kernel.js';
import { WordCollector } from './word-collector.js';

/** Reads each distinct value once for its words and its interval, and tells which are mistyped. */
export class ValueReader {
  readonly words: WordCollector;

  constructor(
    private readonly schema: Schema,
    kernel: Kernel,
  ) {
    this.words = new WordCollector(kernel);
  }

  /** Reads the values that the column has gained since the last call. */
  catchUp(attribute: Attribute, column: CollectedColumn): void {
    const { count } = column.distinct;
    const isTyped = orderedType(attribute) !== undefined || attribute.type === 'region';
    while (column.read < count) {
      const isNumber = isTyped && this.#readTyped(attribute, column, column.read);
      const until = isTyped ? column.read + 1 : count;
      if (attribute.excluded) this.words.skip(column, until);
      // A number is one word: 5 must not find 12.5, nor 450 find -450.
      else this.words.split(column, until, isNumber ? '' : attribute.separators);
      column.read = until;
    }
  }

  /** Gives whether it is a number. */
  #readTyped(attribute: Attribute, column: CollectedColumn, value: number): boolean {
    const type = orderedType(attribute);
    const text = decodeText(column.distinct.entry(value));
    const interval = type && intervalOf(this.schema, type, text);
    const first = interval?.several?.[0] ?? interval;
    if (type) column.intervals.push(first?.low ?? Number.NaN, first?.high ?? Number.NaN);
    for (const { low, high } of interval?.several?.slice(1) ?? []) column.further.push(value, low, high);
    if (!interval && typeProblem(this.schema, attribute, text)) column.mistyped.push(value);
    return Boolean(interval) && type !== 'date';
  }
}
