import { listed, QdbError } from '../../base/errors.js';
import type { Fault } from '../../records/rules.js';

/** A fault that shows only at the end of a batch. With `text`, an editor can find its line. */
export interface ValueFault extends Fault {
  readonly id?: number;
  readonly text?: string;
  /** As a `Problem`'s. */
  readonly reason?: string;
}

/** The error for a change that is refused. `subject` names the record: `Record 17`. */
export function refusal(subject: string, id: number | undefined, faults: readonly Fault[]): QdbError {
  const lines = faults.map(({ message }) => `${subject}: ${message}`);
  const problems = faults.map(({ message, attribute }) => ({ message, id, attribute: attribute?.path }));
  return new QdbError('data', listed(lines), { problems });
}
