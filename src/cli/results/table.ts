import { onOneLine } from '../../base/control-characters.js';
import { cutToWidth, isPlainAscii, textWidth } from '../../base/text-width.js';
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

/** A row as it is printed, with the terminal columns that each cell takes. */
interface MeasuredRow {
  readonly cells: Row;
  readonly widths: readonly number[];
}

/** A long table is laid out this many rows at a time, so that it starts at once and is never held whole. */
const PAGE_ROWS = 1000;
/** In a file nothing is cut, so one long value must not pad out all the other rows. */
const MOST_PADDING = 60;

const PADDINGS = Array.from({ length: MOST_PADDING + 1 }, (_, length) => ' '.repeat(length));

function measured(row: Row): MeasuredRow {
  const cells = [...row];
  const widths = row.map((text, at) => {
    if (isPlainAscii(text)) return text.length;
    cells[at] = onOneLine(text);
    return textWidth(cells[at]);
  });
  return { cells, widths };
}

/** Prints a table that fits the terminal, if there is one. Gives the headings for which there was no room. */
export async function printTable(
  columns: readonly TableColumn[],
  rows: AsyncIterable<Row> | Iterable<Row>,
): Promise<string[]> {
  const omitted = new Set<string>();
  let page: MeasuredRow[] = [];
  let pages = 0;
  const finishPage = () => {
    if (pages++ > 0) printStyledLine('');
    for (const { heading } of printPage(columns, page)) omitted.add(heading);
    page = [];
  };
  for await (const row of rows) if (page.push(measured(row)) === PAGE_ROWS) finishPage();
  if (page.length > 0) finishPage();
  return [...omitted];
}

function printPage(columns: readonly TableColumn[], rows: readonly MeasuredRow[]): TableColumn[] {
  const terminal = columnsOf('stdout');
  const headings = measured(columns.map(({ heading }) => heading));
  const used = [...columns.keys()].filter((at) => !columns[at]!.optional || rows.some(({ cells }) => cells[at] !== ''));
  const needs = used.map((at) => ({
    heading: headings.widths[at]!,
    content: rows.reduce((widest, { widths }) => Math.max(widest, widths[at]!), 0),
    numeric: columns[at]!.numeric,
  }));
  const widths = terminal
    ? fitColumns(needs, terminal, columns.at(-1)?.optional ? 18 : 6)
    : needs.map(({ heading, content }) => Math.max(heading, Math.min(content, MOST_PADDING)));

  const line = (row: MeasuredRow) => {
    let text = '';
    for (let place = 0; place < widths.length; place++) {
      const at = used[place]!;
      const width = widths[place]!;
      const cell = terminal ? cutToWidth(row.cells[at]!, width) : row.cells[at]!;
      const spare = Math.max(0, width - (terminal ? textWidth(cell) : row.widths[at]!));
      const padding = PADDINGS[spare] ?? ' '.repeat(spare);
      text += (place > 0 ? GUTTER : '') + (columns[at]!.numeric ? padding + cell : cell + padding);
    }
    return text.trimEnd();
  };
  const styled = terminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  printStyledLine(styled ? `\x1b[1m${line(headings)}\x1b[0m` : line(headings));
  for (const row of rows) printStyledLine(line(row));
  return used.slice(widths.length).map((at) => columns[at]!);
}
