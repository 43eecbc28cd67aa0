import { decodeFile, HEAD_BYTES } from '../../records/encoding.js';
import type { ImportFormat } from '../import-options.js';
import { badInput, type ImportContext, type SourceRecord } from '../incoming.js';
import type { InputFile } from './input-file.js';

type Reader = (file: InputFile, context: ImportContext, format: ImportFormat) => AsyncIterable<readonly SourceRecord[]>;

/** Each loads its libraries only when it is needed. */
export const READERS: Record<ImportFormat, () => Promise<Reader>> = {
  csv: async () => (await import('../formats/csv/csv-reader.js')).readDelimited,
  tsv: async () => (await import('../formats/csv/csv-reader.js')).readDelimited,
  json: async () => (await import('../formats/json/json-reader.js')).readJson,
  jsonl: async () => (await import('../formats/json/json-reader.js')).readJson,
  xlsx: async () => (await import('../formats/xlsx/xlsx-reader.js')).readXlsx,
  rec: async () => (await import('../formats/rec/rec-reader.js')).readRec,
  presentation: async () => (await import('../formats/qddb/presentation-reader.js')).readPresentation,
  classic: async () => (await import('../formats/qddb/classic-reader.js')).readClassic,
};

const BY_EXTENSION = new Map<string, ImportFormat>([
  ...(['csv', 'tsv', 'json', 'jsonl', 'rec'] as const).map((format) => [format, format] as const),
  ['tab', 'tsv'],
  ['ndjson', 'jsonl'],
  ['geojson', 'json'],
]);

/** Files that people will try, by how they start. */
const UNREADABLE: readonly (readonly [start: RegExp, what: string])[] = [
  [/^\xd0\xcf.\xe0/, 'an old Excel workbook, or one with a password. Save it as XLSX without one, or as CSV'],
  [/^PK.{28}mimetypeapplication\/vnd\.oasis/s, 'an OpenDocument file. Save it as XLSX or CSV'],
  [/^SQLite format 3/, 'an SQLite database. Export a table as CSV: sqlite3 -csv -header FILE "SELECT * FROM …"'],
  [/^\{\\rtf/, 'an RTF document. Paste its table into a spreadsheet, and save it as XLSX or CSV'],
  [/^%PDF-/, 'a PDF document, which holds no table that can be read. Get the table as CSV or XLSX'],
  [
    /^(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|html|table)\b/i,
    'XML or a web page. Open it in a spreadsheet, and save it as XLSX or CSV',
  ],
];

/** Text that would pass for a table of one column, by its extension or by how it reads. */
const OTHER_TEXTS: readonly (readonly [extension: RegExp, text: RegExp | undefined, what: string])[] = [
  [
    /^(?:md|markdown)$/,
    /^ *\|?(?: *:?-{2,}:? *\|)+(?: *:?-{2,}:?)? *$/m,
    'Markdown. Paste its table into a spreadsheet',
  ],
  [/^bib(?:tex)?$/, /^@[a-z]+ *\{[^\s,]*,/im, 'BibTeX. Open it in a reference manager'],
  [/^ris$/, /^TY {2}- /m, 'RIS. Open it in a reference manager'],
  [/^vcf$/, /^BEGIN:VCARD/i, 'a vCard file. Open it in an address book'],
  [/^sql$/, /^(?:CREATE TABLE|INSERT INTO) /m, 'SQL. Load it into its database'],
  [/^(?:ya?ml|toml)$/, undefined, 'YAML or TOML. Open it in a converter'],
];

/** Whether a text starts as the presentation form does, and as no other form of a record. */
export function isPresentation(text: string): boolean {
  return /^(?:\s|#.*\n)*(?:\$NUMBER\$\s*=|(?:\p{L}[\p{L}\p{M}\d_]*\s*\(\s*)*\p{L}[\p{L}\p{M}\d_]*\s*=\s*")/iu.test(
    text,
  );
}

/** By a file's signature, else by its name, else by its first lines. A mere guess leaves a note. */
export function detectFormat(file: InputFile, head: Buffer, notes: Set<string>): ImportFormat {
  const signature = head.toString('latin1', 0, 128);
  const unreadable = UNREADABLE.find(([start]) => start.test(signature));
  if (unreadable) throw badInput(file.name, undefined, `This is ${unreadable[1]}.`);
  if (signature.startsWith('PK\x03\x04')) return 'xlsx';
  const text = decodeFile(head.subarray(0, HEAD_BYTES)).replace(/^\s*```\w*\n/, '');
  if ((text.match(/[^\P{Cc}\s\0\x7f-\x9f]/gu)?.length ?? 0) > 2 + text.length / 50) {
    const readable = 'CSV, TSV, XLSX, JSON, JSON Lines, rec, Qddb and pictures can be imported';
    throw badInput(file.name, undefined, `This is not text, nor a picture by its name. ${readable}.`);
  }
  const named = BY_EXTENSION.get(file.extension);
  if (named) return named;
  if (/^(?:\s|\/\/.*\n)*(?:\{|\[\s*[[\]{])/.test(text)) return 'json';
  if (/^\s*%(?:0\s+[VI]|\d+\.\d)/i.test(text)) return 'classic';
  if (isPresentation(text)) return 'presentation';
  const other = OTHER_TEXTS.find(([extension, look]) => extension.test(file.extension) || look?.test(text));
  if (other)
    throw badInput(file.name, undefined, `This is ${other[2]}, and save it as CSV. If it is not, use --format.`);
  const lines = text.split('\n').filter((line) => !/^(?:#|\+|\s*$)/.test(line));
  const isRec = lines.length > 0 && lines.slice(0, 2).every((line) => /^%?[a-z]\w*:(?: |$)/i.test(line));
  if (isRec) return 'rec';
  notes.add(`${file.name} was read as CSV, since nothing shows it to be another format. If it is, use --format.`);
  return 'csv';
}
