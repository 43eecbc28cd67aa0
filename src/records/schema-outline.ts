import { utf8Bytes } from '../base/bytes.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { type Item, linesOf, outline, textOfItem, valueIn } from './outline.js';
import { parseEntries } from './parse-records.js';
import { everyValue } from './rules.js';

/** A line of a record, and the attribute that it names if the Schema knows one. */
export type Line = Item<{ readonly attribute: Attribute | undefined }>;

/** Every line of a record as a tree, nested as the Schema reads it. */
export function outlineBy(schema: Schema, text: string): Line[] {
  return outline<{ attribute: Attribute | undefined }>(text, (group, name, hasValue) => {
    const attribute = group && !group.attribute ? undefined : schema.child(group?.attribute, name);
    return { attribute, opens: attribute ? attribute.type === 'group' : !hasValue };
  });
}

/** The values of these lines and of all under them, in order. */
export function valuesUnder(lines: readonly Line[]): { attribute: Attribute; text: string }[] {
  return lines.flatMap((line) => {
    const attribute = line.meaning?.attribute;
    if (!attribute || attribute.type === 'group') return valuesUnder(line.children);
    const text = valueIn(line);
    return text === '' ? [] : [{ attribute, text }];
  });
}

/** The comments that stand between a value's `+` lines, as lines of their own. */
export function commentsWithin(line: Line): Line[] {
  return linesOf(line.text)
    .filter((text) => /^[ \t]*#/.test(text))
    .map((text) => ({ ...line, text, name: undefined, meaning: undefined, children: [] }));
}

/** Whether lines that were rearranged read as their tree says. With odd indents, one can fall into another group. */
export function readsAsOutlined(schema: Schema, lines: readonly Line[]): boolean {
  const [entry, more] = parseEntries(schema, utf8Bytes(lines.map(textOfItem).join('')));
  const [read, meant] = [everyValue(entry?.fields ?? []), valuesUnder(lines)];
  return (
    !more &&
    read.length === meant.length &&
    meant.every(({ attribute, text }, at) => read[at]!.attribute.path === attribute.path && read[at]!.text === text)
  );
}
