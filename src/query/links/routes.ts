import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { Attribute } from '../../schema/schema.js';
import { namedLeaf } from '../attribute-names.js';
import type { QuerySource } from '../context.js';
import type { Join } from './join.js';
import type { Links } from './links.js';

/** The links that a name such as `Maker.Born` starts with, and the rest of it. */
export function linksInName(name: string, find: (name: string) => Attribute[]): { links: Attribute[]; rest: string } {
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    const links = find(name.slice(0, dot)).filter(({ link }) => link);
    if (links.length > 0) return { links, rest: name.slice(dot + 1) };
  }
  return { links: [], rest: name };
}

/** What follows `linked:`: a relation, or as `works.Maker` only some of its links. */
export async function relationNamed(
  links: Links,
  from: QuerySource,
  name: string,
): Promise<{ source: QuerySource; only?: Attribute[] } | undefined> {
  const whole = await links.open(from, name);
  if (typeof whole !== 'string') return { source: whole };
  for (let dot = name.indexOf('.', 1); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    const source = await links.open(from, name.slice(0, dot));
    if (typeof source !== 'string') return { source, only: source.snapshot.schema.find(name.slice(dot + 1)) };
  }
  return undefined;
}

/** An attribute of `source`, and the links that lead there. */
export interface Route {
  readonly joins: readonly Join[];
  readonly source: QuerySource;
  readonly attribute: Attribute;
}

/** The one attribute that an option such as `--sort` names, here or behind links. Undefined if those cannot be followed. */
export async function routeTo(links: Links, name: string, source = links.home): Promise<Route | undefined> {
  const { schema } = source.snapshot;
  const {
    links: [link, other],
    rest,
  } = linksInName(name.trim(), (start) => schema.find(start));
  if (!link) return { joins: [], source, attribute: namedLeaf(schema, name) };
  if (other) {
    const paths = `${link.path}.${rest} or ${other.path}.${rest}`;
    throw new QdbError('usage', `${quoted(name)} could be ${paths}. Give the full name.`);
  }
  const join = await links.joinStrictly(source, link);
  const route = join && (await routeTo(links, rest, join.to));
  return route && { ...route, joins: [join, ...route.joins] };
}

/** The records at the far end of some links from one record, in the order of the text. */
export function followAll(joins: readonly Join[], slot: number): number[] {
  let slots = [slot];
  for (const join of joins)
    slots = slots.length === 1 ? join.follow(slots[0]!) : slots.flatMap((at) => join.follow(at));
  return slots;
}
