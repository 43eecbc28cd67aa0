import { EVERY_RECORD } from '../../../grammar/query-builder.js';
import type { AttributeName } from '../../../grammar/query-tree.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { RecordSet } from '../../reading/record-set.js';
import { type Attribute, allIndexed, isNumeric } from '../../schema/schema.js';
import type { QueryContext } from '../context.js';
import { Evaluator } from '../evaluate.js';
import type { Crossing, Plan, ValueTerm } from '../plan.js';
import { type Place, placeBehind } from '../scope.js';
import { type ValueNode, valueTerm } from '../terms/value-terms.js';
import type { Join } from './join.js';
import type { Links } from './links.js';
import { holdersOf } from './record-values.js';
import { relationNamed } from './routes.js';

// What a query asks of another relation is answered while it is planned. All that is left is a choice of link values.

async function cross(join: Join, plan: Plan): Promise<Required<Crossing>> {
  const pickerOf = (targets: RecordSet) => {
    const slots = targets.slots();
    return (segment: Parameters<Join['valuesNaming']>[0]) => join.valuesNaming(segment, slots);
  };
  const { set } = await new Evaluator(join.to.snapshot).run(plan);
  return { source: join.to, plan, links: { picker: pickerOf(set), pickerOf } };
}

/** From a plan for the records at the far end of some links, the plan for those that lead to them. */
export async function backAlong(joins: readonly Join[], far: Plan, label = far.label): Promise<Plan> {
  let plan = far;
  for (const join of joins.toReversed()) {
    const crossing = await cross(join, plan);
    const term = { attributes: [join.link], phrases: [], pickers: [crossing.links.picker], across: [crossing] };
    plan = { kind: 'values', ...term, node: EVERY_RECORD, label };
  }
  return plan;
}

/** A term that also finds a link by the words of its target, or with `=` by any spelling of a key that is a number. */
export async function withLinkedWords(links: Links, place: Place, node: ValueNode, own: ValueTerm, label: string) {
  const named = place.attributes !== undefined;
  let term = own;
  for (const link of node.kind === 'range' && !named ? [] : own.attributes) {
    if (!link.link) continue;
    if (node.kind === 'whole') {
      const join = await links.tryJoin(place.context, link);
      if (typeof join === 'string' || !isNumeric(join.key)) continue;
      const slots = holdersOf(join.to.snapshot, join.key, [node.text])[0]!.sort((a, b) => a - b);
      term = { ...term, pickers: [...term.pickers, (segment) => join.valuesNaming(segment, slots)] };
      continue;
    }
    const join = await (named ? links.joinStrictly(place.context, link) : links.join(place.context, link));
    if (!join) continue;
    const { context } = placeBehind(place, join);
    const far = await valueTerm(node, allIndexed(context.snapshot.schema), named, context);
    if (!far) continue;
    const crossing = await cross(join, { kind: 'values', ...far, node, label });
    // As in a group, a range that some attribute reads as numbers or dates compares no words.
    if (node.kind === 'range' && far.ranged) term = { ...term, phrases: [], textRange: undefined };
    term = { ...term, pickers: [...term.pickers, crossing.links.picker], across: [...(term.across ?? []), crossing] };
  }
  return term;
}

/** `linked:works(…)`. `planIn` plans what is in the brackets. */
export async function linkedPlan(
  links: Links,
  context: QueryContext,
  name: AttributeName,
  label: string,
  planIn: (context: QueryContext) => Promise<Plan>,
): Promise<Plan> {
  const { reader, snapshot } = context;
  const found = await relationNamed(links, context, name.text);
  if (!found) {
    const hint = didYouMean(name.text, reader.related.neighbours(reader));
    return context.fail(
      name,
      `linked: names a relation that links here, but ${await links.open(context, name.text)}.${hint}`,
    );
  }
  const { source, only } = found;
  const all = await links.linksBetween(source.reader, source.snapshot.schema.all, reader);
  const chosen: Attribute[] = only ? all.filter((link) => only.includes(link)) : all;
  if (chosen.length === 0) {
    const others = all.length > 0 ? ` Those that do are ${all.map(({ path }) => path).join(', ')}.` : '';
    context.fail(name, `No link of ${quoted(name.text)} leads to ${reader.shownFolder}.${others}`);
  }
  const plan = await planIn({ ...context, ...source });
  const { set: linking } = await new Evaluator(source.snapshot).run(plan);
  const set = RecordSet.empty(snapshot.slotCount);
  for (const link of chosen) {
    const join = await links.joinStrictly(source, link);
    if (join) set.unite(join.targetsOf(linking));
  }
  return { kind: 'found', set, across: [{ source, plan }], label };
}
