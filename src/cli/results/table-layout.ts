export const GUTTER = '  ';

export interface ColumnNeed {
  readonly heading: number;
  /** The width of its widest cell. */
  readonly content: number;
  /** A number is shown whole or not at all. */
  readonly numeric: boolean;
}

/** A heading is cut sooner than what stands under it. */
const NARROWEST_HEADING = 10;

/** The width of each column that fits, from the left. A column is left out rather than cut below `narrowest`. */
export function fitColumns(needs: readonly ColumnNeed[], available: number, narrowest: number): number[] {
  const widths: number[] = [];
  let spare = available + GUTTER.length;
  for (const { heading, content, numeric } of needs) {
    const least = Math.max(
      numeric ? content : Math.min(content, narrowest),
      Math.min(heading, NARROWEST_HEADING, narrowest),
    );
    if (least + GUTTER.length > spare && widths.length > 0) break;
    widths.push(least);
    spare -= least + GUTTER.length;
  }
  // The room that remains goes to values before headings, and to the narrowest column first.
  for (const part of ['content', 'heading'] as const) {
    for (; spare > 0; spare--) {
      const cut = [...widths.keys()].filter((at) => widths[at]! < needs[at]![part]);
      if (cut.length === 0) break;
      widths[cut.reduce((a, b) => (widths[b]! < widths[a]! ? b : a))]!++;
    }
  }
  return widths;
}
