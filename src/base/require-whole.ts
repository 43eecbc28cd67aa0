import { QdbError } from './errors.js';

/** Refuses an argument that is no count. Where `most` is `Infinity`, that is one too. */
export function requireWhole(name: string, number: number, most = Number.MAX_SAFE_INTEGER, least = 0): void {
  if (Math.floor(number) === number && number >= least && number <= most) return;
  const range = most >= Number.MAX_SAFE_INTEGER ? `from ${least} up` : `from ${least} to ${most}`;
  throw new QdbError('usage', `The ${name} must be a whole number ${range}, but is ${number}.`);
}
