import { createInterface } from 'node:readline';
import type { SpellingGroup } from '../../index.js';
import { tell } from '../terminal/output.js';
import { isTerminal } from '../terminal/streams.js';
import { groupLines } from './spelling-list.js';

const ANSWERS = `y keeps the first; a number keeps that one; "2 1 4" makes 1 and 4 into 2, and leaves the rest;
=TEXT spells them all so; n or Enter leaves them; q stops and saves the answers so far. Ctrl-C saves nothing.`;

/** The spelling to keep and those that it replaces, or undefined for an answer that is none of `ANSWERS`. */
function chosenBy(answer: string, values: readonly string[]): string[] | undefined {
  if (/^(no?)?$/i.test(answer)) return [];
  if (/^y(es)?$/i.test(answer)) return [...values];
  if (/^=\s*\S/.test(answer)) return [answer.slice(1).trim(), ...values];
  const picked = answer
    .split(/[\s,]+/)
    .map((number) => (/^\d+$/.test(number) ? values[Number(number) - 1] : undefined));
  if (!picked.every((value) => value !== undefined)) return undefined;
  return picked.length === 1 ? [...picked, ...values] : picked;
}

/** Asks about each group in turn. Away from a terminal the answers are the lines of standard input. */
export async function reviewSpellings(groups: readonly SpellingGroup[]): Promise<string[][]> {
  const terminal = isTerminal('stdin');
  const input = createInterface({ input: process.stdin, ...(terminal && { output: process.stderr }), prompt: '> ' });
  input.on('SIGINT', () => process.kill(process.pid, 'SIGINT'));
  const lines = input[Symbol.asyncIterator]();
  const accepted: string[][] = [];
  tell(ANSWERS);
  try {
    for (const [at, group] of groups.entries()) {
      tell(`\nGroup ${at + 1} of ${groups.length}`);
      for (const [place, line] of groupLines(group).entries()) tell(`${String(place + 1).padStart(3)})${line}`);
      const values = group.values.map(({ value }) => value);
      for (let chosen: string[] | undefined; !chosen; ) {
        if (terminal) input.prompt();
        const { done, value: answer } = await lines.next();
        if (done || /^q(uit)?$/i.test(answer.trim())) return accepted;
        chosen = chosenBy(answer.trim(), values);
        if (!chosen) tell(ANSWERS);
        else if (chosen.length > 0) accepted.push(chosen);
      }
    }
    return accepted;
  } finally {
    input.close();
  }
}
