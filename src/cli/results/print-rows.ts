import { guardedFromFormula } from '../../base/formulas.js';
import { print, printLine, tell } from '../terminal/output.js';
import type { Format } from './options.js';
import { printTable } from './table.js';

export type Cell = string | number | bigint | null;
type Rows = readonly (readonly Cell[])[];

const textOf = (cell: Cell) => String(cell ?? '');

/** Prints a result that is not records, such as a facet's counts. `numbers` gives the first column on one line. */
export async function printRows(names: readonly string[], rows: Rows, format: Format): Promise<void> {
  const keys = distinct(names);
  switch (format) {
    case 'table': {
      const columns = names.map((heading, at) => ({
        heading,
        numeric: rows.every((row) => typeof row[at] !== 'string'),
      }));
      const omitted = await printTable(
        columns,
        rows.map((row) => row.map(textOf)),
      );
      if (omitted.length > 0) tell(`No room for ${omitted.join(', ')}: see --format records.`);
      return;
    }
    case 'records':
      for (const row of rows) printLine(row.map((cell, at) => recordLine(names[at]!, cell)).join(''));
      return;
    case 'numbers':
      return printLine(rows.map((row) => textOf(row[0] ?? null)).join(' '));
    case 'json':
    case 'jsonl':
      return printJson(
        rows.map((row) => jsonObject(keys, row)),
        format,
      );
    case 'csv':
      return printCsv([names, ...rows]);
  }
}

/** A join has several columns of one name, of which a reader of JSON would keep only the last. */
function distinct(names: readonly string[]): string[] {
  const taken = new Set(names);
  return names.map((name, at) => {
    if (names.indexOf(name) === at) return name;
    let suffix = 2;
    while (taken.has(`${name}_${suffix}`)) suffix++;
    taken.add(`${name}_${suffix}`);
    return `${name}_${suffix}`;
  });
}

function recordLine(name: string, cell: Cell): string {
  return cell === null ? '' : `${name}: ${String(cell).replaceAll('\n', '\n+ ')}\n`;
}

/** Prints objects that are JSON already, each on its line. */
export function printJson(objects: readonly string[], format: 'json' | 'jsonl'): void {
  if (format === 'jsonl') {
    for (const object of objects) printLine(object);
    return;
  }
  for (const [at, object] of objects.entries()) print(`${at === 0 ? '[' : ','}\n${object}`);
  printLine(objects.length === 0 ? '[]' : '\n]');
}

export function jsonObject(names: readonly string[], row: readonly Cell[]): string {
  const json = (cell: Cell) => (typeof cell === 'bigint' ? String(cell) : JSON.stringify(cell));
  return `{${row.map((cell, at) => `${json(names[at]!)}:${json(cell)}`)}}`;
}

async function printCsv(rows: Rows): Promise<void> {
  const { default: Papa } = await import('papaparse');
  const safe = (cell: Cell) => (typeof cell === 'string' ? guardedFromFormula(cell) : textOf(cell));
  for (const row of rows) printLine(Papa.unparse([row.map(safe)]));
}
