import { hexFingerprint } from '../base/hashing.js';

/**
 * The number of a record of `Stable` that does not state it. It is kept as a comment in `Additions/NextNumber`, so that
 * a small write need not touch `Stable`. docs/format.md gives the line.
 */
export interface KeptNumber {
  readonly number: number;
  readonly version: string;
  /** The `lineMarks` of the record, by which it is still known after an edit. */
  readonly marks: readonly string[];
}

const LINE = /^# record (\d{1,10}) is version ([0-9a-f]{16}) in Stable(?:, with lines((?: [0-9a-f]{6})+))?[ \t]*$/gm;
const MOST_MARKS = 24;

/** A short hash of each of the first lines under a record's `%0` line. A group's own line tells nothing. */
export function lineMarks(text: string): string[] {
  const lines = text.split('\n').slice(1);
  const telling = new Set(lines.map((line) => line.trim()).filter((line) => line && !line.endsWith(':')));
  return [...telling].slice(0, MOST_MARKS).map((line) => hexFingerprint(line).slice(0, 6));
}

export function formatKeptNumber({ number, version, marks }: KeptNumber): string {
  return `# record ${number} is version ${version} in Stable${marks.length > 0 ? `, with lines ${marks.join(' ')}` : ''}\n`;
}

export function parseKeptNumbers(text: string): KeptNumber[] {
  return Array.from(text.matchAll(LINE), ([, number, version, marks]) => ({
    number: Number(number),
    version: version!,
    marks: marks?.trim().split(' ') ?? [],
  }));
}
