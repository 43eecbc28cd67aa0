import { commaList, numberOrAll } from '../framework/option-values.js';
import { isTerminal } from '../terminal/streams.js';

const FORMATS = ['table', 'records', 'numbers', 'json', 'jsonl', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

/** The flags that commands with results have in common. */
export const RESULT_OPTIONS = {
  format: { choices: FORMATS, describe: 'by default table on a terminal, else records' },
  limit: { value: 'N|all', parse: numberOrAll, describe: 'at most this many; 20 of a picture query, else all' },
  print: { value: 'A,B', parse: commaList, many: true, describe: 'only these attributes' },
  sheet: { value: 'OUT.png', describe: 'also draw the pictures on a captioned contact sheet' },
} as const;

export const SORT = {
  value: 'A,-B',
  parse: commaList,
  many: true,
  describe: 'by attributes (- descends), or by relevance',
} as const;

export function defaultFormat(): Format {
  return isTerminal('stdout') ? 'table' : 'records';
}
