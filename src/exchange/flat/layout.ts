import { type Attribute, leavesOf, nameKey, type Schema } from '../../schema/schema.js';
import type { Outgoing, WriteOptions } from '../outgoing.js';
import { cellWriter } from './cells.js';

export interface OutgoingColumn {
  readonly heading: string;
  /** Whether what is spelt like a number in it is one. */
  readonly numeric: boolean;
  cell(hit: Outgoing): string;
}

/** The verbose name, unless another attribute goes by it too; else the full name. */
export function headingOf(schema: Schema, leaf: Attribute): string {
  if (!leaf.verboseName?.trim()) return leaf.path;
  const key = nameKey(leaf.verboseName);
  const shared = schema.all.some(
    (other) => other !== leaf && other.type !== 'group' && nameKey(other.verboseName ?? other.path) === key,
  );
  return shared ? leaf.path : leaf.verboseName;
}

/** The columns of a flat format: one for each attribute that holds values. */
export function columnsOf(schema: Schema, { attributes, ids }: WriteOptions, ranked: boolean): OutgoingColumn[] {
  const columns = [...new Set((attributes ?? schema.attributes).flatMap(leavesOf))].map((leaf): OutgoingColumn => {
    const write = cellWriter(leaf);
    const numeric = leaf.type === 'integer' || leaf.type === 'real';
    return { heading: headingOf(schema, leaf), numeric, cell: (hit) => write(hit.values) };
  });
  if (ids && ranked) columns.unshift({ heading: '_distance', numeric: true, cell: (hit) => `${hit.distance ?? ''}` });
  if (ids) columns.unshift({ heading: '_id', numeric: true, cell: (hit) => `${hit.id}` });
  return columns;
}
