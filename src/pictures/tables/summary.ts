/*
 * A summary stands for a long vector in a few bytes, and tells how far apart two vectors are at least. Each of its bytes
 * is the sum of a group of the vector's, some of them negated. Two sums differ by no more than their parts do together,
 * whatever the groups. They differ by nearly that much if the parts rise and fall together, so such groups are sought.
 */

export const SUMMARY_BYTES = 32;
/** The rows from which the groups are chosen. More give hardly better ones. */
const SAMPLE_ROWS = 512;
/** A summary's byte spans this many standard deviations of the sum that varies most. */
const SPAN = 3;

/** How the rows of one chunk are summarized. */
export interface Grouping {
  /** For each byte of a row, its group's number from 1: negative if the byte is subtracted. */
  readonly groups: readonly number[];
  /** For each group, the sum that is written as 0. */
  readonly origins: readonly number[];
  /** How much of a sum makes one in its byte. */
  readonly step: number;
}

export function summarize({ groups, origins, step }: Grouping, rows: Uint8Array): Uint8Array {
  const width = groups.length;
  // What is added and what is subtracted are summed apart, on either side of the middle.
  const sums = new Int32Array(2 * SUMMARY_BYTES + 1);
  // Clamping can only bring two sums nearer to each other.
  const summaries = new Uint8ClampedArray((rows.length / width) * SUMMARY_BYTES);
  for (let from = 0, to = 0; from < rows.length; from += width) {
    sums.fill(0);
    for (let at = 0; at < width; at++) sums[SUMMARY_BYTES + groups[at]!]! += rows[from + at]!;
    for (let group = 1; group <= SUMMARY_BYTES; group++) {
      const sum = sums[SUMMARY_BYTES + group]! - sums[SUMMARY_BYTES - group]!;
      summaries[to++] = Math.floor((sum - origins[group - 1]!) / step);
    }
  }
  return new Uint8Array(summaries.buffer);
}

/** Starts with a group for each byte, and keeps joining the two whose sum hides the least of how they vary. */
export function chooseGrouping(rows: Uint8Array, width: number): Grouping {
  const { means, covariances } = momentsOf(rows, width);
  const deviation = (group: number) => Math.sqrt(Math.max(0, covariances[group]![group]!));
  const left = Array.from(means.keys());
  let groups = left.map((at) => at + 1);
  while (left.length > SUMMARY_BYTES) {
    const [kept, joined] = closestPair(left, covariances, Float64Array.from(means.keys(), deviation));
    const sign = covariances[kept]![joined]! < 0 ? -1 : 1;
    for (const other of left) covariances[kept]![other]! += sign * covariances[joined]![other]!;
    for (const other of left) covariances[other]![kept]! += sign * covariances[other]![joined]!;
    means[kept]! += sign * means[joined]!;
    groups = groups.map((group) => (Math.abs(group) === joined + 1 ? sign * Math.sign(group) * (kept + 1) : group));
    left.splice(left.indexOf(joined), 1);
  }
  const step = Math.max(1, Math.round((SPAN * Math.max(...left.map(deviation))) / 256));
  return {
    groups: groups.map((group) => Math.sign(group) * (left.indexOf(Math.abs(group) - 1) + 1)),
    origins: left.map((group) => Math.round(means[group]!) - 128 * step),
    step,
  };
}

function closestPair(groups: number[], covariances: Float64Array[], deviations: Float64Array): [number, number] {
  let [least, pair] = [Infinity, [0, 0] as [number, number]];
  for (let at = 1; at < groups.length; at++) {
    const first = groups[at]!;
    const [a, shared] = [deviations[first]!, covariances[first]!];
    for (let before = 0; before < at; before++) {
      const second = groups[before]!;
      const b = deviations[second]!;
      const hidden = a + b - Math.sqrt(a * a + b * b + 2 * Math.abs(shared[second]!));
      if (hidden < least) [least, pair] = [hidden, [second, first]];
    }
  }
  return pair;
}

/** Of the bytes of rows that are spread evenly over all. */
function momentsOf(rows: Uint8Array, width: number) {
  const stride = rows.length / width / SAMPLE_ROWS;
  const columns = Array.from({ length: width }, (_, at) =>
    new Float64Array(SAMPLE_ROWS).map((_, row) => rows[Math.floor(row * stride) * width + at]!),
  );
  const means = columns.map((column) => column.reduce((sum, byte) => sum + byte) / SAMPLE_ROWS);
  const covariances = columns.map(() => new Float64Array(width));
  for (const [a, first] of columns.entries()) {
    for (let b = 0; b <= a; b++) {
      const covariance = dot(first, columns[b]!) / SAMPLE_ROWS - means[a]! * means[b]!;
      covariances[a]![b] = covariance;
      covariances[b]![a] = covariance;
    }
  }
  return { means, covariances };
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at]! * b[at]!;
  return sum;
}
