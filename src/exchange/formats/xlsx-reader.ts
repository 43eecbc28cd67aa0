import { counted } from '../../base/text.js';
import { badInput, type Column, type ImportContext, type SourceRecord } from '../incoming.js';
import type { InputFile } from '../sources/input-file.js';
import type { Row } from '../tabular/header.js';
import { tableRecords } from '../tabular/table.js';
import { WorkbookPackage } from './xlsx-package.js';
import { plainNumber, unescapedText } from './xlsx-values.js';
import { readWorkbook, StringCollector, type Workbook } from './xlsx-workbook.js';

const MOST_COLUMNS = 16_384;

/** From 0, for a cell name such as `AB7`. */
function columnOf(cellName: string): number {
  let column = 0;
  for (let at = 0; cellName.charCodeAt(at) >= 65; at++) column = column * 26 + (cellName.charCodeAt(at) & 31);
  return column - 1;
}

/** Hears of each cell that holds a number or a date. */
type OnNumber = (column: number, text: string) => void;

async function* rowsOf(
  parts: WorkbookPackage,
  { sheet, strings, numberReaders }: Workbook,
  file: string,
  context: ImportContext,
  onNumber: OnNumber,
): AsyncGenerator<Row[]> {
  const collector = new StringCollector();

  /** The values of merged ranges that reach further down, by column. */
  const reaching = new Map<number, { text: string; last: number }>();
  const rows: Row[] = [];
  let row: Row = { cells: [], line: 0 };
  let cell: Record<string, string> = {};
  let column = -1;
  let hasFormula = false;
  let uncomputed = 0;

  const textOf = (stored: string): string => {
    if (stored === '') return '';
    if (cell.t === 's') return strings[Number(stored)] ?? '';
    if (cell.t === 'b') return stored === '0' || stored === 'false' ? 'FALSE' : 'TRUE';
    if (cell.t === 'd') return stored.replace(/T00:00:00(?:\.0*)?Z?$/, '');
    if ((cell.t ?? 'n') !== 'n' || !Number.isFinite(Number(stored))) return unescapedText(stored);
    const text = (numberReaders[Number(cell.s ?? 0)] ?? plainNumber)(stored.trim());
    onNumber(column, text);
    return text;
  };
  const put = (at: number, text: string) => {
    if (at < 0 || at >= MOST_COLUMNS) throw badInput(file, row.line, `A sheet has at most ${MOST_COLUMNS} columns.`);
    while (row.cells.length < at) row.cells.push('');
    row.cells[at] = text;
  };

  const pauses = parts.parsing(sheet.part, {
    open(name, attributes) {
      collector.open(name);
      if (name === 'f') hasFormula = true;
      else if (name === 'c') {
        [cell, hasFormula] = [attributes, false];
        column = attributes.r ? columnOf(attributes.r) : column + 1;
      } else if (name === 'row') {
        row = { cells: [], line: Number(attributes.r) || row.line + 1 };
        column = -1;
      }
    },
    text: collector.text,
    close(name) {
      collector.close(name);
      if (name === 'c') {
        const text = textOf(collector.take());
        if (text) put(column, text);
        else if (hasFormula && cell.t !== 'str') uncomputed++;
        const last = sheet.merged.get(cell.r!);
        if (text && last) reaching.set(column, { text, last });
      } else if (name === 'row' && row.cells.length > 0) {
        // A merged cell belongs to each row that it spans.
        for (const [at, { text, last }] of reaching) {
          if (last < row.line) reaching.delete(at);
          else if (!row.cells[at]) put(at, text);
        }
        rows.push(row);
      }
    },
  });
  for await (const _ of pauses) yield rows.splice(0);
  if (uncomputed > 0) {
    const what = `${counted(uncomputed, 'formula has', 'formulas have')} no saved result, and gave no value.`;
    context.notes.add(`${file}: ${what} Open the workbook in a spreadsheet and save it.`);
  }
}

export async function* readXlsx(file: InputFile, context: ImportContext): AsyncGenerator<SourceRecord[]> {
  const parts = await WorkbookPackage.open(file);
  try {
    const workbook = await readWorkbook(parts, file.name, context);
    const origin = { file: file.name, folder: file.folder, kind: 'table' } as const;
    /** For each column with numbers, whether some have decimals. */
    const hasFractions = new Map<number, boolean>();
    let columns: readonly Column[] = [];
    const rows = rowsOf(parts, workbook, file.name, context, (at, text) =>
      hasFractions.set(at, hasFractions.get(at) || text.includes('.')),
    );
    yield* tableRecords(rows, context, { origin, isSheet: true, onColumns: (found) => (columns = found) });
    for (const [at, pointed] of hasFractions) {
      if (columns[at]) Object.assign(columns[at].declared, { numberCells: true }, pointed && { pointed });
    }
  } finally {
    parts.close();
  }
}
