import { groupBy } from '../../base/group-by.js';
import type { Hit } from '../../query/answer.js';
import { type Attribute, isNumeric, leavesOf, nameKey, type Schema } from '../../schema/schema.js';
import { DISTANCE_HEADING, ID_HEADING, VERSION_HEADING } from '../incoming.js';
import type { WriteOptions } from '../outgoing.js';
import { cellWriter } from './cells.js';

export interface OutgoingColumn {
  readonly heading: string;
  /** Whether what is spelt like a number in it is one. */
  readonly numeric: boolean;
  cell(hit: Hit): string;
}

const namesakes = new WeakMap<Schema, Map<string, Attribute[]>>();

/** The verbose name; the full name if there is none, or if inside a group it would not tell which is meant. */
export function headingOf(schema: Schema, leaf: Attribute): string {
  const heading = leaf.verboseName?.trim();
  if (!heading || !leaf.parent) return heading || leaf.path;
  if (!namesakes.has(schema))
    namesakes.set(
      schema,
      groupBy(schema.all, ({ verboseName, path }) => nameKey(verboseName ?? path)),
    );
  const isShared = namesakes
    .get(schema)!
    .get(nameKey(heading))
    ?.some((other) => other !== leaf);
  return isShared ? leaf.path : heading;
}

/** The columns of a flat format: one for each attribute that holds values. */
export function columnsOf(
  schema: Schema,
  { attributes, ids, editing }: WriteOptions,
  ranked: boolean,
): OutgoingColumn[] {
  const columns = [...new Set((attributes ?? schema.attributes).flatMap(leavesOf))].map((leaf): OutgoingColumn => {
    const write = cellWriter(leaf);
    const numeric = isNumeric(leaf);
    return {
      heading: editing?.headings.get(leaf) ?? headingOf(schema, leaf),
      numeric,
      cell: (hit) => write(hit.values),
    };
  });
  if (ids && ranked)
    columns.unshift({ heading: DISTANCE_HEADING, numeric: true, cell: (hit) => `${hit.distance ?? ''}` });
  if (editing) columns.unshift({ heading: VERSION_HEADING, numeric: false, cell: editing.versionOf });
  if (ids || editing) columns.unshift({ heading: ID_HEADING, numeric: true, cell: (hit) => `${hit.id}` });
  return columns;
}
