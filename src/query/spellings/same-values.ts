import { groupBy } from '../../base/group-by.js';
import { Partition } from '../../base/partition.js';
import { valueKey } from '../../records/rules.js';
import type { Attribute } from '../../schema/schema.js';
import { eachNearPair } from './near-pairs.js';
import { differByASlip, type Wording, wordingOf } from './wording.js';

/** A word that this many different values have is a word in its own right. */
const KNOWN_WORD_USES = 3;

/** Values that are probably one. */
export interface SameValues {
  readonly values: string[];
  /** Whether they differ in a letter, and not only in case, accents, punctuation or order. */
  hasSlip: boolean;
}

interface Variants extends SameValues {
  readonly wording: Wording;
  count: number;
  readonly near: Variants[];
  centre?: Variants;
}

/** Gathers the values that differ in no letter. */
function variantsOf(counts: ReadonlyMap<string, number>): Variants[] {
  // The order decides close cases, and must not depend on how the index is laid out.
  const values = [...counts.keys()].sort();
  const wordings = values.map(wordingOf);
  const sets = new Partition(values.length);
  const byForm = new Map<string, number>();
  for (const [at, { numbers, forms }] of wordings.entries()) {
    for (const form of forms) {
      const key = numbers ? `${numbers}\n${form}` : form;
      const first = byForm.get(key);
      if (first === undefined) byForm.set(key, at);
      else sets.join(first, at);
    }
  }
  const byLeader = new Map<number, Variants>();
  for (const [at, value] of values.entries()) {
    const leader = sets.leaderOf(at);
    if (!byLeader.has(leader))
      byLeader.set(leader, { values: [], hasSlip: false, wording: wordings[at]!, count: 0, near: [] });
    byLeader.get(leader)!.values.push(value);
    byLeader.get(leader)!.count += counts.get(value)!;
  }
  return [...byLeader.values()];
}

function findSlips(all: readonly Variants[]): void {
  const wordings = all.map(({ wording }) => wording);
  const uses = new Map<string, number>();
  for (const { words } of wordings) for (const word of words) uses.set(word, (uses.get(word) ?? 0) + 1);
  const isKnownWord = (word: string) => uses.get(word)! >= KNOWN_WORD_USES;
  eachNearPair(wordings, (first, second) => {
    const [a, b] = [all[first]!, all[second]!];
    if (a.near.includes(b) || !differByASlip(a.wording, b.wording, isKnownWord)) return;
    a.near.push(b);
    b.near.push(a);
  });
}

/** Slips are gathered around the commonest spelling, since a chain of them can lead from any word to any other. */
function gatherSlips(all: readonly Variants[]): void {
  const slipped = all
    .filter(({ near }) => near.length > 0)
    .sort((a, b) => b.count - a.count || b.near.length - a.near.length);
  for (const one of slipped) {
    const free = one.near.filter(({ centre }) => !centre);
    if (one.centre || free.length === 0) continue;
    for (const member of [one, ...free]) member.centre = one;
  }
  for (const one of slipped) {
    const centre = one.centre ?? one.near[0]!.centre!;
    if (centre === one) continue;
    centre.values.push(...one.values.splice(0));
    centre.hasSlip = true;
  }
}

/** Parts an attribute's values into those that are probably one. `counts` tells how many records have each. */
export function sameValues(attribute: Attribute, counts: ReadonlyMap<string, number>): SameValues[] {
  if (attribute.type === 'string') {
    const all = variantsOf(counts);
    findSlips(all);
    gatherSlips(all);
    return all.filter(({ values }) => values.length > 0);
  }
  const isPath = attribute.type === 'image' || attribute.type === 'file';
  const byKey = groupBy([...counts.keys()].sort(), (value) => (isPath ? value : valueKey(attribute, value)));
  return Array.from(byKey.values(), (values) => ({ values, hasSlip: false }));
}
