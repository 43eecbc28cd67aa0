import type { Snapshot } from '../keywords/snapshot.js';
import type { RecordSet } from '../reading/record-set.js';
import { Evaluator } from './evaluate.js';
import type { Order } from './order.js';
import { type Plan, positiveTerms } from './plan.js';

/** The plan with each word as it was typed. What is under `not` stays, and pictures are not measured again. */
function asTyped(plan: Plan): Plan {
  switch (plan.kind) {
    case 'values':
      return {
        ...plan,
        phrases: plan.phrases.map((phrase) => ({
          ...phrase,
          words: phrase.words.map((word) => word.anyOf?.[0] ?? word),
        })),
      };
    case 'picture':
      return { kind: 'all', label: plan.label };
    case 'then':
      return asTyped(plan.plans[0]);
    case 'instance':
      return { ...plan, plans: [asTyped(plan.plans[0])] };
    case 'and':
    case 'or':
      return { ...plan, plans: plan.plans.map(asTyped) };
    default:
      return plan;
  }
}

/** Puts the hits that have the words as typed before those that have other forms. Undefined if no word has any. */
export async function exactFirst(snapshot: Snapshot, plan: Plan, hits: RecordSet): Promise<Order | undefined> {
  const phrases = positiveTerms(plan).flatMap((term) => (term.kind === 'values' ? term.phrases : []));
  if (!phrases.some(({ words }) => words.some(({ anyOf }) => anyOf))) return undefined;
  const { set } = await new Evaluator(snapshot).run(asTyped(plan), hits);
  return (a, b) => Number(set.has(b)) - Number(set.has(a));
}
