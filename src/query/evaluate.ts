import type { Snapshot } from '../keywords/snapshot.js';
import type { Shortlist } from '../pictures/nearest.js';
import { RecordSet } from '../reading/record-set.js';
import { estimateSize } from './estimate.js';
import { byDistance } from './order.js';
import type { PictureTerm } from './picture-term.js';
import { crossingsOf, isUnbounded, type Plan, type PlanOfKind } from './plan.js';
import { contenders, type Distances, leastOf } from './select.js';
import { instanceSpace, recordSpace, type Space } from './spaces.js';

/** A key list: records, and for a ranked one their distances by slot. */
export interface Matches {
  readonly set: RecordSet;
  readonly distances?: Distances;
  /** Where only the nearest were asked for: members among which they are. No other has its distance. */
  readonly contenders?: Uint32Array | undefined;
  /** In a ranked one: the picture terms that gave a member its distance, in the order of the query. */
  readonly termsOf?: ((slot: number) => readonly PictureTerm[]) | undefined;
}

/** One step of a query's plan, and the size of its key list. */
export interface PlanStep {
  readonly label: string;
  count: number;
  /** In the order in which they run. */
  readonly steps: PlanStep[];
}

/** Steps that count another relation's records, and so are the same for each segment of this one. */
const behindLinks = new WeakSet<PlanStep>();

/** How many of an unbounded ranking `then` ranks again. */
const FIRST_PASS = 100;

/**
 * Turns plans into key lists. Every step gets the set that it has to stay within, so that what one term has
 * ruled out costs the later ones nothing: segments without a candidate are not read, pictures not measured.
 */
export class Evaluator {
  private readonly space: Space;

  constructor(
    private readonly snapshot: Snapshot,
    space?: Space,
  ) {
    this.space = space ?? recordSpace(snapshot);
  }

  /** With `nearest`, only that many of the nearest will be looked at. `parent` collects the steps. */
  async run(plan: Plan, within = this.space.all, parent?: PlanStep, nearest?: number): Promise<Matches> {
    if (!parent) return this.#run(plan, within, undefined, nearest);
    const step: PlanStep = { label: plan.label, count: 0, steps: [] };
    parent.steps.push(step);
    // A word's own key list is what the user wants to see; a picture term really does measure only these.
    const matches = await this.#run(
      plan,
      plan.kind === 'values' || plan.kind === 'has' || plan.kind === 'found' ? this.space.all : within,
      step,
    );
    for (const { source, plan: far } of crossingsOf(plan)) {
      const there: PlanStep = { label: `in ${source.reader.shownFolder}`, count: 0, steps: [] };
      there.count = (await new Evaluator(source.snapshot).run(far, undefined, there)).set.count();
      step.steps.push(there);
      behindLinks.add(there);
    }
    step.count = matches.set.count();
    matches.set.intersect(within);
    return matches;
  }

  async #run(plan: Plan, within: RecordSet, step?: PlanStep, nearest?: number): Promise<Matches> {
    switch (plan.kind) {
      case 'all':
        return { set: within.copy() };
      case 'record': {
        const slot = this.snapshot.slotOf(plan.id);
        return { set: RecordSet.of(this.snapshot.slotCount, slot === undefined ? [] : [slot]).intersect(within) };
      }
      case 'found':
        return { set: plan.set.copy().intersect(within) };
      case 'values':
      case 'has':
      case 'instance':
        return { set: await this.#bySegment(plan, within, step) };
      case 'picture':
        return this.#picture(plan, within, nearest);
      case 'not':
        return { set: within.copy().subtract((await this.run(plan.plans[0], within, step)).set) };
      case 'and':
        return this.#intersect(plan.plans, within, step, nearest);
      case 'or':
        return this.#unite(plan.plans, within, step);
      case 'then':
        return this.#rankAgain(plan, within, step);
    }
  }

  async #bySegment(plan: PlanOfKind<'values' | 'has' | 'instance'>, within: RecordSet, step?: PlanStep) {
    const { space, snapshot } = this;
    const set = RecordSet.empty(within.bits.length * 32);
    for (const { segment, within: candidates, result } of space.parts(within, set)) {
      if (candidates.isEmpty()) continue;
      if (plan.kind === 'values') space.markValues(segment, plan, result);
      else if (plan.kind === 'has')
        for (const attribute of plan.attributes) space.markOwners(segment, attribute, result);
      else {
        const inner = new Evaluator(snapshot, instanceSpace(snapshot, segment, plan.attribute));
        const part = step && { ...step, steps: [] };
        const { set: instances } = await inner.run(plan.plans[0], undefined, part);
        space.markOwners(segment, plan.attribute, result, (instance) => instances.has(instance));
        if (step) addSteps(step.steps, part!.steps);
      }
    }
    return set.intersect(within);
  }

  async #picture(plan: PlanOfKind<'picture'>, within: RecordSet, nearest?: number): Promise<Matches> {
    const { term } = plan;
    // The top is taken over the whole relation; a bound on the distance gives the same either way.
    const allowed = term.top === undefined ? within : this.snapshot.live;
    const wanted = term.top ?? (term.within === undefined ? nearest : undefined);
    const matches = await term.measure(allowed, wanted, (lent): Matches => {
      if (!(lent instanceof Float32Array)) return this.#shortlisted(lent, term.within);
      const set = allowed.copy().keepAtMost(term.within ?? 3e38, lent);
      if (wanted === undefined) return { set, distances: lent.slice() };
      const near = contenders(set, lent, wanted);
      return { set, distances: fewDistances(near, (slot) => lent[slot]!), contenders: near };
    });
    const terms = [term];
    const termsOf = () => terms;
    if (term.top === undefined) return { ...matches, termsOf };
    return { set: this.#nearest(plan, matches, term.top).intersect(within), distances: matches.distances, termsOf };
  }

  /** With `within` there is a `top` too, so nothing but the contenders will be looked at. */
  #shortlisted({ pictured, distances: listed }: Shortlist, within = Number.POSITIVE_INFINITY): Matches {
    const near = Uint32Array.from(listed.keys()).filter((slot) => listed.get(slot)! <= Math.fround(within));
    return { set: pictured, distances: fewDistances(near, (slot) => listed.get(slot)!), contenders: near };
  }

  #nearest(plan: Plan, { set, distances, contenders: near }: Matches, count: number): RecordSet {
    const order = byDistance(this.snapshot, plan, distances!);
    return RecordSet.of(this.snapshot.slotCount, leastOf(near ?? contenders(set, distances!, count), count, order));
  }

  async #intersect(plans: readonly Plan[], within: RecordSet, step?: PlanStep, nearest?: number): Promise<Matches> {
    const sized = plans.map((plan) => ({ plan, size: estimateSize(this.snapshot, plan) }));
    let matches: Matches = { set: within };
    const parts: Matches['termsOf'][] = [];
    for (const [at, { plan }] of sized.sort((a, b) => a.size - b.size).entries()) {
      const sum = matches.distances;
      const ranksAlone = !sum && at === sized.length - 1;
      const next = await this.run(plan, matches.set, step, ranksAlone ? nearest : undefined);
      if (sum && next.distances)
        for (const slot of next.set.slots()) sum[slot] = Math.fround(sum[slot]! + next.distances[slot]!);
      matches = sum ? { set: next.set, distances: sum } : next;
      parts[plans.indexOf(plan)] = next.termsOf;
    }
    return matches.distances ? { ...matches, termsOf: (slot) => parts.flatMap((part) => part?.(slot) ?? []) } : matches;
  }

  async #unite(plans: readonly Plan[], within: RecordSet, step?: PlanStep): Promise<Matches> {
    const set = RecordSet.empty(within.bits.length * 32);
    let least: Float32Array | undefined;
    /** The side that gave each slot its distance. */
    let givers: Matches['termsOf'][] | undefined;
    for (const plan of plans) {
      const { set: found, distances, termsOf } = await this.run(plan, within, step);
      if (distances) {
        least ??= new Float32Array(this.snapshot.slotCount);
        givers ??= new Array(this.snapshot.slotCount);
      }
      for (const slot of least ? found.slots() : []) {
        const distance = distances?.[slot] ?? 0;
        if (set.has(slot) && distance >= least![slot]!) continue;
        least![slot] = distance;
        givers![slot] = termsOf;
      }
      set.unite(found);
    }
    return { set, distances: least, termsOf: givers && ((slot) => givers[slot]?.(slot) ?? []) };
  }

  /** Keeps every hit of the first pass: one that the second does not find goes last, without a distance. */
  async #rankAgain({ plans, only }: PlanOfKind<'then'>, within: RecordSet, step?: PlanStep): Promise<Matches> {
    const cut = isUnbounded(plans[0]);
    const first = await this.run(plans[0], cut ? this.space.all : within, step, cut ? FIRST_PASS : undefined);
    const set = cut ? this.#nearest(plans[0], first, FIRST_PASS).intersect(within) : first.set;
    const second = await this.run(plans[1], set, step);
    if (!first.distances && !second.distances) return { set };
    const distances = new Float32Array(this.snapshot.slotCount);
    for (const slot of set.slots()) {
      const sum = (only ? 0 : (first.distances?.[slot] ?? 0)) + (second.distances?.[slot] ?? 0);
      distances[slot] = second.set.has(slot) ? sum : Number.POSITIVE_INFINITY;
    }
    const termsOf = (slot: number) => {
      const later = (second.set.has(slot) && second.termsOf?.(slot)) || [];
      return only && later.length > 0 ? later : [...(first.termsOf?.(slot) ?? []), ...later];
    };
    return { set, distances, termsOf };
  }
}

/** Sparse, to spare each search for the nearest few 4 MB of fresh memory a million slots, and collecting it. */
function fewDistances(slots: Uint32Array, distanceOf: (slot: number) => number): Distances {
  const distances: number[] = [];
  for (const slot of slots) distances[slot] = distanceOf(slot);
  return distances;
}

/** Adds one segment's counts to those of the segments before it, whose steps ran in the same order. */
function addSteps(total: PlanStep[], part: readonly PlanStep[]): void {
  for (const [index, step] of part.entries()) {
    if (behindLinks.has(step)) {
      total[index] = step;
      continue;
    }
    total[index] ??= { label: step.label, count: 0, steps: [] };
    total[index].count += step.count;
    addSteps(total[index].steps, step.steps);
  }
}
