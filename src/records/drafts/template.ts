import type { Attribute } from '../../schema/schema.js';
import { formatValue, INDENT } from '../format-record.js';
import { byAttribute, type Instance } from '../parse-records.js';
import { everyValue } from '../rules.js';

const TYPE_HINTS: Partial<Record<Attribute['type'], string>> = {
  integer: 'a whole number',
  real: 'a number, such as 2.5',
  date: 'a date, such as 1839, 1839-05-07 or today',
  image: "a picture's path from the relation's folder",
  region: 'a name, then x,y,width,height or a mask file',
};

/** What an attribute takes, in a few words. */
export function hintFor({ name, verboseName, type, choices, required, unique, repeats }: Attribute): string {
  const hints = [
    verboseName !== name && verboseName,
    required && 'required',
    unique && 'unique',
    choices ? `one of: ${choices.join(', ')}` : TYPE_HINTS[type],
    repeats && 'may repeat',
  ];
  return hints.filter(Boolean).join('; ').replaceAll('\n', ' ');
}

/** A line for every attribute, holding the given value or else the default, under a note on what it takes. */
export function templateLines(
  attributes: readonly Attribute[],
  given: readonly Instance[],
  note: (hint: string) => string,
  indent = '',
): string {
  const givenOf = byAttribute(given);
  return attributes
    .map((attribute) => {
      const own = givenOf(attribute);
      const defaults = attribute.defaultValues.length > 0 ? attribute.defaultValues : [''];
      const instances = own.length > 0 ? own : defaults.map((text) => ({ text, fields: [] }));
      const lines = instances.map(({ text, fields }) => {
        if (attribute.type !== 'group') return `${indent}${attribute.name}:${formatValue(text, indent)}`;
        return `${indent}${attribute.name}:\n${templateLines(attribute.children, fields, note, indent + INDENT)}`;
      });
      const hint = hintFor(attribute);
      return (hint && indent + note(hint)) + lines.join('');
    })
    .join('');
}

/** Without the groups that were left as the template had them: with nothing in them but defaults. */
export function withoutUntouchedGroups(instances: readonly Instance[]): Instance[] {
  const isDefault = ({ attribute, text }: Instance) => attribute.defaultValues.includes(text);
  return instances.flatMap((instance) => {
    const { attribute, fields } = instance;
    if (attribute.type !== 'group') return instance;
    if (!attribute.required && everyValue(fields).every(isDefault)) return [];
    return { ...instance, fields: withoutUntouchedGroups(fields) };
  });
}
