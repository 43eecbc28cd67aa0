import { onOneLine } from '../../base/control-characters.js';
import type { PlanStep } from '../../index.js';
import { printLine } from '../terminal/output.js';
import type { Format } from './options.js';

/** Prints a query's plan as a tree, each step after the size of its key list. */
export function printPlan(plan: PlanStep, format: Format | undefined): void {
  if (format === 'json' || format === 'jsonl') {
    printLine(JSON.stringify(plan));
    return;
  }
  const lines = linesOf(plan, '', '');
  const width = lines.reduce((most, { count }) => Math.max(most, count.length), 0);
  for (const { count, label } of lines) printLine(`${count.padStart(width)}  ${label}`);
}

function linesOf({ label, count, steps }: PlanStep, branch: string, trunk: string): { count: string; label: string }[] {
  const inner = steps.flatMap((step, at) =>
    at + 1 < steps.length ? linesOf(step, `${trunk}├ `, `${trunk}│ `) : linesOf(step, `${trunk}└ `, `${trunk}  `),
  );
  return [{ count: String(count), label: branch + onOneLine(label) }, ...inner];
}
