import { counted } from '../../../base/text.js';
import type { ApiOperation, Undone } from '../../api.js';

const capitalized = (text: string) => text.replace(/^./u, (first) => first.toUpperCase());

/** Such as `changed the Schema, deleted 3 records`. */
export function describeEffect(operation: ApiOperation): string {
  const parts = (['added', 'changed', 'deleted', 'renumbered'] as const).flatMap((what) =>
    operation[what] ? `${what} ${counted(operation[what], 'record')}` : [],
  );
  return [...(operation.schemaChanged ? ['changed the Schema'] : []), ...parts].join(', ') || 'changed nothing';
}

export function describeOperation(operation: ApiOperation): string {
  const { undoes, redoes } = operation;
  const reversal = undoes ? `undid operation ${undoes}: ` : redoes ? `redid operation ${redoes}: ` : '';
  return capitalized(reversal + describeEffect(operation));
}

export function describeUndone({ action, added, changed, deleted, id, schemaChanged }: Undone): string {
  const records = (count: number) =>
    id === undefined ? `${counted(count, 'record')} ${count === 1 ? 'is' : 'are'}` : `record ${id} is`;
  const parts = [
    schemaChanged && 'the Schema is changed',
    added > 0 && `${records(added)} restored`,
    changed > 0 && `${records(changed)} changed ${action === 'undo' ? 'back' : 'again'}`,
    deleted > 0 && `${records(deleted)} removed`,
  ].filter(Boolean);
  return `${action === 'undo' ? 'Undone' : 'Redone'}: ${parts.join(', ') || 'nothing was left to change'}.`;
}
