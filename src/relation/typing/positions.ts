/** A place in a text as editors give it: both from 0, and `character` in UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly character: number;
}

export interface Range {
  readonly start: Position;
  readonly end: Position;
}

/** A place past the end of its line is that end, before any carriage return. */
export function offsetAt(text: string, { line, character }: Position): number {
  let start = 0;
  for (let passed = 0; passed < line; passed++) {
    start = text.indexOf('\n', start) + 1;
    if (start === 0) return text.length;
  }
  const feed = text.indexOf('\n', start);
  if (feed < 0) return Math.min(start + character, text.length);
  if (start + character <= feed) return start + character;
  return text[feed - 1] === '\r' ? feed - 1 : feed;
}

export function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split('\n');
  return { line: lines.length - 1, character: lines.at(-1)!.length };
}

export function withEdit(text: string, { start, end }: Range, inserted: string): string {
  return text.slice(0, offsetAt(text, start)) + inserted + text.slice(offsetAt(text, end));
}

export function rangeOnLine(line: number, start: number, end: number): Range {
  return { start: { line, character: start }, end: { line, character: end } };
}
