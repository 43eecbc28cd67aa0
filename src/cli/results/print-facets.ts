import type { Relation } from '../../index.js';
import type { Format } from './options.js';
import { type Cell, printRows } from './print-rows.js';

/** Prints how many hits have each value. With several attributes, a first column says whose value it is. */
export async function printFacets(
  relation: Relation,
  query: string,
  attributes: readonly string[],
  { format = 'table', limit = Number.POSITIVE_INFINITY }: { format?: Format | undefined; limit?: number | undefined },
): Promise<void> {
  const rows: Cell[][] = [];
  for (const attribute of attributes) {
    for (const { value, title = value, count } of await relation.facet(query, attribute, { limit }))
      rows.push([attribute, format === 'table' ? title : value, count]);
  }
  const first = format === 'numbers' ? 2 : attributes.length > 1 ? 0 : 1;
  await printRows(
    ['attribute', 'value', 'count'].slice(first),
    rows.map((row) => row.slice(first)),
    format,
  );
}
