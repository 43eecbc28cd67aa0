import { messageOf, QdbError } from '../../base/errors.js';

/** Bodies are parsed here and not by the server, which a large one would hold up. */
export function readBody(body: Uint8Array, example: string): Record<string, unknown> {
  const exact = (_: string, value: unknown) => {
    if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    throw new Error('a number this large loses digits, so give it as a string');
  };
  try {
    const parsed: unknown = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body), exact);
    if (typeof parsed === 'object' && parsed !== null && !Array.isArray(parsed)) return { ...parsed };
    throw new Error('it is not an object');
  } catch (error) {
    throw new QdbError('usage', `The body must be JSON such as ${example} (${messageOf(error)}).`);
  }
}
