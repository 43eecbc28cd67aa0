import type { Collector } from './collector.js';

/** Bytes for each of the things that a segment has, while it is built: `bench/memory-limit.js` tries them. */
const COST = { entry: 60, occurrence: 34, owner: 16, value: 90, interval: 48, token: 20, word: 110, text: 4 };

/** The most memory that finishing this segment will have taken, in bytes. */
export function footprint({ size, columns, reader }: Collector): number {
  const words = reader.words.distinct;
  let bytes = size * COST.entry + words.count * COST.word + words.bytes * COST.text;
  for (const { values, owners, distinct, intervals, further, tokens } of columns) {
    bytes += values.length * COST.occurrence + owners.length * COST.owner + tokens.length * COST.token;
    bytes +=
      distinct.count * COST.value +
      distinct.bytes * COST.text +
      ((intervals.length + further.length) / 2) * COST.interval;
  }
  return bytes;
}
