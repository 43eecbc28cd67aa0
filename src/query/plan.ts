import type { QueryNode } from '../../grammar/query-tree.js';
import type { WordPattern } from '../keywords/dictionary.js';
import type { Segment } from '../keywords/segment.js';
import type { RecordSet } from '../reading/record-set.js';
import { type Attribute, allIndexed, type Schema } from '../schema/schema.js';
import type { QuerySource } from './context.js';
import type { PictureTerm } from './picture-term.js';

/** Words in a row, to be found in attributes that all split their values alike. */
export interface Phrase {
  readonly attributes: readonly Attribute[];
  readonly words: readonly WordPattern[];
}

/** Picks some of a segment's distinct values, by their numbers among all of them. */
export type ValuePicker = (segment: Segment) => ArrayLike<number>;

/** What a term has asked at the other end of a link. It was answered when the query was planned. */
export interface Crossing {
  readonly source: QuerySource;
  readonly plan: Plan;
  /** For a link that leads there: the picker of the values that name its hits, and a way to that for other hits. */
  readonly links?: { readonly picker: ValuePicker; pickerOf(hits: RecordSet): ValuePicker };
}

/** A term that holds for a record when it has one of the values that the phrases or the pickers find. */
export interface ValueTerm {
  readonly attributes: readonly Attribute[];
  readonly phrases: readonly Phrase[];
  readonly pickers: readonly ValuePicker[];
  /** The number and date attributes over which it is a range. */
  readonly ranged?: readonly Attribute[];
  /** The ends of a range that met text. `1800-1850` is searched for there as a phrase; other ranges skip it if `ranged`. */
  readonly textRange?: { readonly ends: readonly string[]; readonly isPhrase: boolean } | undefined;
  readonly across?: readonly Crossing[];
}

/** A query with its names resolved. `label` is how `--explain` shows the step. */
export type Plan = { readonly label: string } & (
  | { readonly kind: 'all' }
  | { readonly kind: 'record'; readonly id: number }
  | ({ readonly kind: 'values'; readonly node: QueryNode } & ValueTerm)
  /** `under:` and `linked:`, whose records are known already. */
  | { readonly kind: 'found'; readonly set: RecordSet; readonly across: readonly Crossing[] }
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

export function everyTerm(plan: Plan): Plan[] {
  return 'plans' in plan ? plan.plans.flatMap(everyTerm) : [plan];
}

export function crossingsOf(plan: Plan): readonly Crossing[] {
  return ('across' in plan && plan.across) || [];
}

/** A term, and the relation that it is put to. */
export interface PlacedTerm {
  readonly source: QuerySource;
  readonly term: PlanOfKind<'values'>;
}

/** The value terms that `termsOf` finds in a plan, and behind its links. */
export function valueTermsOf({ source, plan }: Crossing, termsOf: (plan: Plan) => Plan[]): PlacedTerm[] {
  return termsOf(plan).flatMap((term) => [
    ...(term.kind === 'values' ? [{ source, term }] : []),
    ...crossingsOf(term).flatMap((crossing) => valueTermsOf(crossing, termsOf)),
  ]);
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

/** Whether a phrase is one word in any attribute, which the index has shorter ways to. */
export function isWordAnywhere(schema: Schema, { words, attributes }: Phrase): boolean {
  return words.length === 1 && attributes.length === allIndexed(schema).length;
}

export function phraseValues(segment: Segment, { attributes, words }: Phrase): number[] {
  return segment.valuesIn(attributes, segment.dictionary.valuesWith(words));
}

/** What each of a term's phrases and pickers finds in a segment. */
export function termValues(segment: Segment, { phrases, pickers }: ValueTerm): ArrayLike<number>[] {
  return [...phrases.map((phrase) => phraseValues(segment, phrase)), ...pickers.map((pick) => pick(segment))];
}
