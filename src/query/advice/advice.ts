import { quoted } from '../../base/text.js';
import { hasType } from '../../schema/schema.js';
import type { QueryContext } from '../context.js';
import { everyTerm, hasPictureTerm, type Plan, valueTermsOf } from '../plan.js';
import type { Suggestion } from './suggestions.js';
import { unjudgedWarning } from './unjudged.js';

/** `shows: "a"`, `shows("a")` and `Back:shows:"a"` are queries of words. */
const COLON_TERM_AS_WORDS = /\b(shows|contains)(?::|\(\s*["“„#])/i;

/** What the asker should know besides the hits. It tells only of live records, and of the Schema's attributes. */
export interface Advice {
  /** Ways in which the answer may not mean what it seems to. */
  readonly warnings: string[];
  /** Empty when there are hits. For each word in turn, the commoner first. */
  readonly suggestions: Suggestion[];
}

export async function adviceOn(context: QueryContext, plan: Plan, hasHits: boolean): Promise<Advice> {
  const warnings = new Set<string>();
  const { query, inputs } = context;
  // A query that a program has built has no reader to advise.
  if (typeof query !== 'string') return { warnings: [], suggestions: [] };
  const terms = valueTermsOf({ source: context, plan }, everyTerm);
  for (const { source, term } of terms.filter(({ term }) => term.textRange)) {
    for (const warning of (await import('./text-range.js')).textRangeWarnings(source, term)) warnings.add(warning);
  }
  const ranged = new Map(terms.flatMap(({ source, term }) => term.ranged?.map((one) => [one, source] as const) ?? []));
  for (const [attribute, source] of ranged) {
    const warning = unjudgedWarning(source, attribute);
    if (warning) warnings.add(warning);
  }
  const verb = hasHits || hasPictureTerm(plan) ? undefined : COLON_TERM_AS_WORDS.exec(query)?.[1]?.toLowerCase();
  const { schema } = context.snapshot;
  if (verb && schema.find(verb).length === 0 && hasType(schema, 'image')) {
    const spellings = `${verb}:"…" with no space, or in one attribute NAME:(${verb}:"…")`;
    warnings.add(`"${verb}" was searched for as a word. To search the pictures, write ${spellings}.`);
  }
  for (const step of everyTerm(plan)) {
    for (const warning of (step.kind === 'picture' && step.term.warnings?.()) || []) warnings.add(warning);
  }
  const suggests = !hasHits && inputs.suggest !== false;
  const suggestions = suggests ? (await import('./suggestions.js')).suggestionsFor(context, query, plan) : [];
  return { warnings: [...warnings], suggestions };
}

/** Advice as a line each, for standard error and the like. */
export function linesOf({ warnings, suggestions }: Advice): string[] {
  const lines = [...new Set(suggestions.map(({ typed }) => typed))].map((typed) => {
    const words = new Set(suggestions.flatMap((one) => (one.typed === typed ? quoted(one.word) : [])));
    return `Nothing matches ${quoted(typed)}. Did you mean ${[...words].join(' or ')}?`;
  });
  return [...warnings, ...lines];
}
