import { QdbError } from '../../base/errors.js';
import type { Fault } from '../../records/rules.js';

const MOST_SHOWN = 20;

/** The first lines of a long list, and how many more there are. */
export function listed(lines: readonly string[]): string {
  const more = lines.length > MOST_SHOWN ? [`… and ${lines.length - MOST_SHOWN} more`] : [];
  return [...lines.slice(0, MOST_SHOWN), ...more].join('\n');
}

/** The error for a change that is refused. `subject` names the record: `Record 17`. */
export function refusal(subject: string, id: number | undefined, faults: readonly Fault[]): QdbError {
  const lines = faults.map(({ message }) => `${subject}: ${message}`);
  const problems = faults.map(({ message, attribute }) => ({ message, id, attribute: attribute?.path }));
  return new QdbError('data', listed(lines), { problems });
}
