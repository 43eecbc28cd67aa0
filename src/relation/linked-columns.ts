import { QdbError } from '../base/errors.js';
import { addTo } from '../base/group-by.js';
import { counted, quoted } from '../base/text.js';
import type { Hit } from '../query/answer.js';
import { linksInName } from '../query/links/routes.js';
import { instancesOf, type TextValues, type Tree, valuesAt } from '../records/values.js';
import {
  type Attribute,
  type AttributeDefinition,
  isNumeric,
  leavesOf,
  mayRepeat,
  PLAIN_ATTRIBUTE,
  Schema,
} from '../schema/schema.js';
import { unknownAttribute } from '../schema/unknown-attribute.js';
import { brokenLinkText, displayValue, typedValue } from '../schema/values.js';
import type { LinkCalls } from './link-calls.js';

/** So many records share one look-up of their links. */
const BATCH = 2000;

export interface ColumnOptions {
  /** For people: a link becomes its target's title, and a target's date is spelt as its own Schema says. */
  readonly shown?: boolean;
  /** What an error about a name starts with. */
  readonly prefix?: string;
}

/** Chosen columns, in which one such as `Maker.Born` is an attribute like any other, beside its link. */
export interface LinkedColumns {
  readonly schema: Schema;
  /** Undefined if none were named. */
  readonly attributes: Attribute[] | undefined;
  /** The same records, with values for that Schema. */
  fill(hits: AsyncIterable<Hit>): AsyncIterable<Hit>;
}

/** A way through links: each step but the last is a link, and lies in the relation that the one before leads to. */
type Route = readonly { readonly schema: Schema; readonly attribute: Attribute }[];

const nameOf = (route: Route) => route.map(({ attribute }) => attribute.path).join('.');

class Filler {
  /** For each link of this relation, the routes that start with it. */
  readonly #routes = new Map<Attribute, Route[]>();
  /** By the name of a link, and then by key. Undefined where that leads nowhere. */
  readonly #targets = new Map<string, Map<string, { title: string; record?: { values: TextValues } } | undefined>>();

  constructor(
    private readonly links: LinkCalls,
    private readonly schema: Schema,
    routes: readonly Route[],
    private readonly isShown: boolean,
    private readonly warn: (message: string) => void,
  ) {
    for (const route of routes) {
      const { attribute } = route[0]!;
      addTo(this.#routes, attribute, route);
    }
  }

  /** The attributes, and after each link those that it brings in. */
  definitions(attributes = this.schema.attributes): AttributeDefinition[] {
    return attributes.flatMap((attribute) => [
      { ...attribute, children: this.definitions(attribute.children) },
      ...this.#longer(attribute).map((route): AttributeDefinition => {
        const last = route.at(-1)!.attribute;
        return {
          ...PLAIN_ATTRIBUTE,
          ...(isNumeric(last) && { type: last.type, format: last.format }),
          name: this.#ownName(route),
          repeats: attribute.repeats || route.slice(1).some((step) => mayRepeat(step.attribute)),
        };
      }),
    ]);
  }

  async *fill(hits: AsyncIterable<Hit>, wide: Schema): AsyncIterable<Hit> {
    let batch: Hit[] = [];
    for await (const hit of hits) {
      if (batch.push(hit) < BATCH) continue;
      yield* await this.#filled(batch, wide);
      batch = [];
    }
    yield* await this.#filled(batch, wide);
    for (const [link, targets] of this.#targets) {
      const broken = [...targets.keys()].filter((key) => !targets.get(key));
      if (broken.length === 0) continue;
      const which = `${counted(broken.length, 'key leads', 'keys lead')} nowhere, such as ${quoted(broken[0]!)}`;
      this.warn(`In ${link}, ${which}; "qdb check" lists such links.`);
    }
  }

  #longer(link: Attribute): Route[] {
    return this.#routes.get(link)?.filter(({ length }) => length > 1) ?? [];
  }

  #ownName(route: Route): string {
    return `${route[0]!.attribute.name}.${nameOf(route.slice(1))}`;
  }

  async #filled(hits: readonly Hit[], wide: Schema): Promise<Hit[]> {
    // The longest first, so that a link whose records are needed is not looked up for its titles alone.
    for (const route of [...this.#routes.values()].flat().sort((a, b) => b.length - a.length)) {
      await this.#fetch(route, hits);
    }
    return hits.map((hit) => {
      const values = this.#widened(hit.values, this.schema.attributes);
      const { id, distance, picture, page, region, box } = hit;
      return {
        id,
        distance,
        picture,
        page,
        region,
        box,
        values,
        get record() {
          return typedTree(values, wide.attributes);
        },
        get text() {
          return hit.text;
        },
        get version() {
          return hit.version;
        },
      };
    });
  }

  async #fetch(route: Route, hits: readonly Hit[]): Promise<void> {
    let owners: readonly { values: TextValues }[] = hits;
    for (const [at, { attribute }] of route.entries()) {
      const isLast = at === route.length - 1;
      if (!attribute.link || (isLast && !this.isShown)) return;
      const name = nameOf(route.slice(0, at + 1));
      const known = this.#targets.get(name) ?? new Map();
      this.#targets.set(name, known);
      const keys = [...new Set(owners.flatMap(({ values }) => valuesAt(values, attribute)))];
      const fresh = keys.filter((key) => !known.has(key));
      const found = fresh.length > 0 ? await this.links[isLast ? 'titles' : 'records'](name, fresh) : [];
      for (const [place, key] of fresh.entries()) known.set(key, found[place]);
      owners = keys.flatMap((key) => known.get(key)?.record ?? []);
    }
  }

  /** What one value of the step at `at` comes to at the route's end. */
  #along(route: Route, text: string, at = 0): string[] {
    const [{ schema, attribute }, next] = [route[at]!, route[at + 1]];
    const target = this.#targets.get(nameOf(route.slice(0, at + 1)))?.get(text);
    if (next)
      return valuesAt(target?.record?.values ?? {}, next.attribute).flatMap((one) => this.#along(route, one, at + 1));
    if (!this.isShown || isNumeric(attribute)) return [text];
    return [attribute.link ? (target?.title ?? brokenLinkText(text)) : displayValue(schema, attribute, text)];
  }

  #widened(values: TextValues, attributes: readonly Attribute[]): TextValues {
    const wide: TextValues = { ...values };
    for (const attribute of attributes) {
      const instances = instancesOf(values, attribute);
      const put = (name: string, found: unknown[], repeats: boolean) => {
        wide[name] = (repeats || found.length > 1 ? found : found[0]) as TextValues;
      };
      if (attribute.type === 'group' && instances.length > 0) {
        put(
          attribute.name,
          instances.map((one) => this.#widened(one as TextValues, attribute.children)),
          attribute.repeats,
        );
      }
      for (const route of this.#routes.get(attribute) ?? []) {
        const each = instances.map((key) => this.#along(route, key as string));
        if (each.flat().length === 0) continue;
        const isList = route.slice(1).some((step) => mayRepeat(step.attribute));
        // A blank keeps the nth value with the nth link.
        const found = isList
          ? each.flat()
          : each.flatMap((texts) => (texts.length > 0 ? texts : this.isShown ? '–' : ''));
        put(route.length > 1 ? this.#ownName(route) : attribute.name, found, attribute.repeats || isList);
      }
    }
    return wide;
  }
}

function typedTree(values: TextValues, attributes: readonly Attribute[]): Hit['record'] {
  const typed = (attribute: Attribute, held: Tree<string>[string]): unknown => {
    if (Array.isArray(held)) return held.map((one) => typed(attribute, one));
    return typeof held === 'string' ? typedValue(attribute, held) : typedTree(held, attribute.children);
  };
  const present = attributes.filter(({ name }) => Object.hasOwn(values, name));
  return Object.fromEntries(present.map((one) => [one.name, typed(one, values[one.name]!)])) as Hit['record'];
}

/** All that a name can mean. Behind a link, a group stands for what is in it. */
async function routesOf(
  links: LinkCalls,
  schema: Schema,
  name: string,
  prefix: string,
  before: Route = [],
): Promise<Route[]> {
  const own = schema.find(name).flatMap((attribute) => (before.length > 0 ? leavesOf(attribute) : attribute));
  if (own.length > 0) return own.map((attribute) => [...before, { schema, attribute }]);
  const { links: starts, rest } = linksInName(name, (start) => schema.find(start));
  if (starts.length === 0) {
    const where = before.length > 0 ? `Behind ${nameOf(before)}: ` : '';
    throw new QdbError('usage', prefix + where + unknownAttribute(schema, name));
  }
  const routes: Route[] = [];
  for (const attribute of starts) {
    const route = [...before, { schema, attribute }];
    const target = await links.target(nameOf(route));
    if (typeof target === 'string') throw new QdbError('not-found', prefix + target);
    routes.push(...(await routesOf(links, target.schema, rest, prefix, route)));
  }
  return routes;
}

export async function linkedColumns(
  links: LinkCalls,
  schema: Schema,
  names: readonly string[] | undefined,
  { shown = false, prefix = '' }: ColumnOptions,
  warn: (message: string) => void,
): Promise<LinkedColumns> {
  const named = new Map<string, Route>();
  for (const name of names ?? []) {
    for (const route of await routesOf(links, schema, name, prefix)) named.set(nameOf(route), route);
  }
  const own = names
    ? [...named.values()].flatMap(([first, next]) => (next ? [] : first!.attribute))
    : schema.attributes;
  const titled = shown ? [...new Set(own.flatMap(leavesOf))].filter(({ link }) => link) : [];
  const routes = [
    ...titled.map((attribute) => [{ schema, attribute }]),
    ...[...named.values()].filter(({ length }) => length > 1),
  ];
  const filler = new Filler(links, schema, routes, shown, warn);
  const wide = routes.length > 0 ? new Schema({ ...schema.definition, attributes: filler.definitions() }) : schema;
  return {
    schema: wide,
    attributes: names && [...named.keys()].map((name) => wide.all.find(({ path }) => path === name)!),
    fill: (hits) => (routes.length > 0 ? filler.fill(hits, wide) : hits),
  };
}
