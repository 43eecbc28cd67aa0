import type { TextValues } from '../../../records/values.js';
import { type Attribute, nameKey } from '../../../schema/schema.js';
import type { NamedValue } from '../../editing-api.js';

type Held = string | TextValues;

const listsIn = (values: TextValues) =>
  Object.entries(values).flatMap(([name, held]) => (name === '_was' ? [] : [[name, [held].flat() as Held[]] as const]));

function leavesIn(path: string, held: Held): NamedValue[] {
  if (typeof held === 'string') return [{ attribute: path, text: held }];
  return listsIn(held).flatMap(([name, list]) => list.flatMap((one) => leavesIn(`${path}.${name}`, one)));
}

/** Values that were typed under another Schema, as these attributes can hold them. What they cannot goes to `strays`. */
export function fitted(
  attributes: readonly Attribute[],
  values: TextValues,
  strays: NamedValue[],
  prefix = '',
): TextValues {
  const result: TextValues = values._was ? { _was: values._was } : {};
  const named = new Map(
    attributes.flatMap((one) => [one.name, ...one.aliases].map((name) => [nameKey(name), one] as const)),
  );
  for (const [name, list] of listsIn(values)) {
    const attribute = named.get(nameKey(name));
    const fits = (one: Held) => attribute !== undefined && (typeof one === 'string') === (attribute.type !== 'group');
    for (const stray of list.flatMap((one) => (fits(one) ? [] : leavesIn(prefix + name, one)))) strays.push(stray);
    if (!attribute) continue;
    const within = (one: Held) =>
      typeof one === 'string' ? one : fitted(attribute.children, one, strays, `${prefix}${name}.`);
    result[attribute.name] = [result[attribute.name] ?? [], list.filter(fits).map(within)].flat() as string[];
  }
  return result;
}
