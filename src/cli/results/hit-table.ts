import { groupBy } from '../../base/group-by.js';
import type { Hit } from '../../index.js';
import { type Attribute, isNumeric, leavesOf, mayRepeat, type Schema } from '../../schema/schema.js';
import { tell } from '../terminal/output.js';
import { shownDistance, shownMatch, shownValues } from './shown-values.js';
import { printTable, type TableColumn } from './table.js';

/** Shorter than the heading in an exported file, which has to lead back to the attribute. */
function headingsOf(schema: Schema): (leaf: Attribute) => string {
  const namesakes = groupBy(schema.all, ({ type, label }) => (type === 'group' ? undefined : label));
  return (leaf) => (namesakes.get(leaf.label)?.some((other) => other !== leaf) ? leaf.path : leaf.label);
}

export async function printHitTable(schema: Schema, hits: AsyncIterable<Hit>, chosen?: readonly Attribute[]) {
  const leaves = [...new Set((chosen ?? schema.attributes).flatMap(leavesOf))];
  const headingOf = headingsOf(schema);
  const columns: TableColumn[] = [
    { heading: '#', numeric: true },
    { heading: 'Distance', numeric: true, optional: true },
    { heading: 'Matched', numeric: false, optional: true },
    ...leaves.map((leaf) => ({
      heading: headingOf(leaf),
      numeric: isNumeric(leaf) && !mayRepeat(leaf),
      optional: chosen === undefined,
    })),
  ];
  async function* rows() {
    for await (const hit of hits) {
      const distance = hit.distance === undefined ? '' : shownDistance(hit.distance);
      const row = [String(hit.id), distance, shownMatch(hit).join(', ')];
      for (const leaf of leaves) row.push(shownValues(schema, hit, leaf));
      yield row;
    }
  }
  const omitted = await printTable(columns, rows());
  if (omitted.length === 0) return;
  const names =
    omitted.length > 4 ? `${omitted.slice(0, 3).join(', ')} and ${omitted.length - 3} more` : omitted.join(', ');
  tell(`No room for ${names}: see --print or --format records.`);
}
