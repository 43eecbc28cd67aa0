import { QdbError } from '../../base/errors.js';
import type { Fault } from '../../records/rules.js';

const MOST_SHOWN = 20;

/** The error for a change that is refused. `subject` names the record: `Record 17`. */
export function refusal(subject: string, id: number | undefined, faults: readonly Fault[]): QdbError {
  const lines = faults.slice(0, MOST_SHOWN).map(({ message }) => `${subject}: ${message}`);
  if (faults.length > MOST_SHOWN) lines.push(`… and ${faults.length - MOST_SHOWN} more`);
  const problems = faults.map(({ message, attribute }) => ({ message, id, attribute: attribute?.path }));
  return new QdbError('data', lines.join('\n'), { problems });
}
