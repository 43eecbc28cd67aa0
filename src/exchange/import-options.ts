import type { OpenOptions } from '../relation/open.js';

/** A file, a folder, a glob, `-` for standard input, or the bytes of a file. */
export type ImportSource = string | AsyncIterable<Uint8Array>;

export const IMPORT_FORMATS = ['csv', 'tsv', 'xlsx', 'json', 'jsonl', 'rec', 'presentation', 'classic'] as const;
export type ImportFormat = (typeof IMPORT_FORMATS)[number];

export const COLUMN_TYPES = ['string', 'integer', 'real', 'date', 'image', 'file'] as const;
/** `link:people` or `link:people:Code` is a link to that relation, and `parent` one to a record's parent in its own. */
export type ColumnType = (typeof COLUMN_TYPES)[number] | `link:${string}` | 'parent';

/** Each is a flag of `qdb import`. A column is named by its heading or by the attribute name made from that. */
export interface ImportOptions extends OpenOptions {
  /** Update the record that has the same value here, rather than add one. `_id` is the record's number. */
  readonly key?: string;
  /** For a sheet for editing: whose value stands where both it and the relation have changed one. */
  readonly prefer?: 'sheet' | 'relation';
  /** The text between the values in a cell, by column: `{ Subject: ';' }`. */
  readonly split?: Readonly<Record<string, string>>;
  /** Types to use instead of the inferred ones, by column. */
  readonly type?: Readonly<Record<string, ColumnType>>;
  /** The attribute that a column goes into, by column. */
  readonly rename?: Readonly<Record<string, string>>;
  /** Columns to leave out. */
  readonly drop?: readonly string[];
  /** Texts that stand for no value, such as `n/a`. */
  readonly missing?: readonly string[];
  /** The text of the Schema for a new relation, instead of an inferred one. */
  readonly schema?: string;
  /** Store links that lead nowhere and list them, rather than refuse the import. */
  readonly keepBrokenLinks?: boolean;
  /** Do everything but write. */
  readonly dryRun?: boolean;
  /** Instead of what a file's name and first lines say. */
  readonly format?: ImportFormat;
  /** Such as `windows-1251` or `shift_jis`. */
  readonly encoding?: string;
  /** The text between cells. */
  readonly delimiter?: string;
  /** Whether quotes enclose cells, where some seem to be ditto marks or inches. */
  readonly quoting?: 'on' | 'off';
  /** Whether columns with the same heading are the repeats of one attribute. */
  readonly repeatedHeadings?: 'join' | 'apart';
  /** Columns of dates in EDTF, in which `2001-21` is a spring. One whose heading says EDTF need not be named. */
  readonly edtf?: readonly string[];
  /** Leave out a sheet's hidden rows and columns. */
  readonly skipHidden?: boolean;
  /** Add a column for the targets of each column's links in a sheet. */
  readonly links?: boolean;
  /** Take a sheet's date cell that holds a number from 1000 to 2100 for that year. */
  readonly yearCells?: boolean;
  /** How to read `1,234` and `1.234` in a column that does not show it. */
  readonly decimal?: 'point' | 'comma';
  /** How to read `03/04/2020` in a column that does not show it. */
  readonly dateOrder?: 'mdy' | 'dmy';
  /** A two-digit year is this year or one of the 99 after it. */
  readonly yearsFrom?: number;
  /** The line or row of the headings, counted from 1; 0 when there are none. */
  readonly headerLine?: number;
  /** How many rows at the end are not records. */
  readonly footerRows?: number;
  /** What holds the records: a workbook's sheet, a member of a JSON object, or a `%rec` of a rec file. */
  readonly table?: string;
  /** The folder that a table's picture paths start from. */
  readonly pictures?: string;
}

/** What an import did, or with `dryRun` would do. */
export interface ImportReport {
  readonly created: boolean;
  /** The text of the relation's Schema. */
  readonly schema: string;
  readonly added: number;
  readonly changed: number;
  /** Records and pictures that the relation had already, just so. */
  readonly unchanged: number;
  /** What was found and assumed, each with the flag that says otherwise. */
  readonly notes: readonly string[];
  /** A query that finds some of the new records. */
  readonly query: string | undefined;
}
