import { align } from './align.js';

const CONTEXT = 2;

/** The lines that differ, marked `-` and `+`, among a few that do not. The `%0` lines are left out. */
export function difference(before: string, after: string): string[] {
  const linesOf = (text: string) => text.split('\n').slice(1, -1);
  const lines: string[] = [];
  let added: string[] = [];
  for (const [old, fresh] of align(linesOf(before), linesOf(after), (a, b) => a === b)) {
    if (old === fresh) {
      for (const line of added) lines.push(line);
      lines.push(` ${old}`);
      added = [];
      continue;
    }
    if (old !== undefined) lines.push(`-${old}`);
    if (fresh !== undefined) added.push(`+${fresh}`);
  }
  for (const line of added) lines.push(line);
  // The first line stays, since it mostly says which record this is.
  const isShown = (at: number) =>
    at === 0 || lines.slice(Math.max(0, at - CONTEXT), at + CONTEXT + 1).some((line) => line[0] !== ' ');
  return lines.flatMap((line, at) => (isShown(at) ? line : isShown(at - 1) ? ' …' : []));
}
