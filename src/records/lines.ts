import { LIMITS } from '../base/limits.js';

export const LINE_FEED = 0x0a;

export function isBlank(byte: number): boolean {
  return byte === 0x20 || byte === 0x09 || byte === 0x0d;
}

/** Past any byte-order marks, which joining files with `cat` can leave on any line. */
export function skipMark(bytes: Uint8Array, from: number): number {
  let at = from;
  while (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) at += 3;
  return at;
}

/** Whether `%0` stands here as a word of its own. */
export function isHeaderAt(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== 0x25 || bytes[at + 1] !== 0x30) return false;
  const next = bytes[at + 2] ?? LINE_FEED;
  return next === LINE_FEED || isBlank(next);
}

export const NO_NUMBER = LIMITS.recordNumber + 1;

export interface Header {
  readonly number: number;
  readonly deleted: boolean;
  /** Something follows the number. That is a mistake, but not one that should cost a record its number. */
  readonly overlong: boolean;
}

/** Reads a `%0` line, or gives undefined if it is malformed. */
export function readHeader(bytes: Uint8Array, start: number, end: number): Header | undefined {
  let at = start + 2;
  while (at < end && isBlank(bytes[at]!)) at++;
  const letter = at < end ? bytes[at]! | 0x20 : 0;
  const deleted = letter === 0x69;
  if (deleted || letter === 0x76) at++;
  while (at < end && isBlank(bytes[at]!)) at++;
  const digitsStart = at;
  let number = 0;
  for (; at < end && bytes[at]! >= 0x30 && bytes[at]! <= 0x39; at++) number = number * 10 + bytes[at]! - 0x30;
  const digitsEnd = at;
  const numbered = digitsEnd > digitsStart;
  while (at < end && isBlank(bytes[at]!)) at++;
  const overlong = at < end;
  const apart = numbered && at > digitsEnd && !(bytes[at]! >= 0x30 && bytes[at]! <= 0x39);
  if ((overlong && !apart) || number > LIMITS.recordNumber) return undefined;
  return { number: numbered ? number : NO_NUMBER, deleted, overlong };
}

/**
 * The first place after `from` where a scan can begin without knowing what came before: past a blank line,
 * or at a `%0` line. Gives -1 if these bytes end before one is certain.
 */
export function nextBoundary(bytes: Uint8Array, from: number): number {
  for (let feed = bytes.indexOf(LINE_FEED, from); feed >= 0; ) {
    let at = feed + 1;
    if (at + 2 < bytes.length && isHeaderAt(bytes, at)) return at;
    while (at < bytes.length && isBlank(bytes[at]!)) at++;
    if (bytes[at] === LINE_FEED) return at + 1;
    feed = bytes.indexOf(LINE_FEED, at);
  }
  return -1;
}

/** Whether the text before `at` can be scanned apart from the text after it. */
export function isBoundary(bytes: Uint8Array, at: number): boolean {
  if (bytes[at - 1] !== LINE_FEED) return false;
  let before = at - 2;
  while (before >= 0 && isBlank(bytes[before]!)) before--;
  return bytes[before] === LINE_FEED || isHeaderAt(bytes, at);
}

export function countLines(bytes: Uint8Array, start = 0, end = bytes.length): number {
  let lines = 0;
  for (let at = start; at < end; at++) if (bytes[at] === LINE_FEED) lines++;
  return lines;
}

/** How deep an indent goes, with a tab stop every eight columns. */
export function widthOf(indent: string): number {
  let width = 0;
  for (const space of indent) width = space === '\t' ? (width | 7) + 1 : width + 1;
  return width;
}

/** Gives the line of any place in `bytes`, counting from the place that was asked for last. */
export function lineCounter(bytes: Uint8Array, firstLine: number): (place: number) => number {
  let [line, last] = [firstLine, 0];
  return (place) => {
    line += countLines(bytes, last, place) - countLines(bytes, place, last);
    last = place;
    return line;
  };
}
