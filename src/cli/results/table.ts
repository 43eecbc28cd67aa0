import { onOneLine } from '../../base/control-characters.js';
import { cutToWidth, textWidth } from '../../base/text-width.js';
import { print, printStyledLine } from '../terminal/output.js';
import { columnsOf } from '../terminal/streams.js';
import { fitColumns, GUTTER } from './table-layout.js';
import { TablePage } from './table-page.js';

export interface TableColumn {
  readonly heading: string;
  /** Aligned to the right, and never cut. */
  readonly numeric: boolean;
  /** Not asked for by name: left out when it is empty, and rather than squeezed. */
  readonly optional?: boolean;
}

type Row = readonly string[];

/** A long table is laid out this many rows at a time, so that it starts at once and is never held whole. */
const PAGE_ROWS = 1000;
/** In a file nothing is cut, so one long value must not pad out all the other rows. */
const MOST_PADDING = 60;

/** Prints a table that fits the terminal, if there is one. Gives the headings for which there was no room. */
export async function printTable(
  columns: readonly TableColumn[],
  rows: AsyncIterable<Row> | Iterable<Row>,
): Promise<string[]> {
  const omitted = new Set<string>();
  const page = new TablePage(columns.length);
  let pages = 0;
  const finishPage = () => {
    if (pages++ > 0) printStyledLine('');
    for (const { heading } of printPage(columns, page)) omitted.add(heading);
    page.clear();
  };
  for await (const row of rows) {
    page.add(row);
    if (page.rowCount === PAGE_ROWS) finishPage();
  }
  if (page.rowCount > 0) finishPage();
  return [...omitted];
}

function printPage(columns: readonly TableColumn[], page: TablePage): TableColumn[] {
  const terminal = columnsOf('stdout');
  const headings = columns.map(({ heading }) => onOneLine(heading));
  const used = [...columns.keys()].filter((at) => !columns[at]!.optional || page.isFilled[at]);
  const needs = used.map((at) => ({
    heading: textWidth(headings[at]!),
    content: page.widest[at]!,
    numeric: columns[at]!.numeric,
  }));
  const widths = terminal
    ? fitColumns(needs, terminal, columns.at(-1)?.optional ? 18 : 6)
    : needs.map(({ heading, content }) => Math.max(heading, Math.min(content, MOST_PADDING)));
  const placed = widths.map((width, place) => ({ column: used[place]!, width, alignsRight: needs[place]!.numeric }));

  const line = (cellAt: (column: number) => string) =>
    placed
      .map(({ column, width, alignsRight }) => {
        const cell = terminal ? cutToWidth(cellAt(column), width) : cellAt(column);
        const padding = ' '.repeat(Math.max(0, width - textWidth(cell)));
        return alignsRight ? padding + cell : cell + padding;
      })
      .join(GUTTER)
      .trimEnd();
  const styled = terminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const head = line((column) => headings[column]!);
  printStyledLine(styled ? `\x1b[1m${head}\x1b[0m` : head);
  if (!terminal) print(page.lines(placed, GUTTER.length));
  else for (let row = 0; row < page.rowCount; row++) printStyledLine(line((column) => page.cell(row, column)));
  return used.slice(widths.length).map((at) => columns[at]!);
}
