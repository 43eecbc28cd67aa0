import type { QueryNode } from '../../grammar/query-tree.js';
import type { WordPattern } from '../keywords/dictionary.js';
import type { Segment } from '../keywords/segment.js';
import type { Attribute } from '../schema/schema.js';
import type { PictureTerm } from './picture-term.js';

/** Words in a row, to be found in attributes that all split their values alike. */
export interface Phrase {
  readonly attributes: readonly Attribute[];
  readonly words: readonly WordPattern[];
}

/** Picks some of a segment's distinct values, by their numbers among all of them. */
export type ValuePicker = (segment: Segment) => ArrayLike<number>;

/** A term that holds for a record when it has one of the values that the phrases or the pickers find. */
export interface ValueTerm {
  readonly attributes: readonly Attribute[];
  readonly phrases: readonly Phrase[];
  readonly pickers: readonly ValuePicker[];
  /** The number and date attributes over which it is a range. */
  readonly ranged?: readonly Attribute[];
  /** The ends of a range that had only text to go by. `1800-1850` is then searched for as a phrase. */
  readonly textRange?: { readonly ends: readonly string[]; readonly isPhrase: boolean };
}

/** A query with its names resolved. `label` is how `--explain` shows the step. */
export type Plan = { readonly label: string } & (
  | { readonly kind: 'all' }
  | { readonly kind: 'record'; readonly id: number }
  | ({ readonly kind: 'values'; readonly node: QueryNode } & ValueTerm)
  | { readonly kind: 'has'; readonly attributes: readonly Attribute[] }
  | { readonly kind: 'instance'; readonly attribute: Attribute; readonly plans: readonly [Plan] }
  | { readonly kind: 'picture'; readonly term: PictureTerm }
  | { readonly kind: 'not'; readonly plans: readonly [Plan] }
  | { readonly kind: 'and' | 'or'; readonly plans: readonly Plan[] }
  | { readonly kind: 'then'; readonly plans: readonly [Plan, Plan]; readonly only: boolean }
);

export type PlanOfKind<Kind extends Plan['kind']> = Plan & { readonly kind: Kind };

/** The terms that a hit may have, leaving out those under `not`. */
export function positiveTerms(plan: Plan): Plan[] {
  if (plan.kind === 'not') return [];
  return 'plans' in plan ? plan.plans.flatMap(positiveTerms) : [plan];
}

/** Also those under `not`. */
export function valueTermsOf(plan: Plan): PlanOfKind<'values'>[] {
  return 'plans' in plan ? plan.plans.flatMap(valueTermsOf) : plan.kind === 'values' ? [plan] : [];
}

export function hasPictureTerm(plan: Plan): boolean {
  return plan.kind === 'picture' || ('plans' in plan && plan.plans.some(hasPictureTerm));
}

/** Whether its hits have distances. */
export function isRanked(plan: Plan): boolean {
  return positiveTerms(plan).some(({ kind }) => kind === 'picture');
}

/** Whether it ranks records without cutting the ranking off anywhere. */
export function isUnbounded(plan: Plan): boolean {
  switch (plan.kind) {
    case 'picture':
      return plan.term.top === undefined && plan.term.within === undefined;
    case 'and':
      return isRanked(plan) && plan.plans.filter(isRanked).every(isUnbounded);
    case 'or':
      return plan.plans.some(isUnbounded);
    default:
      return false;
  }
}

export function phraseValues(segment: Segment, { attributes, words }: Phrase): number[] {
  return segment.valuesIn(attributes, segment.dictionary.valuesWith(words));
}

/** What each of a term's phrases and pickers finds in a segment. */
export function termValues(segment: Segment, { phrases, pickers }: ValueTerm): ArrayLike<number>[] {
  return [...phrases.map((phrase) => phraseValues(segment, phrase)), ...pickers.map((pick) => pick(segment))];
}
