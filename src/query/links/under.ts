import type { QueryNode } from '../../../grammar/query-tree.js';
import { didYouMean } from '../../base/spelling.js';
import { counted, firstFew, quoted } from '../../base/text.js';
import { RecordSet } from '../../reading/record-set.js';
import { withRole } from '../../schema/schema.js';
import { fold } from '../../schema/words.js';
import type { QueryContext } from '../context.js';
import { Evaluator } from '../evaluate.js';
import type { Crossing, Plan } from '../plan.js';
import type { Join } from './join.js';
import type { Links } from './links.js';
import { holdersOf, textsOf } from './record-values.js';
import { titleOf, titlesOf } from './titles.js';

/** `#17`, where the scanner has had to take it for a value. */
export function recordNumberIn(node: QueryNode): number | undefined {
  return node.kind === 'text' && !node.quoted && /^#\d+$/.test(node.text) ? Number(node.text.slice(1)) : undefined;
}

/** The record with this key, or else all with this title. */
async function recordsNamed(links: Links, context: QueryContext, { key }: Join, name: string): Promise<number[]> {
  const { snapshot } = context;
  const [byKey] = holdersOf(snapshot, key, [name]);
  if (byKey!.length > 0) return byKey!;
  const titles = await titlesOf(context);
  const [parts = []] = titles;
  const titleAt = (slot: number) => titleOf(snapshot, titles, slot) ?? '';
  const titled =
    parts.length === 1
      ? holdersOf(snapshot, parts[0]!, [name])[0]!
      : Array.from(snapshot.live.slots()).filter((slot) => fold(titleAt(slot)) === fold(name));
  if (titled.length > 1) {
    const listed = firstFew(titled, (slot) => textsOf(snapshot, slot, key)[0] ?? `#${snapshot.idOf(slot)}`);
    const which = `${quoted(name)} is the title of ${counted(titled.length, 'record')}`;
    links.warnings.add(`${which}, so under: takes them all. To mean one, give its ${key.path}: ${listed}.`);
  } else if (titled.length === 0) {
    const slots = context.inputs.suggest === false ? [] : Array.from(snapshot.live.slots());
    const hint = didYouMean(name, slots.flatMap((slot) => [titleAt(slot), ...textsOf(snapshot, slot, key)]).sort());
    links.warnings.add(`No record of ${context.reader.shownFolder} has the key or title ${quoted(name)}.${hint}`);
  }
  return titled;
}

/** `under:` a name, several joined by `or`, or any query, which `planOf` plans. */
export async function underPlan(
  links: Links,
  context: QueryContext,
  { query, label }: { readonly query: QueryNode; readonly label: string },
  planOf: (query: QueryNode) => Promise<Plan>,
): Promise<Plan> {
  if (query.kind === 'not') {
    return {
      kind: 'not',
      plans: [await underPlan(links, context, { query: query.query, label }, planOf)],
      label: 'not',
    };
  }
  const { snapshot } = context;
  const parents = (await links.joinStrictly(context, withRole(snapshot.schema, 'parent')!))!;
  const tops = RecordSet.empty(snapshot.slotCount);
  const across: Crossing[] = [];
  for (const one of query.kind === 'or' ? query.queries : [query]) {
    if ((one.kind === 'text' || one.kind === 'whole') && recordNumberIn(one) === undefined) {
      for (const slot of await recordsNamed(links, context, parents, one.text)) tops.add(slot);
      continue;
    }
    const plan = await planOf(one);
    across.push({ source: context, plan });
    tops.unite((await new Evaluator(snapshot).run(plan)).set);
  }
  return { kind: 'found', set: parents.withAllBelow(tops), across, label };
}
