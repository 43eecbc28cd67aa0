import { QdbError } from '../../../base/errors.js';
import type { ImportOptions } from '../../import-options.js';
import type { ImportContext, SourceRecord } from '../../incoming.js';
import type { InputFile } from '../../sources/input-file.js';
import { textOf } from '../../sources/text.js';
import { findHeader, isBlank, type Row, SAMPLE_ROWS } from '../../tabular/header.js';
import { tableRecords } from '../../tabular/table.js';
import { RowSplitter } from './csv-rows.js';

/** Excel's way for a file to name its separator. */
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(?=\n)/i;
const SAMPLE_LINES = new RegExp(`^(?:.*\\n){0,${SAMPLE_ROWS}}.*`.replaceAll('.', '[^\\n]'));

/** How well a separator makes a table of the first lines: the share of rows as wide as the header, mainly. */
function fitness(sample: string, delimiter: string, { headerLine, quoting }: ImportOptions): number {
  const splitter = new RowSplitter('', delimiter, quoting);
  const rows: Row[] = [];
  try {
    rows.push(...splitter.split(sample, false));
    rows.push(...splitter.split('', true));
  } catch (error) {
    // The sample may end inside quotes.
    if (!(error instanceof QdbError)) throw error;
  }
  const filled = rows.filter((row) => !isBlank(row) && row.line >= (headerLine ?? 0));
  const at = headerLine === undefined ? findHeader(filled) : 0;
  const width = filled[at]?.cells.length ?? 0;
  if (width < 2) return 0;
  const table = filled.slice(at);
  const fitting = table.map(({ cells }): number => (cells.length === width ? 1 : cells.length < width ? 0.5 : 0));
  const hasStrayQuotes = table[0]!.cells.some((cell) => /^"|"$/.test(cell));
  const share = fitting.reduce((sum, fit) => sum + fit) / table.length;
  return (share * (hasStrayQuotes ? 0.5 : 1) + Math.min(width, 50) / 1000) / (1 + at / 10);
}

/** Nobody quotes `Vale, Ann` or `12,5` in a file of one column. */
function hasCommasAsText(sample: string): boolean {
  const unquoted = sample.replace(/"[^"]*"/g, '');
  return unquoted.includes(',') && !/,(?! )|\t/.test(unquoted.replace(/^-?[\d.]+,\d+$/gm, ''));
}

function detectDelimiter(text: string, expected: string, file: string, { options, notes }: ImportContext): string {
  const sample = SAMPLE_LINES.exec(text)![0];
  const candidates = [...new Set([expected, '\t', ';', ',', '|'])];
  const scores = candidates.map((delimiter) => fitness(sample, delimiter, options));
  if (Math.max(...scores) === 0 && hasCommasAsText(sample)) {
    notes.add(
      `${file} has one heading, so each line is one cell, commas and all. If not, use --delimiter , and --header-line.`,
    );
    return '\t';
  }
  // A file that is said to have tabs and has them is believed.
  return expected === '\t' && scores[0]! > 0 ? expected : candidates[scores.indexOf(Math.max(...scores))]!;
}

export async function* readDelimited(
  file: InputFile,
  context: ImportContext,
  format: string,
): AsyncGenerator<SourceRecord[]> {
  const expected = format === 'tsv' ? '\t' : ',';
  const pieces = textOf(file, context);
  try {
    let first = '';
    while (first.length < 1 << 16) {
      const next = await pieces.next();
      if (next.done) break;
      first += next.value;
    }
    const named = SEPARATOR_LINE.exec(first)?.[1];
    first = first.replace(SEPARATOR_LINE, '');
    const { delimiter = named ?? detectDelimiter(first, expected, file.name, context) } = context.options;
    const splitter = new RowSplitter(file.name, delimiter, context.options.quoting);
    const batches = async function* () {
      yield splitter.split(first, false);
      for await (const piece of pieces) yield splitter.split(piece, false);
      yield splitter.split('', true);
    };
    const origin = { file: file.name, folder: file.folder, kind: 'table', continental: delimiter === ';' } as const;
    yield* tableRecords(batches(), context, { origin, isSheet: false });
    const { stray, unsure } = splitter.doubts;
    if (stray) {
      const what = 'A quote here was kept as text, such as a ditto mark or inches, so that each line is a record.';
      context.notes.add(`${file.name}:${stray}: ${what} If it opens a cell, use --quoting on.`);
    }
    if (unsure) {
      const what = 'Quotes make one cell here of lines that look like rows.';
      context.notes.add(`${file.name}:${unsure}: ${what} If they are rows, use --quoting off.`);
    }
  } finally {
    await pieces.return(undefined);
  }
}
