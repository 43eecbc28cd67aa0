import { type PrintedArgument, printPictureTerm } from '../../../../grammar/query-printer.js';
import type { PictureArgument, QueryNode } from '../../../../grammar/query-tree.js';
import { type Box, boxText, parseBox } from '../../../schema/region.js';
import { operandsOf, type PictureTerm, type Query } from './query.js';

/** The terms that take a picture as their example. */
export type ExampleVerb = 'like' | 'contains';

/** A `like(…)` or a `contains:` as its controls see it. */
export interface Like {
  /** `#17`, `#17.2`, `#17/boat`, or the name of a file. */
  readonly subject: string;
  readonly isFile?: boolean;
  readonly scope?: string | undefined;
  /** Of a file with several, counted from 1. */
  readonly page?: number | undefined;
  readonly box?: Box | undefined;
  /** Empty for the default blend. */
  readonly weights?: ReadonlyMap<string, number> | undefined;
  /** Of `contains:`, whether it also takes other photographs of the same thing. */
  readonly isLoose?: boolean;
  /** What no control sets, such as `top=50`. */
  readonly rest?: readonly PrintedArgument[] | undefined;
}

export function recordSubject(id: number, picture = 1, region?: string): string {
  return `#${id}${picture > 1 ? `.${picture}` : ''}${region === undefined ? '' : `/${region}`}`;
}

export function readRecordSubject({ subject, isFile }: Like) {
  const [, id, picture, region] = (!isFile && /^#(\d+)(?:\.(\d+))?(?:\/(.+))?$/s.exec(subject)) || [];
  return id === undefined ? undefined : { id: Number(id), picture: picture ? Number(picture) : undefined, region };
}

function isBound({ name }: Pick<PictureArgument, 'name'>): boolean {
  return /^(top|within)$/i.test(name ?? '');
}

function weightOf({ name, value, percent }: PictureArgument): number {
  if (name === undefined) return (percent ?? 100) / 100;
  return (Number.parseFloat(value) || 0) / (value.endsWith('%') ? 100 : 1);
}

export function readLike(term: Pick<PictureTerm, 'node' | 'scope'> | undefined): Like | undefined {
  const [first, ...others] = term?.node.arguments ?? [];
  if (!first) return undefined;
  const weights = new Map<string, number>();
  const rest: PictureArgument[] = [];
  let box: Box | undefined;
  let isLoose = false;
  let page: number | undefined;
  for (const argument of others) {
    const key = (argument.name ?? argument.value).toLowerCase();
    if (key === 'box') box = parseBox(argument.value);
    else if (key === 'page') page = Number(argument.value) || undefined;
    else if (key === 'loose' && term!.node.verb === 'contains') isLoose = true;
    else if (isBound(argument) || key === 'mask') rest.push(argument);
    else weights.set(key, weightOf(argument));
  }
  const isFile = first.quoted || !first.value.startsWith('#');
  return { subject: first.value, isFile, scope: term?.scope, page, box, weights, isLoose, rest };
}

export function exampleText(verb: ExampleVerb, like: Like): string {
  const { subject, isFile, scope, page = 1, box, weights, isLoose, rest = [] } = like;
  const weighed = verb === 'like' ? [...(weights ?? [])].filter(([, weight]) => weight > 0) : [];
  const given = [
    { value: subject, quoted: isFile ?? false },
    ...(page > 1 ? [{ name: 'page', value: String(page) }] : []),
    ...(box ? [{ name: 'box', value: boxText(box), quoted: true }] : []),
    ...weighed.map(([name, weight]) => ({ name, value: String(Number(weight.toPrecision(3))) })),
    ...(isLoose ? [{ value: 'loose' }] : []),
    ...rest,
  ];
  return printPictureTerm(verb, given, scope);
}

export const likeText = (like: Like) => exampleText('like', like);

/** With some settings of the example changed. A page, box or mask belongs to the subject, and goes when that is named anew. */
export function withExample(query: Query, verb: ExampleVerb, change: Partial<Like>): Query {
  const old = readLike(query.pictureTerm(verb));
  const whole = change.subject !== undefined && { page: undefined, box: undefined, rest: old?.rest?.filter(isBound) };
  return query.withPictureTerm(verb, exampleText(verb, { subject: '', ...old, ...whole, ...change }));
}

/** About how far an unrelated picture is under this query. Each feature gives about 1, times its weight. */
export function unrelatedDistance({ terms }: Query): number {
  const sum = (numbers: readonly number[]) => numbers.reduce((total, number) => total + number, 0);
  const distanceOf = (node: QueryNode): number => {
    if (node.kind === 'scoped') return distanceOf(node.query);
    if (node.kind === 'picture' && node.verb === 'shows') {
      return sum(node.arguments.filter(({ name }) => /^(weight|meaning)$/i.test(name ?? '')).map(weightOf)) || 1;
    }
    if (node.kind === 'picture') return (node.verb === 'like' && sum([...readLike({ node })!.weights!.values()])) || 1;
    if (node.kind === 'then' && node.only) return distanceOf(node.second);
    const parts = operandsOf(node).map(distanceOf).filter(Boolean);
    return node.kind === 'or' && parts.length > 0 ? Math.min(...parts) : sum(parts);
  };
  return sum(terms.map(({ node }) => (node ? distanceOf(node) : 0)));
}
