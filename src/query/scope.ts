import type { AttributeName } from '../../grammar/query-tree.js';
import { type Attribute, isInside, leavesOf, linksIn } from '../schema/schema.js';
import { unknownAttribute } from '../schema/unknown-attribute.js';
import type { QueryContext } from './context.js';
import type { Join } from './links/join.js';
import type { Links } from './links/links.js';
import { linksInName } from './links/routes.js';

/** Some attributes of one relation, and the links that lead there from the records that are being chosen. */
export interface Place {
  readonly joins: readonly Join[];
  readonly context: QueryContext;
  /** Undefined when the query has named nothing, and so means everywhere. */
  readonly attributes?: readonly Attribute[] | undefined;
}

export function indexedLeaves(attribute: Attribute): Attribute[] {
  return leavesOf(attribute).filter((leaf) => !leaf.excluded);
}

export function placeBehind({ joins, context }: Place, join: Join): Place {
  return { joins: [...joins, join], context: { ...context, ...join.to } };
}

interface Wanted {
  readonly name: AttributeName;
  readonly evenExcluded?: boolean;
  /** Whether the name may be the `under` of `under:`, whose place has no attributes. */
  readonly orUnder?: boolean;
}

/** The places that a name means inside others. It has none behind a link that cannot be followed. */
export async function placesNamed(links: Links, outer: readonly Place[], wanted: Wanted): Promise<Place[]> {
  const refusals: string[] = [];
  const places: Place[] = [];
  let isKnown = outer.length === 0;
  const lookIn = async (place: Place, text: string): Promise<void> => {
    const own = attributesNamed(place, text);
    const through = own.length > 0 ? [] : linksToward(place, text);
    const named = [...own, ...through.map(({ link }) => link)];
    if (named.length > 0 && !wanted.evenExcluded && named.flatMap(indexedLeaves).length === 0) {
      const message = `${named[0]!.path} is not indexed: the Schema says "exclude". Remove that to search it.`;
      place.context.fail(wanted.name, message);
    }
    const isUnder = named.length === 0 && wanted.orUnder && !place.attributes && text.toLowerCase() === 'under';
    if (own.length > 0 || isUnder) places.push({ ...place, attributes: isUnder ? undefined : own });
    else if (named.length === 0) refusals.push(await refusal(links, place, text));
    for (const { link, rest } of through) {
      const join = await links.joinStrictly(place.context, link);
      if (join) await lookIn(placeBehind(place, join), rest);
      else isKnown = true;
    }
  };
  for (const place of outer) await lookIn(place, wanted.name.text);
  if (places.length === 0 && !isKnown) outer[0]!.context.fail(wanted.name, refusals[0]!);
  return places;
}

function attributesNamed({ context, attributes }: Place, text: string): Attribute[] {
  const { schema } = context.snapshot;
  if (!attributes) return schema.find(text);
  const inner = attributes.flatMap((group) => schema.find(text, group));
  const inReach = (attribute: Attribute) =>
    attributes.some((outer) => outer === attribute || isInside(attribute, outer));
  return inner.length > 0 ? inner : schema.find(text).filter(inReach);
}

/** `Maker.Born` leads through Maker, and so does `Born` inside `Maker:(…)`. */
function linksToward(place: Place, text: string): { link: Attribute; rest: string }[] {
  const { links, rest } = linksInName(text, (name) => attributesNamed(place, name));
  if (links.length > 0) return links.map((link) => ({ link, rest }));
  return (place.attributes ?? []).filter(({ link }) => link).map((link) => ({ link, rest: text }));
}

async function refusal(links: Links, { context, attributes }: Place, text: string): Promise<string> {
  const { schema } = context.snapshot;
  const [outer] = attributes ?? [];
  const [elsewhere] = schema.find(text);
  if (outer && elsewhere) return `${elsewhere.path} is not in ${outer.path}. Move it out of the brackets.`;
  for (const link of linksIn(schema)) {
    const join = await links.tryJoin(context, link);
    if (typeof join === 'string' || join.to.snapshot.schema.find(text).length === 0) continue;
    return `${text} is an attribute of what ${link.path} links to. Write ${link.path}.${text}.`;
  }
  const where = context.snapshot === links.home.snapshot ? '' : `In ${context.reader.shownFolder}: `;
  const group = outer?.type === 'group' ? outer : undefined;
  return `${where}${unknownAttribute(schema, text, group)} To search for the text, quote it.`;
}
