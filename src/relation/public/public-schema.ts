import { imagesBeside } from '../../pictures/record-pictures.js';
import { printSchema } from '../../schema/print-schema.js';
import type { Attribute, AttributeDefinition, Schema } from '../../schema/schema.js';

/** The attributes that exist in the public view. `leadsSomewhere` tells that of a link. */
export function shownAttributes(schema: Schema, leadsSomewhere: (link: Attribute) => boolean): Set<Attribute> {
  const isShown = (attribute: Attribute): boolean => {
    if (attribute.private) return false;
    if (attribute.type === 'group') return attribute.children.some(isShown);
    // Without its own picture, a region would come to lie on another.
    if (attribute.type === 'region') return imagesBeside(schema, attribute).every(isShown);
    return !attribute.link || leadsSomewhere(attribute);
  };
  return new Set(schema.all.filter(isShown));
}

/** The text of the view's Schema. It is printed anew, so it has no comments, and of the settings only those for reading. */
export function publicSchemaText(schema: Schema, shown: ReadonlySet<Attribute>): string {
  const definitions = (attributes: readonly Attribute[]): AttributeDefinition[] =>
    attributes
      .filter((attribute) => shown.has(attribute))
      .map((attribute) => ({
        ...attribute,
        defaultValues: [],
        // A link's choices are keys, perhaps of hidden records. And a value that is kept back is no mistake.
        choices: attribute.link ? undefined : attribute.choices,
        required: false,
        children: definitions(attribute.children),
      }));
  const { dateFormat, dateOrder, yearsFrom, language } = schema.definition;
  const attributes = definitions(schema.attributes);
  return printSchema({ dateFormat, dateOrder, yearsFrom, language, attributes });
}
