import { quoted } from '../../base/text.js';
import { type Attribute, keyAttribute, type Schema } from '../../schema/schema.js';

/* What can be wrong with a link, in the words that a refusal, an import and `check` all use. */

export function leadsNowhere({ path, link }: Attribute, text: string): string {
  const target = link!.relation === '.' ? 'this relation' : link!.relation;
  return `${path} links to ${quoted(text)}, but no record of ${target} has that ${link!.key}`;
}

export function targetIsMissing({ path, link }: Attribute): string {
  return `${path} links to the relation ${quoted(link!.relation)}, which is not there. Put it beside this one, or correct its name in the Schema`;
}

/** The key of a link in its target's Schema, or what is wrong with that. */
export function keyOfLink({ path, link }: Attribute, target: Schema): Attribute | string {
  const key = keyAttribute(target, link!.key);
  return typeof key === 'string'
    ? `${path} links to ${link!.relation} by ${link!.key}, but in that Schema ${key}`
    : key;
}

const LONGEST_CYCLE_SHOWN = 8;

/** `keys` are the links on the way from a record back to itself. */
export function makesCycle({ path }: Attribute, keys: readonly string[]): string {
  const way = [keys.at(-1)!, ...keys].map(quoted);
  if (way.length > LONGEST_CYCLE_SHOWN) way.splice(LONGEST_CYCLE_SHOWN - 2, way.length - LONGEST_CYCLE_SHOWN + 1, '…');
  return `${path} makes this record a part of itself: ${way.join(' → ')}`;
}
