const SHORT_YEAR = /^(\d\d?([-/.])\d\d?\2|\d\d?([- ])[a-z]{3,9}\3)(\d\d)(?= |$)/i;

/** The date with its year in full, taking a two-digit one to be `from` or one of the 99 years after it. */
export function withFullYear(text: string, from: number | undefined): string {
  if (from === undefined) return text;
  return text.replace(SHORT_YEAR, (_, start, _a, _b, year) => `${start}${from + ((+year + 100 - (from % 100)) % 100)}`);
}

export function hasShortYear(text: string): boolean {
  return SHORT_YEAR.test(text);
}
