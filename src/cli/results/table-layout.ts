export const GUTTER = '  ';

export interface ColumnNeed {
  readonly heading: number;
  /** The width of its widest cell. */
  readonly content: number;
  /** A number is shown whole or not at all. */
  readonly numeric: boolean;
}

/**
 * The width of each column that fits, from the left. A column is left out rather than made narrower than
 * `narrowest`; the room that remains goes first to the columns that are narrowest.
 */
export function fitColumns(needs: readonly ColumnNeed[], available: number, narrowest: number): number[] {
  const full = needs.map(({ heading, content }) => Math.max(heading, content));
  const widths: number[] = [];
  let spare = available + GUTTER.length;
  for (const [at, { content, numeric }] of needs.entries()) {
    const least = Math.max(numeric ? content : 0, Math.min(full[at]!, narrowest));
    if (least + GUTTER.length > spare && at > 0) break;
    widths.push(least);
    spare -= least + GUTTER.length;
  }
  for (; spare > 0; spare--) {
    const cut = [...widths.keys()].filter((at) => widths[at]! < full[at]!);
    if (cut.length === 0) break;
    widths[cut.reduce((a, b) => (widths[b]! < widths[a]! ? b : a))]!++;
  }
  return widths;
}
