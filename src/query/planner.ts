import { GrammarError } from '../../grammar/errors.js';
import { parseQuery } from '../../grammar/query.js';
import type { NodeOfKind, QueryNode } from '../../grammar/query-tree.js';
import { allIndexed, withRole } from '../schema/schema.js';
import type { QueryContext } from './context.js';
import { knownNames } from './links/known-names.js';
import { backAlong, linkedPlan, withLinkedWords } from './links/link-terms.js';
import type { Links } from './links/links.js';
import { recordNumberIn, underPlan } from './links/under.js';
import { isUnbounded, type Plan } from './plan.js';
import { indexedLeaves, type Place, placeBehind, placesNamed } from './scope.js';
import { valueTerm } from './terms/value-terms.js';

/** Where a part of the query looks. */
interface Scope {
  readonly links: Links;
  /** Of the relation whose records, or instances, are being chosen. */
  readonly context: QueryContext;
  readonly places: readonly Place[];
  readonly prefix: string;
  readonly inInstance: boolean;
}

const EVERYTHING: Plan = { kind: 'all', label: '*' };
const WHOLE_RECORDS = 'This is about whole records, not one instance of a group. Move it out of the brackets.';
const BOUND_IT = 'Bound it with top= or within=, as in like(#17, top=50).';

const wholeOf = (links: Links, context: QueryContext): Scope => ({
  links,
  context,
  places: [{ joins: [], context }],
  prefix: '',
  inInstance: false,
});

/** Resolves a query's names and values against the Schema, and against those of the relations that it links to. */
export async function planQuery(context: QueryContext, links: Links): Promise<Plan> {
  return (await plan(await treeOf(context, links), wholeOf(links, context))) ?? EVERYTHING;
}

async function treeOf({ query, fail }: QueryContext, links: Links): Promise<QueryNode> {
  try {
    return typeof query === 'string' ? await parseQuery(query, await knownNames(links, query)) : query;
  } catch (error) {
    if (error instanceof GrammarError) fail(error, error.message);
    throw error;
  }
}

/** Gives undefined for what holds only punctuation. */
async function plan(node: QueryNode, scope: Scope): Promise<Plan | undefined> {
  const { context, links, places } = scope;
  const label =
    scope.prefix + (typeof context.query === 'string' ? context.query.slice(node.start, node.end) : node.kind);
  if (scope.inInstance && ['record', 'picture', 'then', 'linked'].includes(node.kind))
    context.fail(node, WHOLE_RECORDS);
  switch (node.kind) {
    case 'all':
      return EVERYTHING;
    case 'record':
      return { kind: 'record', id: node.id, label };
    case 'has':
      return inAny(await placesNamed(links, places, { name: node.attribute }), label, async ({ attributes }) => ({
        kind: 'has',
        attributes: attributes!.flatMap(indexedLeaves),
        label,
      }));
    case 'scoped':
      return planScoped(node, scope, label);
    case 'instance':
      return inAny(await placesNamed(links, places, { name: node.attribute }), label, (place) =>
        planInstance(node, links, place, label),
      );
    case 'linked':
      return inAny(places, label, ({ context, attributes }) => {
        if (attributes) context.fail(node, `This is about whole records. Move it out of ${attributes[0]!.path}.`);
        return linkedPlan(links, context, node.relation, label, (other) => planWhole(node.query, links, other));
      });
    case 'picture': {
      const { compilePictureTerm } = await import('./pictures/compile.js');
      return inAny(places, label, async ({ context, attributes, joins }) => {
        const own: Plan = { kind: 'picture', term: await compilePictureTerm(node, attributes, context), label };
        return joins.length > 0 ? bounded(own, node, context) : own;
      });
    }
    case 'not': {
      const inner = await plan(node.query, scope);
      if (inner && isUnbounded(inner)) {
        context.fail(node.query, `A picture term holds for every picture, so "not" would leave none. ${BOUND_IT}`);
      }
      return inner && { kind: 'not', plans: [inner], label: 'not' };
    }
    case 'and':
    case 'or': {
      const plans: Plan[] = [];
      for (const query of node.queries) {
        const inner = await plan(query, scope);
        if (inner) plans.push(inner);
      }
      return plans.length > 1 ? { kind: node.kind, plans, label: node.kind } : plans[0];
    }
    case 'then': {
      const first = (await plan(node.first, scope)) ?? EVERYTHING;
      const second = await plan(node.second, scope);
      const { only } = node;
      return second ? { kind: 'then', plans: [first, second], only, label: only ? 'then only' : 'then' } : first;
    }
    default: {
      const id = places[0] && !places[0].attributes ? recordNumberIn(node) : undefined;
      if (id !== undefined) return { kind: 'record', id, label };
      return inAny(places, label, async (place) => {
        const attributes = place.attributes?.flatMap(indexedLeaves) ?? allIndexed(place.context.snapshot.schema);
        const term = await valueTerm(node, attributes, place.attributes !== undefined, place.context);
        return term && { kind: 'values', ...(await withLinkedWords(links, place, node, term, label)), node, label };
      });
    }
  }
}

/** What holds in any of some places. With none, as behind a link that cannot be followed, nothing does. */
async function inAny(places: readonly Place[], label: string, planIn: (place: Place) => Promise<Plan | undefined>) {
  const plans: Plan[] = [];
  for (const place of places) {
    const own = await planIn(place);
    if (own) plans.push(await backAlong(place.joins, own, label));
  }
  return places.length === 0 ? nothing(label) : anyOf(plans);
}

const nothing = (label: string): Plan => ({ kind: 'or', plans: [], label });

const anyOf = (plans: readonly Plan[]): Plan | undefined =>
  plans.length > 1 ? { kind: 'or', plans, label: 'or' } : plans[0];

/** A query of its own for the records at a link's other end. Only its hits come back, and not their distances. */
async function planWhole(node: QueryNode, links: Links, context: QueryContext): Promise<Plan> {
  return bounded((await plan(node, wholeOf(links, context))) ?? EVERYTHING, node, context);
}

function bounded(inner: Plan, node: QueryNode, { fail }: QueryContext): Plan {
  if (isUnbounded(inner))
    fail(node, `A picture term holds for every picture, and a link carries no distance. ${BOUND_IT}`);
  return inner;
}

async function planScoped(node: NodeOfKind<'scoped' | 'instance'>, scope: Scope, label: string) {
  const { links } = scope;
  const { attribute: name, query } = node;
  const places = await placesNamed(links, scope.places, { name, evenExcluded: isPictureQuery(query), orUnder: true });
  if (places.some(({ attributes }) => !attributes)) {
    return inAny(places, label, ({ context }) => {
      if (!withRole(context.snapshot.schema, 'parent')) {
        const lack = `under: needs a tree, but no link of ${context.reader.shownFolder} has role "parent".`;
        context.fail(name, `${lack} For a thesaurus, write Subject(under:"…"). To search for the text, quote it.`);
      }
      return underPlan(links, context, { query, label }, (tops) => planWhole(tops, links, context));
    });
  }
  const inner = await plan(query, { ...scope, places, prefix: `${name.text}${query.kind === 'whole' ? '=' : ':'}` });
  return inner && !('plans' in inner) ? { ...inner, label } : inner;
}

async function planInstance(node: NodeOfKind<'instance' | 'scoped'>, links: Links, place: Place, label: string) {
  const { context } = place;
  const plans: Plan[] = [];
  for (const attribute of place.attributes!) {
    if (attribute.link) {
      const join = await links.joinStrictly(context, attribute);
      const far = join && (await planWhole(node.query, links, placeBehind(place, join).context));
      plans.push(far ? await backAlong([join], far, label) : nothing(label));
      continue;
    }
    const places = [{ joins: [], context, attributes: [attribute] }];
    const inner = await plan(node.query, { links, context, places, prefix: '', inInstance: true });
    if (inner) plans.push({ kind: 'instance', attribute, plans: [inner], label: `in one ${attribute.path}` });
  }
  return anyOf(plans);
}

/** `exclude` keeps an image's path out of the words, not its picture out of reach. */
function isPictureQuery(node: QueryNode): boolean {
  return node.kind === 'picture' || ('queries' in node && node.queries.every(isPictureQuery));
}
