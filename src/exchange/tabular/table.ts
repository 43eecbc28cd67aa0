import { counted, quoted } from '../../base/text.js';
import { nameKey } from '../../schema/schema.js';
import {
  addInstance,
  badInput,
  type Column,
  type ImportContext,
  type Origin,
  type Slots,
  type SourceRecord,
} from '../incoming.js';
import {
  filledCells,
  findHeader,
  isBlank,
  isFigure,
  isSubheader,
  isUnitsRow,
  joinedHeadings,
  looksLikeData,
  type Row,
  SAMPLE_ROWS,
} from './header.js';
import { joinedKeys } from './repeated-headings.js';

export interface TableOptions {
  readonly origin: Origin;
  /** In a sheet a cell knows its column, so a row's length means nothing. */
  readonly isSheet: boolean;
  /** Called once the headings are known, with the column for each cell of a row. */
  onColumns?(columns: readonly Column[]): void;
}

const TOTAL = /^(?:grand )?(?:totals?|totale|totaal|sum|summe|gesamt|somme|suma)\s*:?$/i;
/** A table that is longer has no totals typed under it, and is not slowed by adding up. */
const MOST_ROWS_SUMMED = 10_000;

function amountOf(cell = ''): number {
  // Either decimal mark: the last one is, unless three digits follow it.
  return Number(
    cell
      .replace(/[^\d.,-]/g, '')
      .replace(/[.,](?=\d{3}(?!\d))/g, '')
      .replace(',', '.'),
  );
}

/** Turns the rows of one table into records: finds the headings, and passes over what is not a record. */
class TableReader {
  readonly #context: ImportContext;
  readonly #table: TableOptions;
  #headings: string[] = [];
  /** How many of them have each `nameKey`. */
  readonly #counts = new Map<string, number>();
  #columns: Column[] = [];
  /** The keys of the headings whose columns are the repeats of one attribute. */
  #joined = new Set<string>();
  #inPlace = true;
  #width = 0;
  #summed: Row[] | undefined = [];
  #short: { count: number; line: number } | undefined;

  constructor(context: ImportContext, table: TableOptions) {
    this.#context = context;
    this.#table = table;
  }

  /** Takes the first rows, and gives back those under the headings. */
  begin(rows: Row[]): Row[] {
    const { headerLine } = this.#context.options;
    const { file } = this.#table.origin;
    if (rows.length === 0) throw badInput(file, undefined, 'There is nothing in it, not even headings.');
    if (headerLine === 0) {
      this.#head(Array(Math.max(...rows.map(({ cells }) => cells.length))).fill(''), rows);
      return rows;
    }
    const at = headerLine === undefined ? findHeader(rows) : rows.findIndex(({ line }) => line === headerLine);
    if (at < 0) throw badInput(file, headerLine, 'No headings start on this line. Check --header-line.');
    const header = rows[at]!;
    const below = rows.slice(at + 1);
    let headings = header.cells;
    for (const row of rows.slice(0, at)) this.#context.comments.add(filledCells(row).join('  ').replace(/^#\s*/, ''));
    if (headerLine === undefined) {
      const guess = (what: string, line: number) => this.#note(`${what} If not, use --header-line ${line}.`);
      if (at > 0) {
        const title = quoted(filledCells(rows[0]!).join(' '));
        guess(`The headings are on line ${header.line}, under ${title}.`, rows[0]!.line);
        const isShared = (heading: string) =>
          heading !== '' && headings.indexOf(heading) !== headings.lastIndexOf(heading);
        if (filledCells(rows[at - 1]!).length > 1) headings = joinedHeadings(rows[at - 1]!, header, isShared);
      }
      if (below[0] && isSubheader(header, below[0], below.slice(1))) {
        const levels = [header, below.shift()!];
        while (levels.at(-1)!.reachesDown && below[0]?.line === levels.at(-1)!.line + 1) levels.push(below.shift()!);
        guess(`The headings go on in line ${levels.at(-1)!.line}.`, header.line);
        headings = levels.reduceRight((lower, upper) => ({
          ...upper,
          cells: joinedHeadings(upper, lower, () => true),
        })).cells;
      } else if (below[0] && isUnitsRow(below[0], below.slice(1))) {
        const units = filledCells(below[0]).join(' ');
        guess(`Line ${below[0].line} gives units (${units}), and is no record.`, header.line);
        const named = below.shift()!.cells.flatMap((unit, column) => (unit ? `${headings[column]} ${unit}` : []));
        this.#context.comments.add(`Units: ${named.join(', ')}`);
      } else if (looksLikeData(header, below)) {
        this.#note(
          `Line ${header.line} was taken as the headings, but looks like a record. If it is, use --header-line 0.`,
        );
      }
    }
    this.#head(headings, below);
    return below;
  }

  #head(headings: string[], below: readonly Row[]): void {
    this.#headings = [];
    this.#counts.clear();
    this.#columns = [];
    this.#joined = joinedKeys(headings, this.#context, (text) => this.#note(text));
    for (const heading of headings) this.#addColumn(heading);
    // Some programs end every row but the headings with a separator.
    const isPadded = below.every(({ cells }) => cells.length === headings.length + 1 && cells.at(-1) === '');
    this.#width = headings.length + (isPadded && below.length > 0 ? 1 : 0);
    this.#table.onColumns?.(this.#columns);
  }

  #countOf(heading: string): number {
    return this.#counts.get(nameKey(heading)) ?? 0;
  }

  #addColumn(heading: string): void {
    const isJoined = this.#joined.has(nameKey(heading));
    const column = this.#context.root.child(heading, isJoined ? 0 : this.#countOf(heading));
    if (isJoined) column.declared.repeats = true;
    column.declared.inTable = true;
    this.#inPlace &&= column.position === this.#columns.length;
    this.#headings.push(heading);
    this.#counts.set(nameKey(heading), this.#countOf(heading) + 1);
    this.#columns.push(column);
  }

  records(rows: readonly Row[]): SourceRecord[] {
    const records: SourceRecord[] = [];
    const { origin } = this.#table;
    const headings = this.#headings;
    for (const row of rows) {
      const { cells, line } = row;
      if (cells.length !== headings.length) this.#fit(row);
      if (cells[0] === headings[0] && cells.length > 1 && headings.every((heading, at) => heading === cells[at])) {
        this.#note('Rows that repeat the headings were left out.');
        continue;
      }
      if (this.#summed && this.#summed.push(row) > MOST_ROWS_SUMMED) this.#summed = undefined;
      records.push({ origin, line, slots: this.#inPlace && !row.unknown && !row.links ? cells : this.#slotsOf(row) });
    }
    return records;
  }

  #slotsOf({ cells, unknown = [], links = [] }: Row): Slots {
    const slots: Slots = [];
    for (const [at, cell] of cells.entries()) {
      const { position } = this.#columns[at]!;
      const held = slots[position];
      if (Array.isArray(held)) held.push(cell);
      else slots[position] = held === undefined ? cell : [held, cell];
    }
    for (const at of unknown) {
      const position = this.#columns[at]?.position;
      if (position !== undefined && slots[position] === '') slots[position] = undefined;
    }
    for (const [at, target] of links) {
      const heading = `${this.#headings[at] || `Column ${at + 1}`} URL`;
      addInstance(slots, this.#context.root.child(heading, this.#countOf(heading)), target);
    }
    return slots;
  }

  #fit({ cells, line }: Row): void {
    const expected = this.#headings.length;
    if (this.#table.isSheet) {
      while (cells.length > this.#headings.length) this.#addColumn('');
      while (cells.length < expected) cells.push('');
    } else if (cells.length < expected) {
      this.#short = { count: (this.#short?.count ?? 0) + 1, line: this.#short?.line ?? line };
    } else if (cells.length === this.#width && cells.at(-1) === '') {
      cells.pop();
    } else {
      const counts = `This row has ${cells.length} cells, but the header has ${expected}.`;
      const wayOut = 'Put quotes around a value that holds the separator, or check --delimiter and --header-line.';
      throw badInput(this.#table.origin.file, line, `${counts} ${wayOut}`);
    }
  }

  /** Takes the last row, unless it adds up the others. */
  end(last: Row[]): SourceRecord[] {
    const [row] = last;
    const { footerRows } = this.#context.options;
    let records: SourceRecord[] = [];
    if (row && footerRows === undefined) {
      const [label, ...figures] = filledCells(row);
      const isLabelled = TOTAL.test(label!) && figures.every(isFigure);
      if (isLabelled && this.#addsUp(row)) {
        this.#note(`Line ${row.line} holds totals, and is no record. If it is one, use --footer-rows 0.`);
      } else {
        const isFootnote = figures.length === 0 && this.#headings.length > 2 && label!.includes(' ');
        if (isLabelled || isFootnote)
          this.#note(`Line ${row.line} (${quoted(label!)}) became a record. If it is none, use --footer-rows 1.`);
        records = this.records(last);
      }
    }
    if (this.#short) {
      const { count, line } = this.#short;
      this.#note(`${counted(count, 'row has', 'rows have')} fewer cells than the header, first on line ${line}.`);
    }
    return records;
  }

  #addsUp({ cells }: Row): boolean {
    const rows = this.#summed ?? [];
    const matches = (cell: string, column: number, read: (cell?: string) => number) =>
      Math.abs(rows.reduce((sum, row) => sum + (read(row.cells[column]) || 0), 0) - read(cell)) < 0.006;
    return (
      rows.length > 1 &&
      cells.some((cell, column) => isFigure(cell) && (matches(cell, column, Number) || matches(cell, column, amountOf)))
    );
  }

  #note(text: string): void {
    this.#context.notes.add(`${this.#table.origin.file}: ${text}`);
  }
}

export async function* tableRecords(
  batches: AsyncIterable<readonly Row[]>,
  context: ImportContext,
  table: TableOptions,
): AsyncGenerator<SourceRecord[]> {
  const reader = new TableReader(context, table);
  const { headerLine = 0, footerRows = 1 } = context.options;
  let waiting: Row[] = [];
  let begun = false;
  const begin = () => {
    const sample = waiting.splice(0, SAMPLE_ROWS + headerLine);
    waiting = reader.begin(sample).concat(waiting);
    begun = true;
  };
  const allButFooter = () => reader.records(waiting.splice(0, Math.max(0, waiting.length - footerRows)));
  for await (const rows of batches) {
    for (const row of rows) if (!isBlank(row)) waiting.push(row);
    if (!begun && waiting.length >= SAMPLE_ROWS + headerLine) begin();
    if (begun) yield allButFooter();
  }
  if (!begun) begin();
  yield [...allButFooter(), ...reader.end(waiting)];
}
