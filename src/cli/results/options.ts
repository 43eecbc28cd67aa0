import { namesOption, numberOrAll } from '../framework/option-values.js';
import { isTerminal } from '../terminal/streams.js';

const FORMATS = ['table', 'records', 'numbers', 'json', 'jsonl', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

/** The flags that commands with results have in common. */
export const RESULT_OPTIONS = {
  format: { choices: FORMATS, describe: 'by default table on a terminal, else records' },
  limit: { value: 'N|all', parse: numberOrAll, describe: 'at most this many; 20 of a picture query, else all' },
  print: namesOption('only these attributes'),
  sheet: { value: 'OUT.png', describe: 'also draw the pictures on a captioned contact sheet' },
} as const;

export const SORT = namesOption('by attributes (- descends), or by relevance', 'A,-B');

export function defaultFormat(): Format {
  return isTerminal('stdout') ? 'table' : 'records';
}
