import { capitalized, counted } from '../../../base/text.js';
import type { ApiChange, ApiOperation, Failure, Undone } from '../../api.js';
import { type Catalog, fullLabelOf } from '../shell/catalog.js';

export const TIME = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

/** The history may name an attribute that the Schema has lost since. */
export function labelAt({ schema }: Catalog, path: string): string {
  const [known] = schema.find(path);
  return path === '#' ? 'Comments' : known ? fullLabelOf(known) : path;
}

/** A link by its title, with its key too if another of these links has the same title. Any other value as it is. */
export function titleAmong(links: ApiChange['links'], path: string, text: string): string {
  const title = links?.find(({ attribute, key }) => attribute === path && key === text)?.title;
  if (title === undefined) return text;
  return links!.some((other) => other.attribute === path && other.key !== text && other.title === title)
    ? `${title} (${text})`
    : title;
}

/** A refusal names attributes as the Schema does. Users of the app know them by their labels. */
export function withLabels(catalog: Catalog, failure: Failure): Failure {
  let { message } = failure;
  for (const { id, attribute } of failure.problems ?? []) {
    if (attribute === undefined) continue;
    const place = (name: string) => `\nRecord ${id}: ${name} has been`;
    message = message.replace(place(attribute), () => place(labelAt(catalog, attribute)));
  }
  return { ...failure, message };
}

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
