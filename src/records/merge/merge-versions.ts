import { formatHeader } from '../format-record.js';
import { linesOf } from '../outline.js';
import { conflictOf, conflictsBetween, RecordMerge, type Repeats, shapeOf } from './merge-record.js';
import { groupBy, likeness, lineUp, type Pairing, type Side, type Trio } from './pairing.js';
import type { Paragraph, Version } from './version.js';

const SIDES: readonly Side[] = ['ours', 'theirs'];

export type Versions = Required<Trio<Version>>;

export interface MergeRules {
  readonly repeats: Repeats;
  /** Whose record keeps a number that both sides have given out. */
  keeper(number: number): Side;
  /** A number for the other; undefined leaves that to the relation. */
  freshNumber(): number | undefined;
  /** The two sides hold versions of the same records, though the base does not have them. */
  readonly sameRecords?: boolean;
}

/** A record that both sides changed in ways that do not go together. */
export interface MergeConflict {
  readonly id: number | undefined;
  readonly message: string;
}

/** A record that lost its number to one from the other side. Without `to`, the relation will give it one. */
export interface Renumbering {
  readonly side: Side;
  readonly from: number;
  readonly to: number | undefined;
}

/** A paragraph of the result: one side's as it is, or new text. */
export interface Merged extends Trio<Paragraph> {
  readonly taken?: Paragraph;
  text?: string;
  number: number | undefined;
  readonly conflict?: string;
}

/** With this note, a later merge knows the record for the one that a third clone still has under the old number. */
const formerNumberNote = (number: number) => `# was record ${number} until a merge\n`;
const formerNumbers = ({ body }: Paragraph) =>
  [...body.matchAll(/^# was record (\d+) until a merge$/gm)].map(([, number]) => Number(number));

const linesIn = ({ body }: Paragraph) => new Set(linesOf(body));
const numberOf = ({ number }: Paragraph) => number;

function pairWithBase(pairing: Pairing<Paragraph>, base: readonly Paragraph[]): void {
  pairing.byKey(numberOf, (old, fresh) => old.equals(fresh));
  const [olds, news] = [groupBy(pairing.singleOlds, numberOf), groupBy(pairing.singleNews, numberOf)];
  const newcomers = pairing.singleNews.filter(({ number }) => !olds.has(number!) || news.get(number!)!.length > 1);
  for (const fresh of newcomers) for (const number of formerNumbers(fresh)) news.get(number)?.push(fresh);
  for (const [number, alike] of olds) {
    const pairs = alike.flatMap((old) => (news.get(number) ?? []).map((fresh) => ({ old, fresh, share: 0 })));
    if (pairs.length > 1) for (const pair of pairs) pair.share = likeness(linesIn(pair.old), linesIn(pair.fresh));
    for (const { old, fresh } of pairs.sort((a, b) => b.share - a.share)) {
      if (!pairing.newOf.has(old) && !pairing.oldOf.has(fresh)) pairing.pair(old, fresh);
    }
  }
  pairing.byKey(({ body }) => body || undefined);
  // Only a record with no number of its own is known by a likeness: else a new one could pass for a deleted one.
  const firsts = new Set([...groupBy(base, numberOf).values()].map(([first]) => first));
  const nameless = pairing.singleOlds.filter((old) => !firsts.has(old));
  pairing.byLikeness(nameless, linesIn, 0.5);
}

function mergeParagraph(trio: Trio<Paragraph>, rules: MergeRules): Merged | undefined {
  const { base, ours, theirs } = trio;
  const take = (taken: Paragraph) => ({ ...trio, taken, number: taken.number });
  const againstDeletion = (edited: Paragraph, gone: Paragraph | undefined) => {
    const [deleter, other] = edited === ours ? (['theirs', 'ours'] as const) : (['ours', 'theirs'] as const);
    const bodies = { [other]: edited.body, [deleter]: gone && gone.body !== base?.body ? gone.body : '' };
    const text = edited.header + conflictOf(bodies.ours!, bodies.theirs!, { [deleter]: ' (deleted the record)' });
    return { ...trio, text, number: edited.number, conflict: `was deleted in ${deleter} and edited in ${other}` };
  };
  if (!ours || !theirs) {
    const only = (ours ?? theirs)!;
    if (base && (base.equals(only) || (base.body === only.body && (only.deleted || !base.deleted)))) return undefined;
    return !base || only.deleted ? take(only) : againstDeletion(only, undefined);
  }
  if (ours.equals(theirs) || base?.equals(theirs)) return take(ours);
  if (base?.equals(ours)) return take(theirs);
  const [live, gone] = ours.deleted ? [theirs, ours] : [ours, theirs];
  if (gone.deleted && !live.deleted && !base?.deleted && live.body !== base?.body) return againstDeletion(live, gone);

  const isDecisive = (side: Paragraph, other: Paragraph) =>
    side.deleted === other.deleted
      ? other.header === (base?.header ?? '') || (other.number === undefined && side.number !== undefined)
      : side.deleted !== base?.deleted;
  const preferred = rules.keeper(ours.number ?? 0) === 'ours' ? ours : theirs;
  const { header, number } = isDecisive(ours, theirs) ? ours : isDecisive(theirs, ours) ? theirs : preferred;
  if (!base && ours.body !== theirs.body) {
    return {
      ...trio,
      text: header + conflictsBetween(ours.body, theirs.body),
      number,
      conflict: 'differs between the sides',
    };
  }
  const { text, conflicts } = new RecordMerge(base?.body ?? ours.body, ours.body, theirs.body, rules.repeats);
  const conflict = conflicts.length > 0 ? `has two versions of ${[...new Set(conflicts)].join(', ')}` : undefined;
  return { ...trio, text: header + text, number, conflict };
}

/** Where each side has given one number to a different record, moves one of them. */
function renumber(merged: readonly Merged[], rules: MergeRules): Renumbering[] {
  const renumbered: Renumbering[] = [];
  const counts = (record: Merged) => !(record.taken?.deleted ?? /^\s*%0\s+i/i.test(record.text!));
  for (const [from, holders] of groupBy(merged, (record) => (counts(record) ? record.number : undefined))) {
    // A number that one side alone has used twice is that side's own affair.
    if (SIDES.some((side) => holders.every((record) => record[side]?.number === from))) continue;
    const keeper = rules.keeper(from);
    const losers = holders.filter((record) => record[keeper]?.number !== from);
    for (const record of losers) {
      const to = rules.freshNumber();
      const body = record.taken?.body ?? record.text!.slice(record.text!.indexOf('\n') + 1);
      record.text = (to === undefined ? '%0 V\n' : formatHeader(to)) + formerNumberNote(from) + body;
      record.number = to;
      renumbered.push({ side: keeper === 'ours' ? 'theirs' : 'ours', from, to });
    }
  }
  return renumbered;
}

/** For want of a Schema: an attribute may repeat if it does so in some record. */
export function repeatsIn(versions: readonly Version[]): Repeats {
  let paths: Set<string> | undefined;
  const look = (items: ReturnType<typeof shapeOf>) => {
    for (const [path, { length }] of groupBy(items, ({ meaning }) => meaning?.path)) if (length > 1) paths!.add(path);
    for (const { children } of items) if (children.length > 0) look(children);
  };
  return (path) => {
    if (!paths) {
      paths = new Set();
      for (const { body } of versions.flatMap(({ paragraphs }) => paragraphs)) {
        // An unsettled conflict holds two values of what may take only one.
        if (!body.includes('<<<<<<<')) look(shapeOf(body));
      }
    }
    return paths.has(path) || undefined;
  };
}

/** Merges three versions of a file of records, record by record. */
export function mergeVersions({ base, ours, theirs }: Versions, rules: MergeRules) {
  const trios = lineUp(
    { base: base.paragraphs, ours: ours.paragraphs, theirs: theirs.paragraphs },
    (pairing) => pairWithBase(pairing, base.paragraphs),
    (added) => {
      added.byKey(numberOf, (a, b) => rules.sameRecords || (a.body === b.body && a.deleted === b.deleted));
      // One side may have written down the number of a record that both got from elsewhere.
      added.byKey(
        ({ body, deleted }) => (deleted ? undefined : body),
        (a, b) => a.number === undefined || b.number === undefined,
      );
    },
  );
  const merged = trios.flatMap((trio) => mergeParagraph(trio, rules) ?? []);
  const renumbered = renumber(merged, rules);
  const conflicts = merged.flatMap(({ number: id, conflict }): MergeConflict[] =>
    conflict ? [{ id, message: `${id === undefined ? 'a record without a number' : `record ${id}`} ${conflict}` }] : [],
  );
  return { merged, conflicts, renumbered };
}
