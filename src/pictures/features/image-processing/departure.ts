/** The byte for a measure that is as in the average photograph. */
const AS_USUAL = 128;

export interface Typical {
  /** A feature's measures of the average photograph. */
  readonly bytes: readonly number[];
  /** The sum of the differences from those that a photograph usually has. */
  readonly departure: number;
}

/**
 * Rewrites measures as the way in which they depart from the average photograph's, brought towards the usual amount:
 * wholly if `evenness` is 1, not at all if it is 0. Otherwise an ordinary picture is near to all others, and in an
 * unusual one, such as a plain design, a small mark moves the measures further than photographs lie apart.
 */
export function asDeparture(measures: Uint8Array, { bytes, departure }: Typical, evenness = 1): Uint8Array {
  let total = 0;
  for (let at = 0; at < bytes.length; at++) total += Math.abs(measures[at]! - bytes[at]!);
  const gain = (departure / (total || 1)) ** evenness;
  const vector = new Uint8ClampedArray(measures.length);
  for (let at = 0; at < bytes.length; at++) vector[at] = AS_USUAL + gain * (measures[at]! - bytes[at]!);
  return new Uint8Array(vector.buffer);
}
