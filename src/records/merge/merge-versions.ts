import { groupBy } from '../../base/group-by.js';
import { formatIdentified, type Identified, isTextOfId } from '../identity.js';
import { linesOf } from '../outline.js';
import { matchRecords } from './match-records.js';
import { conflictOf, conflictsBetween, RecordMerge, type Repeats, shapeOf } from './merge-record.js';
import type { Trio } from './pairing.js';
import { renumber } from './renumber.js';
import type { Merged, MergeRules } from './rules.js';
import type { Paragraph, Version, Versions } from './version.js';

export type { Renumbering } from './renumber.js';

/** A record that both sides changed in ways that do not go together. */
export interface MergeConflict {
  readonly id: number | undefined;
  readonly message: string;
}

const CONFLICT = /^<{7} ours(.*)\n([\s\S]*?)^={7}\n([\s\S]*?)^>{7} theirs(.*)\n/gm;

/**
 * Where branches have merged each other, git first merges their common ancestors, and gives the result as the base,
 * conflicts and all. What stood in such a place is unknown, so two sides that settled it differently must conflict.
 */
function withConflictsUnknown(base: string): string {
  return base.replace(CONFLICT, (_, ourRemark: string, ours: string, theirs: string, theirRemark: string) => {
    if (ourRemark || theirRemark) return ours || theirs;
    return (ours || theirs).replace(/^([^:\n]*:)[ \t]*\S.*$/gm, '$1 \0');
  });
}

/** For a record that reached the two sides by different ways, as in a cherry-pick: what it said before they parted. */
function commonContent(ours: Paragraph, theirs: Paragraph): string {
  const id = (ours.identity.mark ?? theirs.identity.mark)?.id;
  const untouched = [ours, theirs].find(({ content }) => id !== undefined && isTextOfId(content, id));
  return untouched?.content ?? '';
}

/** Two merges of the same additions can put them in different orders, which is nobody's edit. */
function isUnedited(base: Paragraph | undefined, side: Paragraph): boolean {
  const sorted = ({ content }: Paragraph) => linesOf(content).sort().join('');
  return base !== undefined && sorted(base) === sorted(side);
}

/** The lines that say which record it is never conflict. `numbered` is the side whose number it gets. */
function mergeIdentity(
  { base, ours, theirs }: Trio<Paragraph>,
  numbered: Paragraph,
  marks: boolean,
): Omit<Identified, 'content'> {
  const other = numbered === ours ? theirs! : ours!;
  const idOf = (paragraph: Paragraph | undefined) => paragraph?.identity.mark?.id;
  const marked = idOf(numbered) === idOf(base) && idOf(other) !== idOf(base) ? other : numbered;
  const { ownMark, identity } = marked;
  const [was = [], our = [], their = []] = [base, ours, theirs].map((one) => one?.identity.formerNumbers);
  const stays = (number: number) => !was.includes(number) || (our.includes(number) && their.includes(number));
  // Two clones can give different numbers to a record that was typed without one.
  const lost = marks && other.ownsNumber && !base?.ownsNumber ? [other.number!] : [];
  return {
    mark: ownMark ? { id: ownMark.id, number: numbered.number ?? ownMark.number } : identity.mark,
    formerNumbers: [...new Set([...lost, ...our, ...their])].filter(
      (number) => number !== numbered.number && stays(number),
    ),
  };
}

function mergeParagraph(trio: Trio<Paragraph>, rules: MergeRules, isInDoubt: boolean): Merged | undefined {
  const { base, ours, theirs } = trio;
  const take = (taken: Paragraph) => ({ ...trio, taken, number: taken.number });
  const againstDeletion = (edited: Paragraph, gone: Paragraph | undefined) => {
    const [deleter, other] = edited === ours ? (['theirs', 'ours'] as const) : (['ours', 'theirs'] as const);
    const sides = { [other]: edited.content, [deleter]: gone && gone.content !== base?.content ? gone.content : '' };
    const content = conflictOf(sides.ours!, sides.theirs!, { [deleter]: ' (deleted the record)' });
    const text = edited.header + formatIdentified({ ...edited.identity, content });
    return { ...trio, text, number: edited.number, conflict: `was deleted in ${deleter} and edited in ${other}` };
  };
  if (!ours || !theirs) {
    const only = (ours ?? theirs)!;
    if (base && (base.equals(only) || (isUnedited(base, only) && (only.deleted || !base.deleted)))) {
      return undefined;
    }
    return !base || only.deleted ? take(only) : againstDeletion(only, undefined);
  }
  if (ours.equals(theirs) || base?.equals(theirs)) return take(ours);
  if (base?.equals(ours)) return take(theirs);
  const [live, gone] = ours.deleted ? [theirs, ours] : [ours, theirs];
  if (gone.deleted && !live.deleted && !base?.deleted && !isUnedited(base, live)) {
    return againstDeletion(live, gone);
  }

  const isDecisive = (side: Paragraph, other: Paragraph) =>
    side.deleted === other.deleted
      ? other.header === (base?.header ?? '') || (other.number === undefined && side.number !== undefined)
      : side.deleted !== base?.deleted;
  const preferred = rules.keeper(ours.number ?? 0) === 'ours' ? ours : theirs;
  const numbered = isDecisive(ours, theirs) ? ours : isDecisive(theirs, ours) ? theirs : preferred;
  const holding = (content: string, conflict?: string) => {
    const text =
      numbered.header + formatIdentified({ ...mergeIdentity(trio, numbered, rules.marks ?? false), content });
    return { ...trio, text, number: numbered.number, conflict };
  };
  if (ours.content === theirs.content) return holding(ours.content);
  if (isInDoubt) {
    const conflict = 'differs between the sides, and may be two records. If so, part them by a line "%0 V"';
    return holding(conflictsBetween(ours.content, theirs.content), conflict);
  }
  if (!base && rules.sameRecords) {
    return holding(conflictsBetween(ours.content, theirs.content), 'differs between the sides');
  }
  const isSettled = ![ours, theirs].some(({ content }) => content.includes('<<<<<<<'));
  const common = !base ? commonContent(ours, theirs) : isSettled ? withConflictsUnknown(base.content) : base.content;
  const { text, conflicts } = new RecordMerge(common, ours.content, theirs.content, rules.repeats);
  return holding(text, conflicts.length > 0 ? `has two versions of ${[...new Set(conflicts)].join(', ')}` : undefined);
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
export function mergeVersions(versions: Versions, rules: MergeRules) {
  const { trios, inDoubt } = matchRecords(versions, rules);
  const merged = trios.flatMap((trio) => mergeParagraph(trio, rules, inDoubt.has(trio.ours!)) ?? []);
  const renumbered = renumber(merged, rules);
  const conflicts = merged.flatMap(({ number: id, conflict }): MergeConflict[] =>
    conflict ? [{ id, message: `${id === undefined ? 'a record without a number' : `record ${id}`} ${conflict}` }] : [],
  );
  return { merged, conflicts, renumbered };
}
