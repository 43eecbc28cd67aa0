import { type Attribute, isInside } from '../../schema/schema.js';
import type { Defaults } from './defaults.js';
import type { Column, Columns } from './report-record.js';

/**
 * What to show of a record when the user has not said: `fields` go under a caption, and `details` stand alone.
 * `omitted` are shown elsewhere, in a heading or on an envelope.
 */
export function usualFields(
  columns: Columns,
  { roles, fields: guessed }: Defaults,
  { per, computed, omitted }: { per: Attribute | undefined; computed: Column[]; omitted: Column[] },
): { fields: Column[]; details: Column[] } {
  // With one instance in a record, a group's attributes are fields like any other.
  const opened = (column: Column): Column[] => {
    const { attribute } = column;
    if (!per || attribute?.type !== 'group' || (attribute !== per && !isInside(per, attribute))) return [column];
    const inner = attribute.children.filter((one) => !one.private && one.type !== 'image' && one.type !== 'region');
    return inner.flatMap((child) => opened(columns.of(child)));
  };
  const isOmitted = (column: Column) =>
    omitted.some(
      (other) =>
        other === column || (column.attribute && !other.behind && other.attribute?.parent === column.attribute),
    );
  const fields = [...guessed.flatMap(opened), ...computed].filter((column) => !isOmitted(column));
  const { number, title, maker, qualifier, date, medium, dimensions, credit } = roles;
  const details = [number, title, maker, qualifier, date, medium, dimensions, credit, fields].flat();
  return { fields, details: [...new Set(details)] };
}
