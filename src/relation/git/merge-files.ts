import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { QdbError, systemCode, unlessMissing } from '../../base/errors.js';
import { checkedNumber } from '../../keywords/build/number-records.js';
import { NAMES } from '../../reading/names.js';
import { numberFloor, replacedVersion, replacementNote } from '../../reading/pending-files.js';
import { surveyFiles } from '../../reading/survey.js';
import { decodeFile } from '../../records/encoding.js';
import { compose } from '../../records/merge/compose.js';
import { repeatsBy } from '../../records/merge/merge-record.js';
import { type MergeConflict, mergeVersions, type Renumbering, repeatsIn } from '../../records/merge/merge-versions.js';
import { type Paragraph, Version, type Versions } from '../../records/merge/version.js';
import { numberedText, versionOf } from '../../records/stored-record.js';
import type { Schema } from '../../schema/schema.js';
import { disk } from '../../store/disk.js';
import { replaceFile } from '../replace-file.js';
import { incomingChanges, numbersUsedTwice } from './ask-git.js';
import { isSetUpForGit } from './attributes.js';

export interface MergeOptions {
  /** Where the merged file belongs, such as `paintings/Stable`: that is how its relation is found. By default, `ours`. */
  readonly path?: string;
  /** Whose record keeps a number that both sides have given out. By default, ours. */
  readonly keep?: 'ours' | 'theirs';
}

export interface MergeReport {
  /** Each has conflict markers in the result. */
  readonly conflicts: MergeConflict[];
  readonly renumbered: Renumbering[];
}

/** It may be missing, or be in the middle of a merge itself. */
async function schemaIfUsable(folder: string): Promise<Schema | undefined> {
  try {
    const text = decodeFile(readFileSync(join(folder, NAMES.schema)));
    return (await import('../../schema/parse-schema.js')).parseSchema(text);
  } catch (error) {
    if (error instanceof QdbError || systemCode(error)) return undefined;
    throw error;
  }
}

/** Two clones that each made `Changes/17` have no common version of that file, but `Stable` has the record. */
function replacedRecord(folder: string, { ours, theirs }: Versions): Version | undefined {
  const [version, theirVersion] = [ours, theirs].map(({ bytes }) => replacedVersion(decodeFile(bytes)));
  const id = ours.paragraphs.find(({ number }) => number !== undefined)?.number;
  if (version === undefined || version !== theirVersion || id === undefined) return undefined;
  const stable = unlessMissing(() => readFileSync(join(folder, NAMES.stable)));
  const record = stable && new Version(stable).paragraphs.find(({ number, deleted }) => number === id && !deleted);
  const text = record && numberedText(record.header + record.body, id);
  return text && versionOf(text) === version ? new Version(Buffer.from(replacementNote(version) + text)) : undefined;
}

/** The text of the file in `Changes/` with this number, if there is one. */
function waitingChanges(folder: string, number: number): string[] {
  const bytes = unlessMissing(() => readFileSync(join(folder, NAMES.changes, `${number}`)));
  return bytes ? [decodeFile(bytes)] : [];
}

function replaces(change: string, record: Paragraph | undefined): boolean {
  return record !== undefined && replacedVersion(change) === versionOf(record.header + record.body);
}

export async function merge(files: Record<keyof Versions, string>, options: MergeOptions): Promise<MergeReport> {
  const { path = files.ours, keep = 'ours' } = options;
  const read = (file: string) => new Version(readFileSync(file));
  const versions = { base: read(files.base), ours: read(files.ours), theirs: read(files.theirs) };
  const subfolder = /^\d+$/.test(basename(path)) ? basename(dirname(path)) : '';
  const isPending = subfolder === NAMES.changes || subfolder === NAMES.additions;
  const folder = dirname(isPending ? dirname(path) : path);
  const startsWithNote = ({ paragraphs }: Version) => replacedVersion(paragraphs[0]?.body ?? '') !== undefined;
  const isChange = subfolder === NAMES.changes || (startsWithNote(versions.ours) && startsWithNote(versions.theirs));
  if (isChange && versions.base.paragraphs.length === 0)
    versions.base = replacedRecord(folder, versions) ?? versions.base;

  let nextNumber = numberFloor(surveyFiles(disk, folder));
  for (const { paragraphs } of Object.values(versions)) {
    for (const { number = 0 } of paragraphs) nextNumber = Math.max(nextNumber, number + 1);
  }
  const isForOurs = (number: number) =>
    waitingChanges(folder, number).some((change) => !replaces(change, versions.theirs.byNumber.get(number)));
  // It is asked for each collision, and a large import on both sides makes thousands.
  let incoming: Map<number, string[]> | undefined;
  const hasChangeWaiting = (record: Paragraph) => {
    incoming ??= incomingChanges(folder);
    const changes = [...waitingChanges(folder, record.number!), ...(incoming.get(record.number!) ?? [])];
    return changes.some((change) => replaces(change, record));
  };
  const marks = isSetUpForGit(folder);
  const schema = await schemaIfUsable(folder);
  const [bySchema, byRecords] = [schema && repeatsBy(schema), repeatsIn([versions.ours, versions.theirs])];
  const { merged, ...report } = mergeVersions(versions, {
    repeats: (path) => bySchema?.(path) ?? byRecords(path),
    // Our record stays where a change to it is waiting.
    keeper: (number) => (keep === 'ours' || isForOurs(number) ? 'ours' : 'theirs'),
    freshNumber: () => (isPending ? undefined : checkedNumber(nextNumber++)),
    sameRecords: isChange,
    marks,
    hasChangeWaiting,
    wasUsedTwice: marks ? numbersUsedTwice(folder) : undefined,
  });
  replaceFile(files.ours, compose(versions, merged), statSync(files.ours).mode & 0o777);
  return report;
}
