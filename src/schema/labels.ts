// What an attribute is called in front of a reader.

import { capitalized } from '../base/text.js';
import type { Attribute, Schema } from './schema.js';

/** `OtherName` and `other_name` as words, where the Schema has no verbose name. */
export function labelOf({ verboseName, name }: Pick<Attribute, 'name' | 'verboseName'>): string {
  const words = name.replace(/(?<=\p{Ll})\p{Lu}(?=\p{Ll})/gu, (capital) => ` ${capital.toLowerCase()}`);
  return verboseName ?? capitalized(words.replaceAll('_', ' '));
}

/** For a place where its group is not in sight. A bare `Name` or `Born` would say too little there. */
export function fullLabelOf(attribute: Attribute): string {
  const { parent, verboseName } = attribute;
  return parent && !verboseName ? `${labelOf(parent)} ${labelOf(attribute).toLowerCase()}` : labelOf(attribute);
}

/**
 * A record's title: the first of the `titles` for which it has any text, with spaces between its parts. `firstOf` gives
 * the record's first value of a part.
 */
export function titleFrom<Part>(
  titles: readonly (readonly Part[])[],
  firstOf: (part: Part) => string | undefined,
): string | undefined {
  for (const parts of titles) {
    const title = parts.flatMap((part) => firstOf(part) ?? []).join(' ');
    if (title) return title;
  }
  return undefined;
}

/** What a record tells a reader, each under its label. `shownAt` gives an attribute's values as people read them. */
export function factsOf({ all }: Schema, shownAt: (attribute: Attribute) => string[]) {
  return all
    .filter(holdsFacts)
    .map((attribute) => ({ label: fullLabelOf(attribute), values: shownAt(attribute) }))
    .filter(({ values }) => values.length > 0);
}

/** Whether its values tell a reader something by themselves, as a path or a box does not. */
export function holdsFacts({ type }: Attribute): boolean {
  return !['group', 'image', 'region', 'file'].includes(type);
}
