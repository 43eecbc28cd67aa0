import { quoted } from '../../base/text.js';
import type { QueryContext } from '../context.js';
import { type Plan, valueTermsOf } from '../plan.js';
import type { Suggestion } from './suggestions.js';
import { unjudgedWarning } from './unjudged.js';

/** What the asker should know besides the hits. It tells only of live records, and of the Schema's attributes. */
export interface Advice {
  /** Ways in which the answer may not mean what it seems to. */
  readonly warnings: string[];
  /** Empty when there are hits. For each word in turn, the commoner first. */
  readonly suggestions: Suggestion[];
}

export async function adviceOn(context: QueryContext, plan: Plan, hasHits: boolean): Promise<Advice> {
  const warnings = new Set<string>();
  const { query, inputs, snapshot } = context;
  // A query that a program has built has no reader to advise.
  if (typeof query !== 'string') return { warnings: [], suggestions: [] };
  const terms = valueTermsOf(plan);
  for (const term of terms.filter(({ textRange }) => textRange)) {
    for (const warning of (await import('./text-range.js')).textRangeWarnings(context, term)) warnings.add(warning);
  }
  for (const attribute of new Set(terms.flatMap(({ ranged }) => ranged ?? []))) {
    const warning = unjudgedWarning(context, attribute);
    if (warning) warnings.add(warning);
  }
  const suggests = !hasHits && inputs.suggest !== false;
  const suggestions = suggests ? (await import('./suggestions.js')).suggestionsFor(snapshot, query, plan) : [];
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
