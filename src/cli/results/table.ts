import { onOneLine } from '../../base/control-characters.js';
import { cutToWidth, textWidth } from '../../base/text-width.js';
import { printStyledLine } from '../terminal/output.js';
import { columnsOf } from '../terminal/streams.js';
import { fitColumns, GUTTER } from './table-layout.js';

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
  let page: Row[] = [];
  let pages = 0;
  const finishPage = () => {
    if (pages++ > 0) printStyledLine('');
    for (const { heading } of printPage(columns, page)) omitted.add(heading);
    page = [];
  };
  for await (const row of rows) if (page.push(row.map(onOneLine)) === PAGE_ROWS) finishPage();
  if (page.length > 0) finishPage();
  return [...omitted];
}

function printPage(columns: readonly TableColumn[], rows: readonly Row[]): TableColumn[] {
  const terminal = columnsOf('stdout');
  const headings = columns.map(({ heading }) => onOneLine(heading));
  const used = [...columns.keys()].filter((at) => !columns[at]!.optional || rows.some((row) => row[at] !== ''));
  const cellWidths = used.map((at) => rows.map((row) => textWidth(row[at]!)));
  const needs = used.map((at, place) => ({
    heading: textWidth(headings[at]!),
    content: Math.max(...cellWidths[place]!),
    numeric: columns[at]!.numeric,
  }));
  const widths = terminal
    ? fitColumns(needs, terminal, columns.at(-1)?.optional ? 18 : 6)
    : needs.map(({ heading, content }) => Math.max(heading, Math.min(content, MOST_PADDING)));

  const line = (row: Row, number?: number) =>
    widths
      .map((width, place) => {
        const at = used[place]!;
        const cell = terminal ? cutToWidth(row[at]!, width) : row[at]!;
        const taken = terminal || number === undefined ? textWidth(cell) : cellWidths[place]![number]!;
        const padding = ' '.repeat(Math.max(0, width - taken));
        return columns[at]!.numeric ? padding + cell : cell + padding;
      })
      .join(GUTTER)
      .trimEnd();
  const styled = terminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  printStyledLine(styled ? `\x1b[1m${line(headings)}\x1b[0m` : line(headings));
  for (const [number, row] of rows.entries()) printStyledLine(line(row, number));
  return used.slice(widths.length).map((at) => columns[at]!);
}
