import type { Writer } from './outgoing.js';

interface ExportFormatEntry {
  /** For a download's name, without the dot. */
  readonly extension: string;
  readonly mediaType: string;
  /** Not text, and so not for a terminal. */
  readonly binary?: true;
  /** Each loads its libraries only when it is needed. */
  load(): Promise<Writer<string | Uint8Array>>;
}

const FORMATS = {
  csv: {
    extension: 'csv',
    mediaType: 'text/csv',
    load: async () => (await import('./formats/csv/csv-writer.js')).writeCsv,
  },
  tsv: {
    extension: 'tsv',
    mediaType: 'text/tab-separated-values',
    load: async () => (await import('./formats/csv/csv-writer.js')).writeTsv,
  },
  xlsx: {
    extension: 'xlsx',
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    binary: true,
    load: async () => (await import('./formats/xlsx/xlsx-writer.js')).writeXlsx,
  },
  json: {
    extension: 'json',
    mediaType: 'application/json',
    load: async () => (await import('./formats/json/json-writer.js')).writeJson,
  },
  jsonl: {
    extension: 'jsonl',
    mediaType: 'application/x-ndjson',
    load: async () => (await import('./formats/json/json-writer.js')).writeJsonLines,
  },
  rec: {
    extension: 'rec',
    mediaType: 'text/plain',
    load: async () => (await import('./formats/rec/rec-writer.js')).writeRec,
  },
  sqlite: {
    extension: 'sqlite',
    mediaType: 'application/vnd.sqlite3',
    binary: true,
    load: async () => (await import('./formats/sqlite-writer.js')).writeSqlite,
  },
  presentation: {
    extension: 'txt',
    mediaType: 'text/plain',
    load: async () => (await import('./formats/qddb/qddb-writer.js')).writePresentation,
  },
  classic: {
    extension: 'txt',
    mediaType: 'text/plain',
    load: async () => (await import('./formats/qddb/qddb-writer.js')).writeClassic,
  },
} satisfies Record<string, ExportFormatEntry>;

export type ExportFormat = keyof typeof FORMATS;

export const EXPORT_FORMATS: Readonly<Record<ExportFormat, ExportFormatEntry>> = FORMATS;
