import Big from 'big.js';
import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { Absent, Amount, decimalOf, isAbsent, listOf, Mistyped, MOST_DIGITS, textOf } from './values.js';

type Warn = (message: string) => void;
const ZERO = new Big(0);

export function amountOf(value: unknown, warn: Warn): Amount | Mistyped {
  if (value instanceof Amount) return value;
  const exact = decimalOf(value);
  if (exact) return new Amount(exact, undefined);
  const problem = value instanceof Mistyped ? value.problem : `${quoted(textOf(value))} is not a number`;
  warn(`${problem}. It is left out of totals, and what is computed from it shows as "?".`);
  return new Mistyped('?', problem);
}

const hasDecimals = (format: string | undefined) => /%[^%a-z]*l?f/i.test(format ?? '');

/** A plain number where that loses nothing, so that it can count a loop or index a list. */
function result(exact: Big, format: string | undefined, leftOut: number): Amount | number {
  if (exact.c.length > MOST_DIGITS || Math.abs(exact.e) > MOST_DIGITS) {
    throw new QdbError('data', `This number is past the limit of ${MOST_DIGITS} digits. Round it on the way.`);
  }
  const isWhole = exact.round().eq(exact);
  const kept = isWhole || hasDecimals(format) ? format : undefined;
  const plain = !kept && leftOut === 0 && String(exact.toNumber()) === exact.toFixed();
  return plain ? exact.toNumber() : new Amount(exact, kept, leftOut);
}

interface Operation {
  readonly apply: (a: Big, b: Big) => Big;
  /** The format of the result, which stands for its unit. */
  readonly format?: (a: string | undefined, b: string | undefined) => string | undefined;
  readonly divides?: true;
}

export const OPERATIONS: Record<string, Operation> = {
  plus: { apply: (a, b) => a.plus(b) },
  minus: { apply: (a, b) => a.minus(b) },
  // A price times a count is a price; a width times a height is neither.
  times: {
    apply: (a, b) => a.times(b),
    format: (a, b) => (hasDecimals(a) === hasDecimals(b) ? undefined : hasDecimals(a) ? a : b),
  },
  divided_by: { apply: (a, b) => a.div(b), format: (a, b) => (hasDecimals(b) ? undefined : a), divides: true },
  modulo: { apply: (a, b) => a.mod(b).plus(b).mod(b), divides: true },
  at_least: { apply: (a, b) => (a.lt(b) ? b : a) },
  at_most: { apply: (a, b) => (a.gt(b) ? b : a) },
};

/** The several values of an attribute that repeats are taken one by one. */
export function calculate(operation: Operation, left: unknown, right: unknown, warn: Warn): unknown {
  if (Array.isArray(left) || Array.isArray(right)) {
    const [lefts, rights] = [listOf(left), listOf(right)];
    if (lefts.length > 1 && rights.length > 1) {
      throw new QdbError('data', 'There are several values on both sides. Add them up with "sum", or use --per.');
    }
    if (rights.length > 1) return rights.map((one) => calculate(operation, lefts[0], one, warn));
    if (lefts.length > 1) return lefts.map((one) => calculate(operation, one, rights[0], warn));
    return calculate(operation, lefts[0], rights[0], warn);
  }
  if (isAbsent(left) || isAbsent(right)) {
    return operation === OPERATIONS.plus ? (isAbsent(left) ? right : left) : new Absent();
  }
  const [a, b] = [amountOf(left, warn), amountOf(right, warn)];
  if (a instanceof Mistyped) return a;
  if (b instanceof Mistyped) return b;
  if (operation.divides && b.exact.eq(ZERO)) return amountOf(new Mistyped('?', `${a} is divided by 0`), warn);
  const format = operation.format ? operation.format(a.format, b.format) : (a.format ?? b.format);
  return result(operation.apply(a.exact, b.exact), format, a.leftOut + b.leftOut);
}

/** Rounds a number, or otherwise changes it by itself. */
export function adjust(value: unknown, change: (exact: Big) => Big, warn: Warn): unknown {
  if (Array.isArray(value)) return value.map((one) => adjust(one, change, warn));
  if (isAbsent(value)) return value;
  const amount = amountOf(value, warn);
  return amount instanceof Mistyped ? amount : result(change(amount.exact), amount.format, amount.leftOut);
}

export const TOTALS: Record<string, (numbers: Big[]) => Big> = {
  sum: (numbers) => numbers.reduce((sum, number) => sum.plus(number), ZERO),
  average: (numbers) => TOTALS.sum!(numbers).div(numbers.length),
  min: (numbers) => numbers.reduce((least, number) => (number.lt(least) ? number : least)),
  max: (numbers) => numbers.reduce((most, number) => (number.gt(most) ? number : most)),
};

/** The result says how many values were not numbers, wherever it is printed. */
export function total(kind: string, values: readonly unknown[], warn: Warn, format?: string): unknown {
  const amounts = values.map((value) => amountOf(value, warn)).filter((amount) => amount instanceof Amount);
  if (amounts.length === 0 && values.length > 0) return new Mistyped('?', 'A total has no number to go by');
  if (amounts.length === 0 && kind !== 'sum') return new Absent();
  const leftOut = amounts.reduce((count, amount) => count + amount.leftOut, values.length - amounts.length);
  const exact = TOTALS[kind]!(amounts.map((amount) => amount.exact));
  return result(exact, format ?? amounts.find((amount) => amount.format)?.format, leftOut);
}
