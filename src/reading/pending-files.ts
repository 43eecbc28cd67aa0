import { LIMITS } from '../base/limits.js';
import { decodeFile } from '../records/encoding.js';
import { versionOf } from '../records/stored-record.js';
import type { Survey } from './survey.js';
import { readSurveyed } from './text-file.js';

const NOTE = /(?<=^|\n)\ufeff*# replaces version ([0-9a-f]{16}) in Stable[ \t\r]*(?:\n|$)/;

/** The first line of a file in `Changes/`. With it, a clash with an edit in `Stable` shows without any index. */
export function replacementNote(version: string): string {
  return `# replaces version ${version} in Stable\n`;
}

export function replacedVersion(fileText: string): string | undefined {
  return NOTE.exec(fileText)?.[1];
}

export function withoutReplacementNote(fileText: string): string {
  return fileText.replace(NOTE, '');
}

function nextNumberText(survey: Survey): string {
  return decodeFile(readSurveyed(survey.storage, survey.nextNumber));
}

/** The comments in `Additions/NextNumber`, among which are the `KeptNumber`s. */
export function keptNumberText(survey: Survey): string {
  return (
    nextNumberText(survey)
      .match(/^#.*\n?/gm)
      ?.join('') ?? ''
  );
}

const TEXT_LINE = /^# version ([0-9a-f]{16}) in Stable is (".*")$/gm;

/** A comment for `Additions/NextNumber` with a record's text, as the common version for a later merge. */
export function commonVersionLine(version: string, text: string): string {
  // Patterns take these two for line ends.
  const json = JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
  return `# version ${version} in Stable is ${json}\n`;
}

/** The texts of those comments, by version. One that has been spoilt is left out. */
export function commonVersions(survey: Survey): Map<string, string> {
  const texts = new Map<string, string>();
  for (const [, version, json] of nextNumberText(survey).matchAll(TEXT_LINE)) {
    try {
      const text: string = JSON.parse(json!);
      if (versionOf(text) === version) texts.set(version!, text);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  return texts;
}

/** What `Additions/NextNumber` says. If a merge left several numbers in it, the highest counts. */
export function statedNextNumber(survey: Survey): number {
  const numbers = nextNumberText(survey).match(/^[ \t]*\d+[ \t]*$/gm) ?? [];
  return numbers.reduce((highest, text) => Math.max(highest, Math.min(Number(text), LIMITS.recordNumber + 1)), 1);
}

/** The lowest number that is above every pending file's, and that `NextNumber` allows. */
export function numberFloor(survey: Survey): number {
  return survey.pending.reduce((floor, { number }) => Math.max(floor, number + 1), statedNextNumber(survey));
}
