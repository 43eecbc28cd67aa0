/** A stretch of the query's text, in UTF-16 units; `end` is one past its last. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** An attribute as the query spells it: `Title`, `contributor.name`. */
export interface AttributeName extends Span {
  readonly text: string;
}

/** The name before a pair of brackets: `Maker(…)`, `Maker:(…)`, or the relation of `linked:works(…)`. */
export interface Enclosure extends AttributeName {
  readonly isRelation?: boolean;
}

/** Whether a name is an attribute inside these brackets, the outermost first. */
export type IsAttribute = (name: string, around: readonly Enclosure[]) => boolean;

export interface RangeEnd extends Span {
  readonly text: string;
  readonly included: boolean;
}

/** One comma-separated part of a picture term: `#17/boat`, `"a.jpg"`, `texture`, `top=5`, `#c33 30%`. */
export interface PictureArgument extends Span {
  /** What stands before `=`. */
  readonly name?: string;
  /** Without its quotes. Several bare words are joined by one space: `dark green`. */
  readonly value: string;
  readonly quoted: boolean;
  /** The number before a closing `%`. */
  readonly percent?: number;
}

/** The picture terms that are written with a colon: `shows:"a harbour"`, `contains:("crop.jpg", top=5)`. */
export const COLON_VERBS = ['shows', 'contains'] as const;

export type ColonVerb = (typeof COLON_VERBS)[number];
export type PictureVerb = 'like' | 'color' | 'draw' | ColonVerb;

export const isColonVerb = (name: string): name is ColonVerb => COLON_VERBS.some((verb) => verb === name);

export type QueryNode = Span &
  (
    | { readonly kind: 'all' }
    | { readonly kind: 'record'; readonly id: number }
    /** A word, or several in a row. It may be all punctuation, which the planner skips. In quotes it has no other forms. */
    | { readonly kind: 'text'; readonly text: string; readonly quoted?: boolean }
    /** `ven*` and `venise~`, without the mark. */
    | { readonly kind: 'prefix' | 'near'; readonly text: string }
    | { readonly kind: 'regex'; readonly pattern: string }
    /** `Width>=200` is a range inside `scoped`. */
    | { readonly kind: 'range'; readonly low?: RangeEnd; readonly high?: RangeEnd }
    /** `Title="Fruit"` is `whole` inside `scoped`. */
    | { readonly kind: 'whole'; readonly text: string }
    /** `Title:…`, and `Contributor(…)`. */
    | { readonly kind: 'scoped' | 'instance'; readonly attribute: AttributeName; readonly query: QueryNode }
    /** `linked:works(…)`. Without brackets, its query is `all`. */
    | { readonly kind: 'linked'; readonly relation: AttributeName; readonly query: QueryNode }
    | { readonly kind: 'has'; readonly attribute: AttributeName }
    | { readonly kind: 'not'; readonly query: QueryNode }
    | { readonly kind: 'and' | 'or'; readonly queries: readonly QueryNode[] }
    | { readonly kind: 'then'; readonly first: QueryNode; readonly second: QueryNode; readonly only: boolean }
    /** `shows:"a harbour"` has one argument, and is the same as `shows:("a harbour")`. */
    | { readonly kind: 'picture'; readonly verb: PictureVerb; readonly arguments: readonly PictureArgument[] }
  );

export type NodeOfKind<Kind extends QueryNode['kind']> = QueryNode & { readonly kind: Kind };
