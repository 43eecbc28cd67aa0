import { storedForm } from '../../records/input.js';
import type { Field, Instance } from '../../records/parse-records.js';
import { withValues } from '../../records/patch.js';
import { type Fault, faultsIn, newFaults, valueKey } from '../../records/rules.js';
import type { Batch } from '../writing/batch.js';
import { refusal } from '../writing/refusal.js';

const identityOf = ({ attribute }: Field, text: string) =>
  `${attribute.index} ${attribute.link ? valueKey(attribute, text) : text}`;

/**
 * Gives each value of a record the text that `rewrite` returns for it, and touches no other line. A value that becomes
 * empty goes, and so does one that would only repeat another beside it. It refuses to bring in a mistake, and tells
 * whether the record changed.
 */
export function rewriteValues(batch: Batch, id: number, rewrite: (value: Instance) => string): boolean {
  const { schema } = batch;
  const { bytes, entry } = batch.open(id);
  const texts = new Map<Field, string>();
  const removed: Field[] = [];
  const faults: Fault[] = [];

  const rewritten = (fields: readonly Field[]): Instance[] => {
    const news = fields.map((field) => field.text && storedForm(rewrite(field)));
    const held = new Set(fields.flatMap((field, at) => (news[at] === field.text ? identityOf(field, field.text) : [])));
    return fields.flatMap((field, at): Instance | [] => {
      const [{ attribute }, text] = [field, news[at]!];
      if (attribute.type === 'group') return { ...field, fields: rewritten(field.fields) };
      if (text === field.text) return field;
      if (text === '' || held.has(identityOf(field, text))) {
        removed.push(field);
        return [];
      }
      if (!text.isWellFormed()) faults.push({ attribute, message: `${attribute.path} would hold half of a character` });
      held.add(identityOf(field, text));
      texts.set(field, text);
      return { ...field, text };
    });
  };

  const instances = rewritten(entry.fields);
  if (texts.size + removed.length === 0) return false;
  const faultsOf = (fields: readonly Instance[]) => faultsIn(schema, schema.attributes, fields);
  const after = faultsOf(instances);
  const fresh = after.length > 0 ? newFaults(faultsOf(entry.fields), after) : after;
  if (faults.length + fresh.length > 0) throw refusal(`Record ${id}`, id, [...faults, ...fresh]);
  batch.put(id, withValues(bytes, entry, texts, removed), instances, entry.fields);
  return true;
}
