import { firstWhere } from '../base/number-list.js';
import { align } from './align.js';
import { Pairing } from './merge/pairing.js';
import { bySchemaOrder, type Field, type Instance, isPresent } from './parse-records.js';
import { everyValue } from './rules.js';

/** One step from an attribute's old instances to its new ones. */
export interface InstanceStep {
  /** Alone, it is removed. */
  readonly old?: Field;
  /** Alone, it is added. */
  readonly fresh?: Instance;
  /** The other end of a move: where the instance that is removed here goes, or what the one that is added here was. */
  readonly moved?: Instance;
}

/** So much of the start or the end of a value tells that it was mended, not replaced. */
const END_LETTERS = 4;

/** Equal for instances with the same values. */
function keyOf({ text, fields }: Instance): string {
  if (text !== '') return JSON.stringify(text);
  const inOrder = fields.filter(isPresent).sort(bySchemaOrder);
  return `[${inOrder.map((field) => field.attribute.index + keyOf(field))}]`;
}

function traitsOf(instance: Instance): Set<string> {
  const traits = everyValue([instance]).flatMap(({ attribute: { index }, text }) => [
    `${index}=${text}`,
    `${index}<${text.slice(0, END_LETTERS)}`,
    `${index}>${text.slice(-END_LETTERS)}`,
  ]);
  return new Set(traits);
}

/** The places of a longest ascending run among these numbers. */
function longestAscending(numbers: readonly number[]): Set<number> {
  const ends: number[] = [];
  const before = numbers.map((number, at): number | undefined => {
    const length = firstWhere(0, ends.length, (place) => numbers[ends[place]!]! > number);
    ends[length] = at;
    return ends[length - 1];
  });
  const run = new Set<number>();
  for (let at: number | undefined = ends.at(-1); at !== undefined; at = before[at]) run.add(at);
  return run;
}

function pairByContent(pairing: Pairing<Instance>): void {
  const keys = new Map([...pairing.singleOlds, ...pairing.singleNews].map((one) => [one, keyOf(one)]));
  const isEqual = (old: Instance, fresh: Instance) => keys.get(old) === keys.get(fresh);
  for (const [old, fresh] of align(pairing.singleOlds, pairing.singleNews, isEqual)) {
    if (old && fresh && isEqual(old, fresh)) pairing.pair(old, fresh);
  }
  pairing.byKey((one) => keys.get(one));
  pairing.byLikeness(pairing.singleOlds, traitsOf, 0);
}

/**
 * Works out which old instance of an attribute each new one is, so that comments and unknown lines stay with their
 * own. It goes by what the new ones state in `was`, else by their values, else by their places.
 */
export function pairInstances(olds: readonly Field[], news: readonly Instance[]): InstanceStep[] {
  if (olds.length <= 1 && news.length <= 1) return [{ old: olds[0], fresh: news[0] }];
  const pairing = new Pairing<Instance>(olds, news);
  const present = olds.filter(isPresent);
  for (const fresh of news) {
    const old = present[(fresh.was ?? 0) - 1];
    if (old && !pairing.newOf.has(old)) pairing.pair(old, fresh);
  }
  // Where some instances of a group say what they were, the others are new.
  const isStated = pairing.newOf.size > 0 && olds[0]!.attribute.type === 'group';
  if (!isStated) pairByContent(pairing);

  const places = new Map<Instance, number>(olds.map((old, at) => [old, at]));
  const paired = news.filter((fresh) => pairing.oldOf.has(fresh));
  const run = longestAscending(paired.map((fresh) => places.get(pairing.oldOf.get(fresh)!)!));
  const staying = new Set(paired.filter((_, at) => run.has(at)).flatMap((fresh) => [fresh, pairing.oldOf.get(fresh)]));
  const steps: InstanceStep[] = [];
  for (let i = 0, j = 0; i < olds.length || j < news.length; ) {
    const [old, fresh] = [olds[i], news[j]];
    const [goes, comes] = [old && !staying.has(old), fresh && !staying.has(fresh)];
    const [to, from] = [old && pairing.newOf.get(old), fresh && pairing.oldOf.get(fresh)];
    if (goes && (to || !comes || (isStated && isPresent(old!)))) steps.push({ old: olds[i++], moved: to });
    else if (comes && (from || !goes)) steps.push({ fresh: news[j++], moved: from });
    else steps.push({ old: olds[i++], fresh: news[j++] });
  }
  return steps;
}
