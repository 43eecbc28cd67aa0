import type { Answer } from '../../query/answer.js';
import type { QueryInputs } from '../../query/context.js';
import { enteredTwice } from '../../query/spellings/entered-twice.js';
import { spellingGroups } from '../../query/spellings/spellings.js';
import type { Session } from '../session.js';

export interface AmongOptions extends QueryInputs {
  /** Only among the records that this finds. */
  readonly query?: string;
}

function among<Result>(session: Session, { query = '', ...inputs }: AmongOptions, use: (answer: Answer) => Result) {
  return session.ask(query, { ...inputs, limit: Number.POSITIVE_INFINITY }, use);
}

export function spellings(session: Session, attribute: string, options: AmongOptions) {
  return among(session, options, ({ source, matches }) => spellingGroups(source.snapshot, matches.set, attribute));
}

export function duplicateRecords(session: Session, by: readonly string[], options: AmongOptions) {
  return among(session, options, ({ source, matches }) => enteredTwice(source.snapshot, matches.set, by));
}
