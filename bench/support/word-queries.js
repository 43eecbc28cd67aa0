/**
 * Seeded queries in both languages. Words are drawn from the records, so each comes as often as it is used:
 * many of the queries name a word that half the collection has.
 */
export function wordQueries(records, count) {
  let state = 17;
  const pick = (items) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return items[Math.floor((state / 2 ** 32) * items.length)];
  };
  const drawn = (pattern) => {
    for (;;) {
      const found = pick(pick(records))[1].toLowerCase().match(pattern);
      if (found) return pick(found);
    }
  };
  const word = () => `"${drawn(/(?<![\p{L}\p{N}])[a-z]{3,}(?![\p{L}\p{N}])/gu)}"`;
  const shapes = [
    word,
    () => `${word()} AND ${word()}`,
    () => `${word()} OR ${word()}`,
    () => `${word()} NOT ${word()}`,
    () => `"${drawn(/(?<![\p{L}\p{N}])[a-z]+ [a-z]+(?![\p{L}\p{N}])/gu)}"`,
    () => `${drawn(/(?<![\p{L}\p{N}])[a-z]{4}/gu)}*`,
  ];
  return Array.from({ length: count }, (_, at) => shapes[at % shapes.length]());
}
