import { nameKey } from '../schema/schema.js';
import { align } from './align.js';
import { type Item, outline, valueIn } from './outline.js';
import { withoutHeader } from './stored-record.js';

/** The values that an attribute has lost and gained. Those that it has kept are in neither list. */
export interface AttributeChange {
  /** A full name such as `Contributor.Born`, or `#` for comments and other lines that have no name. */
  readonly attribute: string;
  readonly before: string[];
  readonly after: string[];
}

type Values = Map<string, { attribute: string; values: string[] }>;

/** It asks no Schema, since a text in the history may have been written under another. */
function valuesIn(text: string): Values {
  const found: Values = new Map();
  const visit = (item: Item<{ path: string }>) => {
    const [attribute, value] = item.meaning ? [item.meaning.path, valueIn(item)] : ['#', item.text.trim()];
    const key = nameKey(attribute);
    if (value !== '') found.get(key)?.values.push(value) ?? found.set(key, { attribute, values: [value] });
    item.children.forEach(visit);
  };
  const items = outline<{ path: string }>(withoutHeader(text), (group, name, hasValue) => ({
    path: group ? `${group.path}.${name}` : name,
    opens: !hasValue,
  }));
  items.forEach(visit);
  return found;
}

/** Compares two texts of a record, either of which may be empty. */
export function attributeChanges(beforeText: string, afterText: string): AttributeChange[] {
  const [olds, news] = [valuesIn(beforeText), valuesIn(afterText)];
  return [...new Map([...olds, ...news])].flatMap(([key, { attribute }]) => {
    const pairs = align(olds.get(key)?.values ?? [], news.get(key)?.values ?? [], (a, b) => a === b);
    const unlike = pairs.filter(([old, fresh]) => old !== fresh);
    const [before, after] = [unlike.flatMap(([old]) => old ?? []), unlike.flatMap(([, fresh]) => fresh ?? [])];
    return unlike.length > 0 ? { attribute, before, after } : [];
  });
}
