/** Past this many comparisons, what lies between the equal ends of the lists is paired by position. */
const MOST_COMPARISONS = 250_000;

/**
 * Lines up two lists, as a diff does: equal items are paired first, then the others between them by
 * position. An item that is left over is paired with undefined.
 */
export function align<Old, New>(
  olds: readonly Old[],
  news: readonly New[],
  isEqual: (old: Old, fresh: New) => boolean,
): [Old | undefined, New | undefined][] {
  const width = news.length + 1;
  const thorough = olds.length * news.length <= MOST_COMPARISONS;
  if (!thorough) {
    const shorter = Math.min(olds.length, news.length);
    let [head, tail] = [0, 0];
    while (head < shorter && isEqual(olds[head]!, news[head]!)) head++;
    while (head + tail < shorter && isEqual(olds.at(-1 - tail)!, news.at(-1 - tail)!)) tail++;
    const [oldEnd, newEnd] = [olds.length - tail, news.length - tail];
    if (head + tail > 0) {
      return [
        ...olds.slice(0, head).map((old, at): [Old, New] => [old, news[at]!]),
        ...align(olds.slice(head, oldEnd), news.slice(head, newEnd), isEqual),
        ...olds.slice(oldEnd).map((old, at): [Old, New] => [old, news[newEnd + at]!]),
      ];
    }
  }
  // How many of the items from each pair of places on can be matched.
  const matches = new Uint32Array(thorough ? (olds.length + 1) * width : 0);
  for (let i = olds.length - 1; thorough && i >= 0; i--) {
    for (let j = news.length - 1; j >= 0; j--) {
      const at = i * width + j;
      matches[at] = isEqual(olds[i]!, news[j]!)
        ? matches[at + width + 1]! + 1
        : Math.max(matches[at + width]!, matches[at + 1]!);
    }
  }
  const pairs: [Old | undefined, New | undefined][] = [];
  for (let i = 0, j = 0; i < olds.length || j < news.length; ) {
    const at = i * width + j;
    const both = i < olds.length && j < news.length;
    if (both && (!thorough || isEqual(olds[i]!, news[j]!) || matches[at + width + 1] === matches[at]))
      pairs.push([olds[i++], news[j++]]);
    else if (both ? matches[at + width] === matches[at] : i < olds.length) pairs.push([olds[i++], undefined]);
    else pairs.push([undefined, news[j++]]);
  }
  return pairs;
}
