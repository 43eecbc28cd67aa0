import { LAST_LIKELY_YEAR } from '../../counted-dates.js';
import type { ImportOptions } from '../../import-options.js';
import { badInput, type Column, type Declared, type ImportContext, type SourceRecord } from '../../incoming.js';
import type { InputFile } from '../../sources/input-file.js';
import type { Row } from '../../tabular/header.js';
import { tableRecords } from '../../tabular/table.js';
import { PLAIN } from './xlsx-numbers.js';
import { WorkbookPackage, type XmlHandlers } from './xlsx-package.js';
import { SheetRemarks } from './xlsx-remarks.js';
import { columnName, isTrue, unescapedText } from './xlsx-values.js';
import { readWorkbook, StringCollector, type Workbook } from './xlsx-workbook.js';

const MOST_COLUMNS = 16_384;
const FIRST_LIKELY_YEAR = 1000;

/** From 0, for a cell name such as `AB7`. */
function columnOf(cellName: string): number {
  let column = 0;
  for (let at = 0; cellName.charCodeAt(at) >= 65; at++) column = column * 26 + (cellName.charCodeAt(at) & 31);
  return column - 1;
}

/** Gathers the rows of a sheet as its XML goes by. */
class SheetReader implements XmlHandlers {
  /** Those that are complete, and have not been taken yet. */
  readonly rows: Row[] = [];
  readonly remarks = new SheetRemarks();
  /** What the numbers in each column have shown. */
  readonly declared: Declared[] = [];
  readonly #collector = new StringCollector();
  /** The values of merged ranges that reach further down, by column. */
  readonly #reaching = new Map<number, { text: string; last: number }>();
  /** The same for links that cover a range. */
  readonly #linking = new Map<number, { target: string; last: number }>();
  readonly #linkRanges = new Map<string, { target: string; last: number }>();
  /** By column: true once a value was met in it. */
  readonly #hidden = new Map<number, boolean>();
  #row: Row = { cells: [], line: 0 };
  #isRowHidden = false;
  #cell: Record<string, string> = {};
  #column = -1;
  #formula: string | undefined;
  #inFormula = false;

  constructor(
    private readonly workbook: Workbook,
    private readonly file: string,
    private readonly options: ImportOptions,
  ) {
    for (const name of workbook.commented) this.remarks.comments.add(name);
    for (const [range, target] of workbook.targets)
      this.#linkRanges.set(range.split(':')[0]!, { target, last: Number(/\d+$/.exec(range)) });
  }

  open = (name: string, attributes: Record<string, string>): void => {
    this.#collector.open(name);
    this.#inFormula = name === 'f';
    if (name === 'f') this.#formula = '';
    else if (name === 'c') {
      this.#cell = attributes;
      this.#formula = undefined;
      this.#column = attributes.r ? columnOf(attributes.r) : this.#column + 1;
    } else if (name === 'row') {
      this.#row = { cells: [], line: Number(attributes.r) || this.#row.line + 1 };
      this.#isRowHidden = isTrue(attributes.hidden);
      this.#column = -1;
    } else if (name === 'col' && isTrue(attributes.hidden)) {
      const last = Math.min(Number(attributes.max), MOST_COLUMNS);
      for (let at = Math.max(1, Number(attributes.min)); at <= last; at++) this.#hidden.set(at - 1, false);
    }
  };

  text = (text: string): void => {
    if (this.#inFormula) this.#formula += text;
    else this.#collector.text(text);
  };

  close = (name: string): void => {
    this.#collector.close(name);
    this.#inFormula = false;
    if (name === 'c') this.#endCell(this.#collector.take());
    else if (name === 'row' && this.#row.cells.length > 0) this.#endRow();
  };

  get #place(): string {
    return `${columnName(this.#column)}${this.#row.line}`;
  }

  #endCell(stored: string): void {
    const [column, row] = [this.#column, this.#row];
    if (stored !== '' && this.#hidden.get(column) === false) {
      this.#hidden.set(column, true);
      this.remarks.hiddenColumns.add(columnName(column));
    }
    if (this.options.skipHidden && this.#hidden.has(column)) return;
    const isUnknown = this.#isUnknown(stored);
    if (isUnknown) row.unknown = [...(row.unknown ?? []), column];
    const text = isUnknown ? '' : this.#textOf(stored);
    if (this.#formula || this.#linkRanges.size > 0) this.#link(text);
    if (!text) return;
    this.#put(column, text);
    const last = this.workbook.sheet.merged.get(this.#cell.r!);
    if (last) this.#reaching.set(column, { text, last });
  }

  /** Whether the cell stands for a value that the workbook does not have. */
  #isUnknown(stored: string): boolean {
    const { isUncalculated } = this.workbook;
    const type = this.#cell.t ?? 'n';
    if (type === 'e') this.remarks.errors.add(`${stored} in ${this.#place}`);
    else if (this.#formula === undefined) return false;
    else if (stored === '' && (type !== 'str' || isUncalculated)) this.remarks.uncomputed.add(this.#place);
    else if (stored === '0' && type === 'n' && isUncalculated) this.remarks.placeholders.add(this.#place);
    else return false;
    return true;
  }

  #textOf(stored: string): string {
    const { t: type = 'n', s: style = 0 } = this.#cell;
    if (stored === '') return '';
    if (type === 's') return this.workbook.strings[Number(stored)] ?? '';
    if (type === 'b') return stored === '0' || stored === 'false' ? 'FALSE' : 'TRUE';
    if (type === 'd') return stored.replace(/T00:00:00(?:\.0*)?Z?$/, '');
    const number = Number(stored);
    if (type !== 'n' || !Number.isFinite(number)) return unescapedText(stored);
    const { read, kind } = this.workbook.styles[Number(style)] ?? PLAIN;
    const text = read(stored.trim());
    this.declared[this.#column] ??= { numberCells: true };
    const declared = this.declared[this.#column]!;
    if (kind === 'code' && /^[\d.,\s'-]+$/.test(text)) declared.type = 'string';
    else if (text.includes('.')) declared.pointed = true;
    if (kind !== 'date' || !Number.isInteger(number) || number < FIRST_LIKELY_YEAR || number > LAST_LIKELY_YEAR)
      return text;
    this.remarks.years.add(`${text} in ${this.#place} is the number ${number}`);
    return this.options.yearCells ? String(number) : text;
  }

  #link(text: string): void {
    const [column, row] = [this.#column, this.#row];
    const starting = this.#linkRanges.get(this.#place);
    if (starting) this.#linking.set(column, starting);
    const range = this.#linking.get(column);
    const inFormula = /^HYPERLINK\("((?:[^"#]|"")(?:[^"]|"")*)"[,)]/i.exec(this.#formula ?? '')?.[1];
    const target = range && range.last >= row.line ? range.target : inFormula?.replaceAll('""', '"');
    if (!target) return;
    const bare = (address: string) => address.replace(/^(?:mailto:|https?:\/\/)|\/$/g, '');
    if (bare(target) !== bare(text)) this.remarks.links.add(this.#place);
    if (this.options.links) row.links = [...(row.links ?? []), [column, target]];
  }

  #endRow(): void {
    const row = this.#row;
    // A merged cell belongs to each row that it spans.
    for (const [at, { text, last }] of this.#reaching) {
      if (last < row.line) this.#reaching.delete(at);
      else if (!row.cells[at]) this.#put(at, text);
      if (last > row.line) row.reachesDown = true;
    }
    if (this.#isRowHidden) this.remarks.hiddenRows.add(`row ${row.line}`);
    if (!(this.#isRowHidden && this.options.skipHidden)) this.rows.push(row);
  }

  #put(at: number, text: string): void {
    const { cells, line } = this.#row;
    if (at < 0 || at >= MOST_COLUMNS) throw badInput(this.file, line, `A sheet has at most ${MOST_COLUMNS} columns.`);
    while (cells.length < at) cells.push('');
    cells[at] = text;
  }
}

export async function* readXlsx(file: InputFile, context: ImportContext): AsyncGenerator<SourceRecord[]> {
  const parts = await WorkbookPackage.open(file);
  try {
    const workbook = await readWorkbook(parts, file.name, context);
    const origin = { file: file.name, folder: file.folder, kind: 'table' } as const;
    const sheet = new SheetReader(workbook, file.name, context.options);
    const rows = async function* () {
      for await (const _ of parts.parsing(workbook.sheet.part, sheet)) yield sheet.rows.splice(0);
    };
    let columns: readonly Column[] = [];
    yield* tableRecords(rows(), context, { origin, isSheet: true, onColumns: (found) => (columns = found) });
    for (const [at, column] of columns.entries()) Object.assign(column.declared, sheet.declared[at]);
    for (const note of sheet.remarks.notes(context.options)) context.notes.add(`${file.name}: ${note}`);
  } finally {
    parts.close();
  }
}
