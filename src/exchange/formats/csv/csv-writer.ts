import Papa from 'papaparse';
import { guardedFromFormula } from '../../../base/formulas.js';
import { inPieces, type TextWriter } from '../../outgoing.js';
import { columnsOf, type OutgoingColumn } from '../../tabular/layout.js';

function delimitedWriter(delimiter: string): TextWriter {
  // Where there is one column, readers would take any such mark in it for the separator.
  const line = (cells: string[]) =>
    `${Papa.unparse([cells], { delimiter, quotes: cells.length === 1 && /[,;|\t]/.test(cells[0]!) })}\n`;
  const header = (columns: OutgoingColumn[]) => line(columns.map(({ heading }) => guardedFromFormula(heading)));

  return async function* (schema, hits, options = {}) {
    let columns: OutgoingColumn[] | undefined;
    yield* inPieces(hits, (hit, position) => {
      columns ??= columnsOf(schema, options, hit.distance !== undefined);
      const row = line(columns.map(({ cell, numeric }) => guardedFromFormula(cell(hit), { mayBeNumber: numeric })));
      return position === 0 ? header(columns) + row : row;
    });
    if (!columns) yield header(columnsOf(schema, options, false));
  };
}

export const writeCsv = delimitedWriter(',');
export const writeTsv = delimitedWriter('\t');
