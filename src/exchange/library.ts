import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import type { RecordInput } from '../records/input.js';
import type { Relation } from '../relation/relation.js';
import type { ExportOptions } from './export.js';
import { EXPORT_FORMATS, type ExportFormat } from './export-formats.js';
import type { ImportOptions, ImportReport, ImportSource } from './import-options.js';

export type { ExportOptions } from './export.js';
export { EXPORT_FORMATS, type ExportFormat } from './export-formats.js';
export { jsonPrinter } from './formats/json/json-writer.js';
export { withSecondsAsDates } from './formats/qddb/qddb-dates.js';
export { COLUMN_TYPES, type ColumnType, IMPORT_FORMATS, type ImportOptions } from './import-options.js';

/**
 * Brings tables, records or pictures into the relation of that name, all or nothing. If there is none, it is created
 * with a Schema that fits them.
 *
 * @example
 * const { added, notes } = await importRecords('paintings', 'catalog.xlsx', { split: { Subject: ';' } });
 */
export async function importRecords(
  relation: string,
  sources: ImportSource | readonly ImportSource[],
  options: ImportOptions = {},
): Promise<ImportReport> {
  const { runImport } = await import('./import.js');
  return runImport(relation, Array.isArray(sources) ? sources : [sources as ImportSource], options);
}

/**
 * The bytes of a file with a relation's records, made as they are asked for. A bad query fails before the first.
 *
 * @example
 * await pipeline(exportRecords(paintings, 'xlsx', { query: 'harbour' }), createWriteStream('harbours.xlsx'));
 */
export async function* exportRecords(
  relation: Relation,
  format: ExportFormat,
  options: ExportOptions = {},
): AsyncIterable<Uint8Array> {
  if (!Object.hasOwn(EXPORT_FORMATS, format)) {
    throw new QdbError(
      'usage',
      `Unknown format ${quoted(format)}. There are: ${Object.keys(EXPORT_FORMATS).join(', ')}.`,
    );
  }
  const { runExport } = await import('./export.js');
  yield* runExport(relation, format, options);
}

/** The records of a text in Qddb's Tcl spelling, or in its presentation form; undefined if it is in neither. */
export async function readQddbRecords(text: string, file: string, isTcl: boolean): Promise<RecordInput[] | undefined> {
  if (isTcl) return (await import('./formats/qddb/tcl-reader.js')).tclInputs(text, file);
  if (!(await import('./sources/import-formats.js')).isPresentation(text.slice(0, 64 * 1024))) return undefined;
  return (await import('./formats/qddb/presentation-reader.js')).presentedInputs(text, file);
}
