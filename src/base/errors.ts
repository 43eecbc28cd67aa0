/**
 * What kind of thing went wrong:
 * `query` and `usage` are faults in what was asked; `schema` and `data` in what is stored or entered;
 * `not-found`, a relation, record or file that is not there; `conflict`, a change that met another change;
 * `io`, a refusal by the operating system.
 */
export type ErrorCode = 'query' | 'usage' | 'schema' | 'data' | 'not-found' | 'conflict' | 'io';

/** One mistake in stored or entered text. */
export interface Problem {
  readonly message: string;
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** The number of the record that it is in. */
  readonly id?: number;
  /** The attribute's full name, such as `Contributor.Born`. */
  readonly attribute?: string;
  /** Where `message` ends in a command for the shell: what it says without that. */
  readonly reason?: string;
}

/** A stretch of a query or a Schema, in UTF-16 units from its start. */
export interface TextSpan {
  readonly start: number;
  readonly end: number;
}

/** An error whose message is meant for the user: it names the place and the way out. */
export class QdbError extends Error {
  override readonly name = 'QdbError';
  readonly code: ErrorCode;
  /** Where in the query or Schema, when the error has a place there. */
  readonly span: TextSpan | undefined;
  /** Each reason, when a change was refused. */
  readonly problems: readonly Problem[];

  constructor(
    code: ErrorCode,
    message: string,
    details: { span?: TextSpan; problems?: readonly Problem[]; cause?: unknown } = {},
  ) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.span = details.span;
    this.problems = details.problems ?? [];
  }
}

/** `file:line: message`, the form that editors jump to. */
export function describeProblem({ file, line, message }: Problem): string {
  if (file === undefined) return line === undefined ? message : `line ${line}: ${message}`;
  return `${file}${line === undefined ? '' : `:${line}`}: ${message}`;
}

const MOST_SHOWN = 20;

/** The first lines of a long list, and how many more there are. */
export function listed(lines: readonly string[]): string {
  const more = lines.length > MOST_SHOWN ? [`… and ${lines.length - MOST_SHOWN} more`] : [];
  return [...lines.slice(0, MOST_SHOWN), ...more].join('\n');
}

/** What anything that was thrown has to say. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The operating system's code for an error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error ? (error as NodeJS.ErrnoException).code : undefined;
}

/** Runs a file operation, and gives undefined when the file is not there. */
export function unlessMissing<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    const code = systemCode(error);
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** Runs a file operation, and gives undefined when the operating system refuses it for any reason. */
export function unlessRefused<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (systemCode(error)) return undefined;
    throw error;
  }
}
