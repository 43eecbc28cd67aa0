import { groupBy } from '../../base/group-by.js';
import { derivedId, numberInId } from '../identity.js';
import { linesOf } from '../outline.js';
import { likeness, lineUp, type Pairing, type Side } from './pairing.js';
import type { MergeRules } from './rules.js';
import type { Paragraph, Version, Versions } from './version.js';

// Works out which paragraphs of three versions are one record. Marks settle that where there are any; numbers and
// values are evidence otherwise. A record that is not recognised counts as deleted, and what stands in its place as new.
// That is safe: if the other side has edited it, the result is a conflict.

type Records = Pairing<Paragraph>;

const numberOf = ({ number }: Paragraph) => number;
const linesIn = ({ content }: Paragraph) => new Set(linesOf(content));
const listOf = <Item>(item: Item | undefined) => (item === undefined ? [] : [item]);
const idsOf = ({ identity }: Paragraph) => listOf(identity.mark?.id);
const ownIdsOf = ({ ownMark }: Paragraph) => listOf(ownMark?.id);

/** Above 0, and higher for the more alike. */
const closeness = (a: Paragraph, b: Paragraph) => 1 + likeness(linesIn(a), linesIn(b));

/** All the numbers that it is known to have had. */
function numbersOf({ number, identity, ownMark }: Paragraph): number[] {
  return [...listOf(number), ...identity.formerNumbers, ...listOf(ownMark && numberInId(ownMark.id))];
}

const shareNumber = (a: Paragraph, b: Paragraph) => numbersOf(a).some((number) => numbersOf(b).includes(number));

/** The lines that hold a value, in order, whatever their spacing and the case of their names. */
function valuesOf({ content }: Paragraph): string[] {
  const lines = content.matchAll(/^[ \t]*([^#\s][^:\n]*):[ \t]*(\S.*)$/gm);
  return [...lines].map(([, name, value]) => `${name!.trimEnd().toLowerCase()}:${value!.trimEnd()}`);
}

function keepsAllValues(old: Paragraph, fresh: Paragraph): boolean {
  const [values, kept] = [valuesOf(old), new Set(valuesOf(fresh))];
  return values.length > 0 && values.every((value) => kept.has(value));
}

/**
 * Records of one collection share many values, such as a medium or a credit line. The first value is mostly a name or
 * a number that is the record's own, so two are alike only if they have that in common, and half of the rest.
 */
function areAlike(a: Paragraph, b: Paragraph): boolean {
  const [left, right] = [valuesOf(a), valuesOf(b)];
  if (!left.includes(right[0]!) && !right.includes(left[0]!)) return false;
  const inRight = new Set(right);
  return 2 * left.filter((value) => inRight.has(value)).length >= Math.min(left.length, right.length);
}

/** A command made it, and marked it then. No record without that mark was ever an earlier version of it. */
const isMarkedFromBirth = ({ ownMark }: Paragraph) => ownMark !== undefined && numberInId(ownMark.id) === undefined;

/** By the time of this call, those with the same mark have been paired. */
const areKnownApart = (a: Paragraph, b: Paragraph) => isMarkedFromBirth(a) && isMarkedFromBirth(b);

function pairByMarks(pairing: Records, counts = (_id: string) => true): void {
  pairing.byScore((record) => ownIdsOf(record).filter(counts), closeness);
  // One may have been marked by a merge that the other has not seen.
  const derived = ({ content, number }: Paragraph) => listOf(number).map((own) => derivedId(content, own));
  pairing.byScore(
    (record) => [...ownIdsOf(record), ...derived(record)],
    (a, b) => Number(ownIdsOf(a).includes(derived(b)[0]!) || ownIdsOf(b).includes(derived(a)[0]!)),
  );
}

const mayBecome = (old: Paragraph, fresh: Paragraph) =>
  !areKnownApart(old, fresh) && (!isMarkedFromBirth(fresh) || old.content === fresh.content);

/** Gives a test of whether no two records of a version have a value. */
function heldOnceIn(...versions: Version[]): (value: string) => boolean {
  const common = new Set<string>();
  for (const { paragraphs } of versions) {
    const seen = new Set<string>();
    for (const value of paragraphs.flatMap(valuesOf)) (seen.has(value) ? common : seen).add(value);
  }
  return (value) => !common.has(value);
}

/** For records that are no longer alike. A number is trusted unless there is a sign that it has meant two records. */
function pairByNumberAlone(pairing: Records, base: Version, other: Version, rules: MergeRules): void {
  const [olds, news] = [pairing.singleOlds, pairing.singleNews];
  if (olds.length === 0 || news.length === 0) return;
  const claims = (records: Paragraph[]) =>
    groupBy(
      records.flatMap((record) => [...new Set(numbersOf(record))]),
      (number) => number,
    );
  const [oldClaims, newClaims] = [claims(olds), claims(news)];
  const byFirstValue = groupBy(news, (fresh) => valuesOf(fresh)[0]);
  // The highest numbers come back when their records are removed by hand and others are typed.
  const highestKept = base.paragraphs.reduce(
    (highest, old) => (pairing.newOf.has(old) ? Math.max(highest, old.number ?? -1) : highest),
    -1,
  );
  const isTrusted = (old: Paragraph, fresh: Paragraph) => {
    const values = valuesOf(old);
    // Nothing can go into the wrong record if the other side has left this one alone.
    const counterpart = other.byNumber.get(old.number!);
    if (values.length === 0 || fresh.deleted || counterpart?.equals(old)) return true;
    const number = numbersOf(old).find((own) => numbersOf(fresh).includes(own))!;
    const hasRival = oldClaims.get(number)!.length > 1 || newClaims.get(number)!.length > 1;
    const hasMoved = byFirstValue.get(values[0]!)?.some((one) => one !== fresh && keepsAllValues(old, one));
    const had = new Set(values);
    const isAllNew = values.length > 1 && !valuesOf(fresh).some((value) => had.has(value));
    const mayBeRetyped = isAllNew && number > highestKept && !(counterpart && areAlike(counterpart, fresh));
    if (old.ownMark || fresh.ownMark || hasRival || hasMoved || mayBeRetyped) return false;
    return !rules.wasUsedTwice?.(number);
  };
  pairing.byScore(numbersOf, (old, fresh) =>
    mayBecome(old, fresh) && (rules.sameRecords || isTrusted(old, fresh)) ? closeness(old, fresh) : 0,
  );
}

function pairWithBase(pairing: Records, base: Version, side: Version, other: Version, rules: MergeRules): void {
  pairing.byKey(numberOf, (old, fresh) => old.equals(fresh));
  pairByMarks(pairing);
  // A mark under another number: the record was copied, or was given that number outside a merge.
  pairing.byScore(idsOf, (old, fresh) => {
    if (old.content === fresh.content) return 4;
    if (old.number === fresh.number) return 1 + closeness(old, fresh);
    return Number(keepsAllValues(old, fresh) || (!old.ownsNumber && areAlike(old, fresh)));
  });

  pairing.byScore(numbersOf, (old, fresh) =>
    mayBecome(old, fresh) && areAlike(old, fresh) ? closeness(old, fresh) : 0,
  );
  pairing.byKey(
    ({ content }) => content || undefined,
    (old, fresh) => !areKnownApart(old, fresh),
  );

  // Only a record with no number of its own is known by a likeness: else a new one could pass for a deleted one.
  const nameless = () => pairing.singleOlds.filter(({ ownsNumber }) => !ownsNumber);
  pairing.byLikeness(nameless(), linesIn, 0, (old, fresh) => mayBecome(old, fresh) && areAlike(old, fresh));
  pairByNumberAlone(pairing, base, other, rules);
  let isOwnValue: ((value: string) => boolean) | undefined;
  pairing.byLikeness(nameless(), linesIn, 0.5, (old, fresh) => {
    const [olds, news] = [valuesOf(old), new Set(valuesOf(fresh))];
    if (olds.length === 0) return true;
    const shared = olds.filter((value) => news.has(value));
    isOwnValue ??= heldOnceIn(base, side);
    return mayBecome(old, fresh) && shared.length >= (rules.marks ? 2 : 1) && shared.some(isOwnValue);
  });
}

/** Pairs what both sides have and the base has not. Gives our side of each pair that may be two records after all. */
function pairAdded(added: Records, withBase: Record<Side, Records>, rules: MergeRules): Set<Paragraph> {
  const inDoubt = new Set<Paragraph>();
  if (added.singleOlds.length === 0 || added.singleNews.length === 0) return inDoubt;
  const doubting = (pair: () => void) => {
    const singles = added.singleOlds;
    pair();
    for (const ours of singles) if (added.newOf.has(ours)) inDoubt.add(ours);
  };
  // If a record of the base has a mark, whatever else has it is a copy.
  let copied: Set<string> | undefined;
  const counts = (id: string) => {
    copied ??= new Set(Object.values(withBase).flatMap(({ oldOf }) => [...oldOf.keys()].flatMap(ownIdsOf)));
    return !copied.has(id);
  };
  pairByMarks(added, counts);
  if (rules.sameRecords) {
    added.byKey(numberOf, (a, b) => a.ownMark?.id === b.ownMark?.id);
    doubting(() => added.byKey(numberOf));
  }
  const areTwins = (a: Paragraph, b: Paragraph) =>
    a.content === b.content && a.deleted === b.deleted && !areKnownApart(a, b);
  added.byScore(numbersOf, (a, b) => Number(areTwins(a, b)));
  // One side may have written down the number of a record that both got from elsewhere.
  const lacksNumber = (a: Paragraph, b: Paragraph) => a.number === undefined || b.number === undefined;
  added.byKey(({ content, deleted }) => (deleted ? undefined : content), lacksNumber);

  const extend = (a: Paragraph, b: Paragraph) => keepsAllValues(a, b) || keepsAllValues(b, a);
  const markedIds = (record: Paragraph) => idsOf(record).filter(counts);
  added.byScore(markedIds, (a, b) => Number(extend(a, b)));
  doubting(() => added.byScore(markedIds, (a, b) => Number(areAlike(a, b))));
  if (rules.marks) {
    // A commit with a record typed by hand can reach both sides under two names, by a rebase or a cherry-pick.
    const firstValue = (record: Paragraph) => (record.deleted ? [] : valuesOf(record).slice(0, 1));
    const mayBeOne = (a: Paragraph, b: Paragraph) => !areKnownApart(a, b) && (shareNumber(a, b) || lacksNumber(a, b));
    added.byScore(firstValue, (a, b) => Number(mayBeOne(a, b) && extend(a, b)));
    const isByHand = (a: Paragraph, b: Paragraph) => !isMarkedFromBirth(a) && !isMarkedFromBirth(b);
    doubting(() => added.byScore(firstValue, (a, b) => Number(mayBeOne(a, b) && isByHand(a, b) && areAlike(a, b))));
  }
  // Both sides may have rewritten one record past recognition.
  const lost = withBase.ours.singleOlds.filter((old) => !withBase.theirs.newOf.has(old) && !old.deleted);
  const numbers = new Set(lost.flatMap(numbersOf));
  const rewritten = (record: Paragraph) =>
    isMarkedFromBirth(record) || record.deleted ? [] : numbersOf(record).filter((number) => numbers.has(number));
  doubting(() => added.byScore(rewritten, closeness));
  return inDoubt;
}

export function matchRecords({ base, ours, theirs }: Versions, rules: MergeRules) {
  let inDoubt = new Set<Paragraph>();
  const trios = lineUp(
    { base: base.paragraphs, ours: ours.paragraphs, theirs: theirs.paragraphs },
    (pairing, side) =>
      side === ours.paragraphs
        ? pairWithBase(pairing, base, ours, theirs, rules)
        : pairWithBase(pairing, base, theirs, ours, rules),
    (added, withBase) => {
      inDoubt = pairAdded(added, withBase, rules);
    },
  );
  return { trios, inDoubt };
}
