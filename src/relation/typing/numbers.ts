import { findKept } from '../../keywords/build/find-kept.js';
import { freshNumbers } from '../../keywords/build/number-records.js';
import { numberInName } from '../../keywords/pending.js';
import type { KeptNumber } from '../../reading/kept-numbers.js';
import { NAMES } from '../../reading/names.js';
import { replacedVersion } from '../../reading/pending-files.js';
import { numberedText, versionOf } from '../../records/stored-record.js';
import { type Holding, type TypedRecord, textOf } from './paragraph.js';
import type { TypedFile } from './typed-file.js';

/* The rules of "Numbers" and "Changes and Additions" in docs/format.md, for text that no index has seen. */

/** What `Additions/NextNumber` and the pending files' names say. */
export interface SavedNumbers {
  readonly floor: number;
  readonly kept: readonly KeptNumber[];
}

export interface Numbers {
  /** How many records go by a number that they do not state. */
  readonly unnumbered: number;
  readonly next: number;
  /** The records that pending files replace, each with whether it has been edited since that change was made. */
  readonly replaced: ReadonlyMap<TypedRecord, boolean>;
}

const versionOfRecord = (record: TypedRecord) => versionOf(numberedText(textOf(record), 0));

/** The record that states the file's number, else its first, unless that states another. */
function mainRecord({ records }: TypedFile, number: number): TypedRecord | undefined {
  const own = records.filter(({ kind }) => kind !== 'loose');
  return own.find((record) => record.number === number) ?? (own[0]?.number === undefined ? own[0] : undefined);
}

/** Sets the `id` and `replacedBy` of every record. `pending` are the additions, then the changes, each by number. */
export function giveNumbers(
  stable: TypedFile,
  pending: readonly TypedFile[],
  { floor, kept }: SavedNumbers,
  round: number,
  holdingOf: (number: number) => Holding,
): Numbers {
  const holder = (number: number) => (holdingOf(number).round === round ? holdingOf(number).record : undefined);
  const give = (record: TypedRecord, number: number, holding = holdingOf(number)) => {
    record.id = number;
    holding.round = round;
    holding.record = record;
  };
  let next = pending.reduce((least, { name }) => Math.max(least, numberInName(name) + 1), Math.max(floor, 1));
  const giveFresh = (records: readonly TypedRecord[]) => {
    const numbers = freshNumbers(records.length, next, 1, (number) => holder(number) !== undefined);
    for (const [at, record] of records.entries()) give(record, numbers[at]!);
    next += records.length;
  };

  const unnumbered: TypedRecord[] = [];
  for (const record of stable.records) {
    const { number } = record;
    record.id = record.replacedBy = undefined;
    if (number !== undefined && number >= next) next = number + 1;
    if (record.kind !== 'record') continue;
    if (number !== undefined) record.numberHolding ??= holdingOf(number);
    if (number === undefined || record.numberHolding!.round === round) unnumbered.push(record);
    else give(record, number, record.numberHolding);
  }
  for (const [at, number] of findKept(kept, [...unnumbered.keys()], (at) => numberedText(textOf(unnumbered[at]!), 0))) {
    if (holder(number)) continue;
    give(unnumbered[at]!, number);
    next = Math.max(next, number + 1);
  }
  giveFresh(unnumbered.filter(({ id }) => id === undefined));

  const replaced = new Map<TypedRecord, boolean>();
  const settled = new Set<TypedRecord>();
  for (const file of pending) {
    for (const record of file.records) record.id = record.replacedBy = undefined;
    const number = numberInName(file.name);
    const main = mainRecord(file, number);
    if (!main) continue;
    const standing = holder(number);
    const isSame = standing && main.kind === 'record' && versionOfRecord(standing) === versionOfRecord(main);
    const isChange = file.name.startsWith(NAMES.changes);
    if (standing && !isChange && !isSame) continue;
    settled.add(main);
    if (standing && !isChange) continue;
    if (standing) {
      const noted = replacedVersion(file.text);
      standing.id = undefined;
      // With a note it changes a record of Stable, so an addition of that number is another one.
      if (noted !== undefined && settled.delete(standing)) standing.replacedBy = undefined;
      else {
        standing.replacedBy = file.name;
        replaced.set(standing, noted !== undefined && !isSame && noted !== versionOfRecord(standing));
      }
    }
    if (main.kind === 'record') give(main, number);
  }
  const others = pending.flatMap(({ records }) => records.filter((one) => one.kind === 'record' && !settled.has(one)));
  giveFresh(others);
  return { unnumbered: unnumbered.length + others.length, next, replaced };
}
