import { GrammarError } from '../../grammar/errors.js';
import { parseQuery } from '../../grammar/query.js';
import type { AttributeName, NodeOfKind, QueryNode } from '../../grammar/query-tree.js';
import { type Attribute, isInside, leavesOf } from '../schema/schema.js';
import { unknownAttribute } from '../schema/unknown-attribute.js';
import type { QueryContext } from './context.js';
import { isUnbounded, type Plan } from './plan.js';
import { valueTerm } from './terms/value-terms.js';

/** Where in the Schema a part of the query looks. */
interface Scope {
  /** Undefined when the query has named nothing, and so means everywhere. */
  readonly attributes?: readonly Attribute[];
  readonly prefix: string;
  readonly inInstance: boolean;
}

const EVERYTHING: Plan = { kind: 'all', label: '*' };

/** Resolves a query's names and values against the Schema. */
export async function planQuery(context: QueryContext): Promise<Plan> {
  return (await plan(await treeOf(context), { prefix: '', inInstance: false }, context)) ?? EVERYTHING;
}

async function treeOf({ query, snapshot, fail }: QueryContext): Promise<QueryNode> {
  try {
    return typeof query === 'string' ? await parseQuery(query, (name) => snapshot.schema.find(name).length > 0) : query;
  } catch (error) {
    if (error instanceof GrammarError) fail(error, error.message);
    throw error;
  }
}

/** Gives undefined for what holds only punctuation. */
async function plan(node: QueryNode, scope: Scope, context: QueryContext): Promise<Plan | undefined> {
  const label =
    scope.prefix + (typeof context.query === 'string' ? context.query.slice(node.start, node.end) : node.kind);
  if (scope.inInstance && (node.kind === 'record' || node.kind === 'picture' || node.kind === 'then')) {
    context.fail(node, 'This is about whole records, not one instance of a group. Move it out of the brackets.');
  }
  switch (node.kind) {
    case 'all':
      return EVERYTHING;
    case 'record':
      return { kind: 'record', id: node.id, label };
    case 'has':
      return { kind: 'has', attributes: resolve(node.attribute, scope, context).flatMap(indexedLeaves), label };
    case 'scoped': {
      const attributes = resolve(node.attribute, scope, context, isPictureQuery(node.query));
      const prefix = `${node.attribute.text}${node.query.kind === 'whole' ? '=' : ':'}`;
      const inner = await plan(node.query, { ...scope, attributes, prefix }, context);
      return inner && !('plans' in inner) ? { ...inner, label } : inner;
    }
    case 'instance':
      return planInstance(node, scope, context);
    case 'picture': {
      const { compilePictureTerm } = await import('./pictures/compile.js');
      return { kind: 'picture', term: await compilePictureTerm(node, scope.attributes, context), label };
    }
    case 'not': {
      const inner = await plan(node.query, scope, context);
      if (inner && isUnbounded(inner)) {
        const wayOut = 'Bound it with top= or within=, as in like(#17, top=50).';
        context.fail(node.query, `A picture term holds for every picture, so "not" would leave none. ${wayOut}`);
      }
      return inner && { kind: 'not', plans: [inner], label: 'not' };
    }
    case 'and':
    case 'or': {
      const plans: Plan[] = [];
      for (const query of node.queries) {
        const inner = await plan(query, scope, context);
        if (inner) plans.push(inner);
      }
      return plans.length > 1 ? { kind: node.kind, plans, label: node.kind } : plans[0];
    }
    case 'then': {
      const first = (await plan(node.first, scope, context)) ?? EVERYTHING;
      const second = await plan(node.second, scope, context);
      const { only } = node;
      return second ? { kind: 'then', plans: [first, second], only, label: only ? 'then only' : 'then' } : first;
    }
    default: {
      const attributes = (scope.attributes ?? context.snapshot.schema.attributes).flatMap(indexedLeaves);
      const term = await valueTerm(node, attributes, scope.attributes !== undefined, context);
      return term && { kind: 'values', ...term, node, label };
    }
  }
}

async function planInstance(node: NodeOfKind<'instance' | 'scoped'>, scope: Scope, context: QueryContext) {
  const plans: Plan[] = [];
  for (const attribute of resolve(node.attribute, scope, context)) {
    const inner = await plan(node.query, { attributes: [attribute], prefix: '', inInstance: true }, context);
    if (inner) plans.push({ kind: 'instance', attribute, plans: [inner], label: `in one ${attribute.path}` });
  }
  return plans.length > 1 ? ({ kind: 'or', plans, label: 'or' } as const) : plans[0];
}

function indexedLeaves(attribute: Attribute): Attribute[] {
  return leavesOf(attribute).filter((leaf) => !leaf.excluded);
}

/** `exclude` keeps an image's path out of the words, not its picture out of reach. */
function isPictureQuery(node: QueryNode): boolean {
  return node.kind === 'picture' || ('queries' in node && node.queries.every(isPictureQuery));
}

function resolve(name: AttributeName, scope: Scope, context: QueryContext, evenExcluded = false): Attribute[] {
  const { schema } = context.snapshot;
  const inReach = (attribute: Attribute) =>
    scope.attributes!.some((outer) => outer === attribute || isInside(attribute, outer));
  const inner = scope.attributes?.flatMap((group) => schema.find(name.text, group)) ?? [];
  const anywhere = schema.find(name.text);
  const found = inner.length > 0 ? inner : scope.attributes ? anywhere.filter(inReach) : anywhere;
  const outer = scope.attributes?.[0];
  if (found.length === 0 && outer && anywhere.length > 0) {
    context.fail(name, `${anywhere[0]!.path} is not in ${outer.path}. Move it out of the brackets.`);
  }
  if (found.length === 0) {
    const group = outer?.type === 'group' ? outer : undefined;
    context.fail(name, `${unknownAttribute(schema, name.text, group)} To search for the text, quote it.`);
  }
  if (!evenExcluded && found.flatMap(indexedLeaves).length === 0) {
    context.fail(name, `${found[0]!.path} is not indexed: the Schema says "exclude". Remove that to search it.`);
  }
  return found;
}
