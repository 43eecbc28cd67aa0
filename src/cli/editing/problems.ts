import { describeProblem, listed, type Problem } from '../../base/errors.js';

/** Problems in entered text, as `file:line: message`. */
export function problemsIn(file: string, problems: readonly Problem[]): string {
  return listed(problems.map((problem) => describeProblem({ ...problem, file })));
}
