import { realpathSync } from 'node:fs';
import { QdbError } from '../base/errors.js';
import type { Relation } from '../relation/relation.js';
import { type Attribute, type AttributeDefinition, isNumeric, keyAttribute, Schema } from '../schema/schema.js';

/** A relation in a connection. */
export interface Member {
  readonly relation: Relation;
  /** Else it is there because a link leads to it, and can only be read. */
  readonly isNamed: boolean;
  /** By their full names, the attributes at either end of a link, each with the type of the key. */
  readonly keys: Map<string, Attribute['type']>;
}

/** The relations that were named, and those that their links lead to, the nearest first. */
export async function membersOf(
  named: readonly Relation[],
  most: number,
  warn: (message: string) => void,
): Promise<Member[]> {
  const members: Member[] = named.map((relation) => ({ relation, isNamed: true, keys: new Map() }));
  const memberFor = (target: Relation): Member => {
    const known = members.find(({ relation }) => realpathSync(relation.folder) === realpathSync(target.folder));
    if (known) return known;
    if (members.length >= most) throw new QdbError('usage', `SQL takes at most ${most} relations at once.`);
    if (members.some(({ relation }) => relation.name.toLowerCase() === target.name.toLowerCase())) {
      throw new QdbError('usage', `Another relation here is called ${target.name}.`);
    }
    members.push({ relation: target, isNamed: false, keys: new Map() });
    return members.at(-1)!;
  };
  for (const { relation, keys } of members) {
    for (const { path, link } of relation.schema.all) {
      if (!link) continue;
      try {
        const target = memberFor(await relation.target(path));
        const key = keyAttribute(target.relation.schema, link.key);
        if (typeof key === 'string') continue;
        keys.set(path, key.type);
        target.keys.set(key.path, key.type);
      } catch (error) {
        if (!(error instanceof QdbError)) throw error;
        warn(`${relation.name}.${path} has no table to be joined to. ${error.message}`);
      }
    }
  }
  return members;
}

/** A link to a numeric key gets a numeric column, since SQLite could not use the index of a text column to join them. */
export function withTypedLinks(schema: Schema, keys: Member['keys']): Schema {
  const typed = (attribute: Attribute): AttributeDefinition => {
    const type = keys.get(attribute.path);
    return { ...attribute, ...(type && isNumeric({ type }) && { type }), children: attribute.children.map(typed) };
  };
  return keys.size === 0 ? schema : new Schema({ ...schema.definition, attributes: schema.attributes.map(typed) });
}
