import type { RecordSet } from '../reading/record-set.js';
import type { QuerySource } from './context.js';
import { Evaluator } from './evaluate.js';
import { hasPictureTerm, type Plan, positiveTerms, valueTermsOf } from './plan.js';

/** The plan with each word as it was typed. What is under `not` stays, and pictures are not measured again. */
async function asTyped(plan: Plan): Promise<Plan> {
  switch (plan.kind) {
    case 'values': {
      const pickers = [...plan.pickers];
      for (const { source, plan: far, links } of plan.across ?? []) {
        if (!links || hasPictureTerm(far)) continue;
        const { set } = await new Evaluator(source.snapshot).run(await asTyped(far));
        pickers[pickers.indexOf(links.picker)] = links.pickerOf(set);
      }
      return {
        ...plan,
        pickers,
        phrases: plan.phrases.map((phrase) => ({
          ...phrase,
          words: phrase.words.map((word) => word.anyOf?.[0] ?? word),
        })),
      };
    }
    case 'picture':
      return { kind: 'all', label: plan.label };
    case 'then':
      return asTyped(plan.plans[0]);
    case 'instance':
      return { ...plan, plans: [await asTyped(plan.plans[0])] };
    case 'and':
    case 'or':
      return { ...plan, plans: await Promise.all(plan.plans.map(asTyped)) };
    default:
      return plan;
  }
}

/** The hits that have the words as typed, which go before those that have other forms. Undefined if no word has any. */
export async function exactHits(source: QuerySource, plan: Plan, hits: RecordSet): Promise<RecordSet | undefined> {
  const phrases = valueTermsOf({ source, plan }, positiveTerms).flatMap(({ term }) => term.phrases);
  if (!phrases.some(({ words }) => words.some(({ anyOf }) => anyOf))) return undefined;
  const { set } = await new Evaluator(source.snapshot).run(await asTyped(plan), hits);
  return set.copy().intersect(hits);
}
