import { type ErrorCode, QdbError } from '../base/errors.js';
import type { Failure } from './api.js';

const STATUSES: Record<ErrorCode, number> = {
  query: 400,
  usage: 400,
  'not-found': 404,
  conflict: 409,
  data: 422,
  schema: 500,
  io: 500,
};

/** A request that ends with this status and message. */
export class HttpFailure extends Error {
  constructor(
    readonly status: number,
    readonly failure: Failure,
  ) {
    super(failure.message);
  }
}

export function fail(status: number, code: Failure['code'], message: string): HttpFailure {
  return new HttpFailure(status, { code, message });
}

/** An error that nobody foresaw goes to `log`, and the asker learns nothing of it. */
export function asHttpFailure(error: unknown, log: (message: string) => void): HttpFailure {
  if (error instanceof HttpFailure) return error;
  if (error instanceof QdbError) {
    const { code, message, span, problems } = error;
    return new HttpFailure(STATUSES[code], { code, message, span, problems });
  }
  log(
    `Unexpected failure: ${error instanceof Error ? (globalThis.process?.env.QDB_DEBUG && error.stack) || error.message : error}`,
  );
  return fail(500, 'internal', 'The server failed unexpectedly. The terminal that it runs in has the reason.');
}
