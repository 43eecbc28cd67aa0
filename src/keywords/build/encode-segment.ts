import { NumberList } from '../../base/number-list.js';
import { decodeText } from '../../records/encoding.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { intervalOf, typeProblem } from '../../schema/values.js';
import type { NumberArray } from '../../store/table-file.js';
import { type ColumnPlace, FAULTY, orderedType, type SegmentMeta } from '../layout.js';
import type { CollectedColumn, Collector } from './collector.js';
import { denseSets } from './dense-sets.js';
import { byteMeanings, WordCollector } from './word-collector.js';

/** The same numbers in the smallest array that holds them, which is how the postings are compressed. */
function narrowed(values: Uint32Array): NumberArray {
  let bits = 0;
  for (let i = 0; i < values.length && bits >>> 16 === 0; i++) bits |= values[i]!;
  return bits >>> 8 === 0 ? new Uint8Array(values) : bits >>> 16 === 0 ? new Uint16Array(values) : values;
}

/** Appends the records of each distinct value, found by a counting sort of the occurrences. */
function addPostings(column: CollectedColumn, postingStart: NumberList, postings: Uint32Array): void {
  const values = column.values.toArray();
  const records = column.records.values;
  const next = new Uint32Array(column.distinct.count);
  for (let i = 0; i < values.length; i++) next[values[i]!]!++;
  for (let value = 0; value < next.length; value++) {
    const start = postingStart.values[postingStart.length - 1]!;
    postingStart.push(start + next[value]!);
    next[value] = start;
  }
  for (let i = 0; i < values.length; i++) postings[next[values[i]!]!++] = records[i]!;
}

/** Reads each distinct value once for its words and its interval, and tells which are mistyped. */
class ValueReader {
  readonly words = new WordCollector();
  readonly intervals: number[] = [];
  readonly #meanings = new Map<string | undefined, Uint8Array>();

  constructor(private readonly schema: Schema) {}

  read(attribute: Attribute, { distinct }: CollectedColumn): Uint8Array {
    const mistyped = new Uint8Array(distinct.count);
    const type = orderedType(attribute);
    const starts = distinct.starts.values;
    for (let value = 0; value < distinct.count; value++) {
      let { separators } = attribute;
      if (attribute.type !== 'string' && attribute.type !== 'image') {
        const text = decodeText(distinct.text, starts[value], starts[value + 1]);
        const interval = type && intervalOf(this.schema, type, text);
        if (type) this.intervals.push(interval?.low ?? Number.NaN, interval?.high ?? Number.NaN);
        if (!interval && typeProblem(this.schema, attribute, text)) mistyped[value] = 1;
        // A number is one word: 5 must not find 12.5, nor 450 find -450.
        if (interval && type !== 'date') separators = '';
      }
      if (!attribute.excluded) {
        this.words.addWords(
          distinct.text,
          starts[value]!,
          starts[value + 1]!,
          this.#meaningsOf(separators),
          separators,
        );
      }
      this.words.endValue();
    }
    return mistyped;
  }

  #meaningsOf(separators: string | undefined): Uint8Array {
    if (!this.#meanings.has(separators)) this.#meanings.set(separators, byteMeanings(separators));
    return this.#meanings.get(separators)!;
  }
}

/** Credits each record with the words of its values, and flags it if one of them is mistyped. */
function tallyRecords(
  column: CollectedColumn,
  tokens: Uint32Array,
  mistyped: Uint8Array,
  words: Uint32Array,
  flags: Uint32Array,
) {
  const values = column.values.toArray();
  const records = column.records.values;
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    words[records[i]!]! += tokens[value + 1]! - tokens[value]! - 1;
    if (mistyped[value]) flags[records[i]!]! |= FAULTY;
  }
}

export function encodeSegment(collector: Collector): { meta: SegmentMeta; arrays: Record<string, NumberArray> } {
  const { schema, size } = collector;
  const occurrences = collector.columns.reduce((sum, column) => sum + column.values.length, 0);
  const occurrenceRecord = new Uint32Array(occurrences);
  const occurrenceValue = new Uint32Array(occurrences);
  const postings = new Uint32Array(occurrences);
  const recordWords = new Uint32Array(size);
  const [owners, valueStart, postingStart] = [new NumberList(), new NumberList(), new NumberList()];
  const texts: Buffer[] = [];
  const reader = new ValueReader(schema);
  valueStart.push(0);
  postingStart.push(0);

  const columns = schema.all.map((attribute): ColumnPlace => {
    const column = collector.columns[attribute.index]!;
    const { distinct } = column;
    const firstValue = valueStart.length - 1;
    const place = {
      firstValue,
      valueCount: distinct.count,
      firstOccurrence: postingStart.values[firstValue]!,
      occurrenceCount: Math.max(column.values.length, column.owners.length),
      firstInterval: reader.intervals.length,
      firstOwner: owners.length,
    };
    owners.append(column.owners.toArray());
    occurrenceRecord.set(column.records.toArray(), place.firstOccurrence);
    occurrenceValue.set(column.values.toArray(), place.firstOccurrence);
    addPostings(column, postingStart, postings);
    const textStart = valueStart.values[firstValue]!;
    for (let value = 1; value <= distinct.count; value++) valueStart.push(textStart + distinct.starts.values[value]!);
    texts.push(distinct.text.subarray(0, distinct.starts.values[distinct.count]));
    const mistyped = reader.read(attribute, column);
    tallyRecords(
      column,
      reader.words.valueTokens.values.subarray(firstValue),
      mistyped,
      recordWords,
      collector.flags.values,
    );
    return place;
  });

  const { signposts, wordText, ...wordNumbers } = reader.words.finish();
  const { dense, denseBits } = denseSets(size, { postingStart: postingStart.toArray(), postings, ...wordNumbers });
  const numbers: Record<string, Uint32Array> = {
    recordStart: collector.starts.toArray(),
    recordLength: collector.lengths.toArray(),
    recordNumber: collector.numbers.toArray(),
    recordFlags: collector.flags.toArray(),
    recordWords,
    valueStart: valueStart.toArray(),
    valueToken: reader.words.valueTokens.toArray(),
    postingStart: postingStart.toArray(),
    postings,
    occurrenceRecord,
    occurrenceValue,
    owners: owners.toArray(),
    ...wordNumbers,
  };
  const arrays = {
    ...Object.fromEntries(Object.entries(numbers).map(([name, values]) => [name, narrowed(values)])),
    valueText: Buffer.concat(texts),
    wordText,
    denseBits,
    intervals: new Float64Array(reader.intervals),
  };
  return { meta: { size, columns, dense, signposts }, arrays };
}
