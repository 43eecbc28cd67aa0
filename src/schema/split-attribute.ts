import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { withDeclaration, withFollowing, withStar } from './edit-schema.js';
import { parseSchema } from './parse-schema.js';
import { declarationOf, isName } from './print-schema.js';
import { type Attribute, type AttributeDefinition, nameKey, PLAIN_ATTRIBUTE, type Schema } from './schema.js';

function refuse(message: string): never {
  throw new QdbError('usage', message);
}

/** A new attribute for a part of another's values. It is as private as that one, and as little indexed. */
function partOf({ excluded, private: isPrivate }: Attribute, name: string): AttributeDefinition {
  return { ...PLAIN_ATTRIBUTE, name, excluded, private: isPrivate };
}

/** Each value of a repeating attribute becomes an instance of a group, so that its parts stay together. */
function asGroup(schema: Schema, source: Attribute, into: readonly string[]): string {
  const { verboseName, aliases, required, role } = source;
  const group: AttributeDefinition = {
    ...partOf(source, source.name),
    ...{ verboseName, aliases, required, type: 'group', repeats: true, role: role === 'maker' ? role : undefined },
    children: into.map((name) => partOf(source, name)),
  };
  return withDeclaration(schema, source, declarationOf(group, source.parent));
}

function withNeighbours(schema: Schema, source: Attribute, into: readonly string[]): string {
  const targets = into.map((name) => schema.child(source.parent, name));
  for (const target of targets) {
    if (target?.type === 'group') refuse(`${target.path} is a group, and cannot take a part of ${source.path}.`);
    if (target && source.private && !target.private) {
      refuse(`${source.path} is private and ${target.path} is not. Mark that private too, or give a new name.`);
    }
  }
  const added = into.filter((_, at) => !targets[at]).map((name) => declarationOf(partOf(source, name), source.parent));
  const text = withFollowing(schema, source, added);
  if (targets.includes(source)) return text;
  const longer = parseSchema(text);
  return withDeclaration(longer, longer.all[source.index]!, '');
}

/** The Schema for records whose values of `source` are parted into repeats, or else into the attributes named. */
export function schemaAfterSplit(schema: Schema, source: Attribute, into: readonly string[] | undefined): Schema {
  if (source.type === 'group') {
    refuse(`${source.path} is a group. Split an attribute in it, such as ${source.children[0]!.path}.`);
  }
  if (source.unique) refuse(`${source.path} is unique, and may be a key. Take "unique" out of the Schema first.`);
  if (!into) return source.repeats ? schema : parseSchema(withStar(schema, source));
  if (into.length < 2 || new Set(into.map(nameKey)).size < into.length) {
    refuse(`Name two or more different attributes for the parts of ${source.path}.`);
  }
  const odd = into.find((name) => !isName(name));
  if (odd !== undefined) refuse(`${quoted(odd)} cannot name a part. Give a plain name, of letters, digits and _.`);
  return parseSchema(source.repeats ? asGroup(schema, source, into) : withNeighbours(schema, source, into));
}
