import type { IToken } from 'chevrotain';
import type { OperatorName } from './query-tokens.js';
import type { QueryNode } from './query-tree.js';

/** A term, and the operator before it. */
export interface Step {
  readonly operator: OperatorName;
  readonly node: QueryNode;
}

export function negated(nots: readonly IToken[], query: QueryNode): QueryNode {
  if (nots.length === 0) return query;
  const span = { start: nots[0]!.startOffset, end: query.end };
  return nots.length % 2 === 0 ? { ...query, ...span } : { kind: 'not', query, ...span };
}

export function scoped({ payload: attribute, startOffset: start }: IToken, query: QueryNode): QueryNode {
  const span = { start, end: query.end };
  return query.kind === 'all' ? { kind: 'has', attribute, ...span } : { kind: 'scoped', attribute, query, ...span };
}

/** `and` binds tightest, then `or`, then `then`, which groups to the left. */
export function combine(steps: readonly Step[]): QueryNode {
  const passes: { only: boolean; alternatives: QueryNode[][] }[] = [{ only: false, alternatives: [[]] }];
  for (const { operator, node } of steps) {
    if (operator === 'and') passes.at(-1)!.alternatives.at(-1)!.push(node);
    else if (operator === 'or') passes.at(-1)!.alternatives.push([node]);
    else passes.push({ only: operator === 'then only', alternatives: [[node]] });
  }
  let first: QueryNode | undefined;
  for (const { only, alternatives } of passes) {
    const conjunctions = alternatives.map((terms) => joined('and', terms));
    const second = joined('or', conjunctions);
    first = first ? { kind: 'then', first, second, only, start: first.start, end: second.end } : second;
  }
  return first!;
}

/** `queries` must not be empty. */
export function joined(kind: 'and' | 'or', queries: QueryNode[]): QueryNode {
  return queries.length === 1 ? queries[0]! : { kind, queries, start: queries[0]!.start, end: queries.at(-1)!.end };
}
