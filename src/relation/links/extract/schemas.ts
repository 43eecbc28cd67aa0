import { QdbError } from '../../../base/errors.js';
import { isCalled } from '../../../records/roles/guess-roles.js';
import { withDeclaration } from '../../../schema/edit-schema.js';
import { parseSchema } from '../../../schema/parse-schema.js';
import { isName, printSchema } from '../../../schema/print-schema.js';
import {
  type Attribute,
  type AttributeDefinition,
  isInside,
  type Link,
  nameKey,
  PLAIN_ATTRIBUTE,
  type Schema,
} from '../../../schema/schema.js';
import { requiredAttribute } from '../../../schema/unknown-attribute.js';

/** What an extraction takes out of a relation. */
export interface Extracted {
  /** The attribute or group that becomes the link. */
  readonly link: Attribute;
  /** The attribute with the typed names: that one, or one in that group. */
  readonly name: Attribute;
  /** The others that go with a name: the rest of the group, or those that were asked for. */
  readonly details: readonly Attribute[];
}

const refuse = (message: string) => new QdbError('usage', message);

function nameIn(group: Attribute): Attribute {
  const texts = group.children.filter(({ type, repeats }) => type === 'string' && !repeats);
  const name = texts.find((one) => isCalled(one, /^(full|display)?name$|^title$/)) ?? texts[0];
  if (name) return name;
  throw refuse(`${group.path} has no attribute of text to name its records. Extract one attribute in it.`);
}

export function extractedOf(schema: Schema, attribute: string, others: readonly string[]): Extracted {
  const link = requiredAttribute(schema, attribute);
  if (link.link) throw refuse(`${link.path} is a link already.`);
  const isGroup = link.type === 'group';
  if (others.length > 0 && (isGroup || link.repeats)) {
    const reason = isGroup
      ? 'is a group, all of which goes'
      : 'repeats, so it is not clear what belongs to which value';
    throw refuse(`--with is for the attributes beside a single name, but ${link.path} ${reason}.`);
  }
  const name = isGroup ? nameIn(link) : link;
  const asked = new Set(others.map((other) => schema.child(link.parent, other) ?? requiredAttribute(schema, other)));
  const details = isGroup ? link.children.filter((child) => child !== name) : [...asked];
  const stray = details.find((one) => one.parent !== name.parent || one === name);
  if (stray) throw refuse(`--with takes the attributes beside ${link.path}, and ${stray.path} is not one.`);
  const path = everyMoved(schema, { link, name, details }).find(({ type }) => /^(image|region|file)$/.test(type));
  if (path) {
    const wayOut = `Extract ${name.path}, and name the others that go along with --with.`;
    throw refuse(
      `${path.path} is of type ${path.type}, whose files stay with this relation.${path === name ? '' : ` ${wayOut}`}`,
    );
  }
  return { link, name, details };
}

export function everyMoved(schema: Schema, { name, details }: Extracted): Attribute[] {
  return schema.all.filter((one) => [name, ...details].some((moved) => one === moved || isInside(one, moved)));
}

/** What the name is called in the other relation: `Maker` becomes `Name`, unless a detail is called that. */
export function newNameOf({ link, name, details }: Extracted): string {
  return link === name && !details.some((detail) => nameKey(detail.name) === 'name') ? 'Name' : name.name;
}

/** The Schema for a relation of what is extracted from the one called `from`. */
export function schemaOfExtracted(schema: Schema, extracted: Extracted, from: string, key = 'Code'): string {
  const { name, details } = extracted;
  const newName = newNameOf(extracted);
  if (!isName(key) || [newName, ...details.map(({ name }) => name)].some((taken) => nameKey(taken) === nameKey(key))) {
    throw refuse(`The key cannot be called ${key}. Give it a name of its own with --by, such as --by Key.`);
  }
  // What a Schema demands of each mention need not hold for the person.
  const moved = (one: Attribute): AttributeDefinition => ({
    ...one,
    ...(one.link?.relation === '.' && { link: { ...one.link, relation: from } }),
    role: undefined,
    required: false,
    unique: false,
    defaultValues: [],
    children: one.children.map(moved),
  });

  const { dateFormat, dateOrder, yearsFrom, language, stabilize, history } = schema.definition;
  const attributes: AttributeDefinition[] = [
    // A key is made of the name, and so tells as much.
    { ...PLAIN_ATTRIBUTE, name: key, unique: true, private: name.private },
    {
      ...moved(name),
      ...(extracted.link === name && { aliases: [], repeats: false, excluded: false, verboseName: undefined }),
      name: newName,
      role: 'title',
    },
    ...details.map(moved),
  ];
  return printSchema({ dateFormat, dateOrder, yearsFrom, language, stabilize, history, attributes });
}

/** The Schema in which the attribute is a link, and its details are gone. All other text stays. */
export function schemaWithLink(schema: Schema, { link: old, name, details }: Extracted, link: Link): Schema {
  const { name: own, aliases, verboseName, repeats, required, unique, parent } = old;
  const declared: AttributeDefinition = {
    ...{ name: own, type: 'link', link, aliases, verboseName, repeats, required, unique },
    role: old.role ?? (name.role === 'maker' ? 'maker' : undefined),
    excluded: old.excluded && !parent?.excluded,
    private: name.private && !parent?.private,
    defaultValues: [],
    children: [],
  };
  let edited = parseSchema(
    withDeclaration(schema, old, printSchema({ dateOrder: 'mdy', attributes: [declared] }).trim()),
  );
  for (const { path } of old === name ? details : []) {
    edited = parseSchema(withDeclaration(edited, edited.all.find((one) => one.path === path)!, ''));
  }
  return edited;
}
