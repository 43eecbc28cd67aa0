/** A row of a table, its cells trimmed. */
export interface Row {
  readonly cells: string[];
  readonly line: number;
  /** In a sheet: the columns whose value it does not have, such as a formula's that was never worked out. */
  unknown?: readonly number[];
  /** In a sheet: where its cells lead. */
  links?: readonly (readonly [column: number, target: string])[];
  /** In a sheet: one of its cells is merged with the cell below. */
  reachesDown?: boolean;
}

/** How many rows are looked at to find the headings. */
export const SAMPLE_ROWS = 100;
const MOST_ROWS_ABOVE = 30;

const UNIT =
  /^[([]?(?:in )?(?:\p{Sc}|%|-|°[CF]?|[mck]?m[23²³]?|[mk]?g|m?l|in\.?|inch(?:es)?|ft|lbs?|oz|m?s|min|h|px|dpi|[kmg]b|pcs|years?|days?|eur|usd|gbp|chf|[ymd]{2,4}(?:[-/.][ymd]{2,4})*)[)\]]?$/iu;

export function filledCells({ cells }: Row): string[] {
  return cells.filter((cell) => cell !== '');
}

export function isBlank({ cells }: Row): boolean {
  return cells.every((cell) => cell === '');
}

/** A number or a date in figures. */
export function isFigure(cell: string): boolean {
  return /^[-+\p{Sc}]?\d[\d\s.,:/eET+-]*$/u.test(cell);
}

/** The same for `A12` and `A7`, and for `2021/11/30` and `2022/9/16`. */
export function shapeOf(cell: string): string {
  return cell.trim().replace(/\d+/g, '0');
}

function isWordy(row: Row): boolean {
  return !row.cells.some(isFigure);
}

/** The columns that hold only figures in these rows. */
function figureColumns(rows: readonly Row[]): number[] {
  const width = Math.max(0, ...rows.map(({ cells }) => cells.length));
  return Array.from({ length: width }, (_, column) => column).filter((column) => {
    const cells = rows.flatMap((row) => row.cells[column] || []);
    return cells.length > 0 && cells.every(isFigure);
  });
}

/** Words over columns of figures: the surest sign of headings. */
function standsOut(row: Row, below: readonly Row[]): boolean {
  return isWordy(row) && figureColumns(below).some((column) => row.cells[column]);
}

/** Whether the rows above `candidate` are a title, export details or names of column groups. */
function isHeaderAfter(above: readonly Row[], candidate: Row, below: readonly Row[]): boolean {
  const width = filledCells(candidate).length;
  const others = above.filter((row) => !isComment(row, candidate));
  if (others.length === 0) return !candidate.cells[0]!.startsWith('#');
  const widest = Math.max(...others.map((row) => filledCells(row).length));
  // In a single column, one value with commas in it is no header.
  const isTable = below.filter(({ cells }) => cells.length > 1).length * 2 >= below.length;
  if (widest >= width || !isTable) return false;
  const isApart = candidate.line > above.at(-1)!.line + 1;
  const isNarrow = widest * 2 <= width;
  if (isApart && widest === 1) return true;
  if (!isWordy(candidate)) return false;
  if (isApart && (isNarrow || widest === 2)) return true;
  const hasGap = figureColumns(below).some((column) => !above.at(-1)!.cells[column]);
  if ((isNarrow || hasGap) && standsOut(candidate, below)) return true;
  const isAsLong = ({ cells }: Row) => cells.length === candidate.cells.length;
  return (
    width > 2 && below.length > 0 && (widest === 1 || (isNarrow && below.every(isAsLong) && !others.some(isAsLong)))
  );
}

/** Headings such as `#` and `# of prints` start with the mark too. */
function isComment(row: Row, header: Row): boolean {
  if (!/^#./.test(row.cells[0]!)) return false;
  const isOutOfLine = row.cells.length !== header.cells.length && isWordy(header) && filledCells(header).length > 1;
  return filledCells(row).length === 1 ? header.cells.length > 1 : row.cells[0]!.includes(':') || isOutOfLine;
}

/** Headings are merged with more headings, and never with a record. A title, which stands alone, may be merged with anything. */
function isMergedWith(upper: Row, lower: Row): boolean {
  return upper.reachesDown === true && lower.line === upper.line + 1 && filledCells(upper).length > 1;
}

/** Which of a table's first rows, none of them blank, holds the headings. */
export function findHeader(rows: readonly Row[]): number {
  let found = 0;
  for (let at = 1; at < Math.min(rows.length, MOST_ROWS_ABOVE); at++) {
    if (isHeaderAfter(rows.slice(0, at), rows[at]!, rows.slice(at + 1))) found = at;
  }
  while (found > 0 && isMergedWith(rows[found - 1]!, rows[found]!)) found--;
  return found;
}

/** Whether a row holds the lower halves of headings, as `,Height,Width` does under `Title,Size,`. */
export function isSubheader(header: Row, row: Row, below: readonly Row[]): boolean {
  if (isMergedWith(header, row)) return true;
  const fillsGap = row.cells.some((cell, column) => cell && !header.cells[column] && row.cells[column - 1]);
  const leavesGap = header.cells.some((cell, column) => cell && (row.cells[column] || cell) === cell);
  if (!fillsGap || !leavesGap) return false;
  // Where all is words, the sign is that nothing stands under the headings that have one column each.
  const single = header.cells.flatMap((cell, column) =>
    cell && (header.cells[column + 1] || !row.cells[column + 1]) ? column : [],
  );
  const isOnlyUnderGroups =
    single.every((column) => (row.cells[column] || header.cells[column]) === header.cells[column]) &&
    single.some((column) => below.length > 0 && below.every(({ cells }) => cells[column]));
  return standsOut(row, below) || (isOnlyUnderGroups && isWordy(row));
}

export function isUnitsRow(row: Row, below: readonly Row[]): boolean {
  const units = filledCells(row);
  return units.every((cell) => UNIT.test(cell)) && units.some((cell) => cell !== '-') && standsOut(row, below);
}

/** Whether headings look like the rows under them: figures over most columns of figures, or codes over such codes. */
export function looksLikeData(header: Row, below: readonly Row[]): boolean {
  let lead = 0;
  for (const [column, heading] of header.cells.entries()) {
    const cells = heading ? below.flatMap((row) => row.cells[column] || []) : [];
    const areMost = (test: (cell: string) => boolean) => cells.filter(test).length * 2 > cells.length;
    if (areMost(isFigure)) lead += isFigure(heading) ? 1 : -1;
    else if (/\d/.test(heading) && areMost((cell) => shapeOf(cell) === shapeOf(heading))) lead++;
  }
  return lead > 0;
}

/** Headings in two rows as one. A name in the upper row reaches over the empty cells to its right. */
export function joinedHeadings(upper: Row, lower: Row, needsUpper: (heading: string) => boolean): string[] {
  let group = '';
  return Array.from({ length: Math.max(upper.cells.length, lower.cells.length) }, (_, column) => {
    const own = lower.cells[column] ?? '';
    group = upper.cells[column] || (own && group);
    return needsUpper(own) && group !== own ? `${group} ${own}`.trim() : own;
  });
}
