import { PLAIN_DECIMAL } from '../../../grammar/decimal.js';
import { isColonVerb, type NodeOfKind, type PictureArgument } from '../../../grammar/query-tree.js';
import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import type { QueryContext } from '../context.js';

/** `like()` or `shows:`, for messages. */
export const nameOfTerm = ({ verb }: NodeOfKind<'picture'>): string => (isColonVerb(verb) ? `${verb}:` : `${verb}()`);

/** The arguments of one picture term. Each part of the compiler takes those that it understands. */
export class Arguments {
  #left: PictureArgument[];

  constructor(
    readonly node: NodeOfKind<'picture'>,
    readonly context: QueryContext,
  ) {
    this.#left = [...node.arguments];
  }

  take(wanted: (argument: PictureArgument) => boolean): PictureArgument[] {
    const taken = this.#left.filter(wanted);
    this.#left = this.#left.filter((argument) => !taken.includes(argument));
    return taken;
  }

  /** The first argument, which says what is looked for. */
  subject(expected: string): PictureArgument {
    const [first] = this.node.arguments;
    if (!first || first.name !== undefined) return this.context.fail(first ?? this.node, `Expected ${expected} first.`);
    this.take((argument) => argument === first);
    return first;
  }

  option(name: string): PictureArgument | undefined {
    const [first, second] = this.take((argument) => argument.name?.toLowerCase() === name);
    if (second) this.context.fail(second, `${name}= is given twice. Keep one.`);
    return first;
  }

  /** `top=` and `within=`. */
  bounds(): { top?: number; within?: number } {
    const top = this.option('top');
    const within = this.option('within');
    if (top && !(/^\d+$/.test(top.value) && Number(top.value) > 0 && top.percent === undefined)) {
      this.context.fail(top, 'top= takes a whole number from 1 up, such as top=50.');
    }
    if (within && (within.value.endsWith('%') || amountOf(within) === undefined)) {
      this.context.fail(
        within,
        'within= takes a distance from 0 up, such as within=0.3. Unrelated pictures are about 1 apart.',
      );
    }
    return { ...(top && { top: Number(top.value) }), ...(within && { within: amountOf(within)! }) };
  }

  refuseTheRest(usage: string): void {
    const [extra] = this.#left;
    if (!extra) return;
    const what = extra.name === undefined ? quoted(extra.value) : `${extra.name}=`;
    const hint = didYouMean(extra.name ?? '', ['top', 'within']);
    this.context.fail(extra, `${nameOfTerm(this.node)} does not take ${what}.${hint} Write it as ${usage}.`);
  }

  /** Gives the errors of some work a place in the query. */
  async at<T>(span: PictureArgument | NodeOfKind<'picture'>, work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof QdbError && !error.span) this.context.fail(span, error.message);
      throw error;
    }
  }
}

/** An exponent has one digit, so that no amount overflows. */
const AMOUNT = new RegExp(String.raw`^(${PLAIN_DECIMAL}(?:e-?\d)?)(%)?$`, 'i');

/** A number from 0 up, such as `.7` or `70%`. */
function amountOf({ value, percent }: PictureArgument): number | undefined {
  const [, digits, hundredths] = AMOUNT.exec(value.length < 40 ? value : '') ?? [];
  return digits === undefined || percent !== undefined ? undefined : Number(digits) / (hundredths ? 100 : 1);
}

/** The value of `name=0.7` or `name=70%`, or the share of `name 70%`. A name alone weighs 1. */
export function weightOf(argument: PictureArgument, name: string, { fail }: QueryContext): number {
  const weight = argument.name === undefined ? (argument.percent ?? 100) / 100 : amountOf(argument);
  if (weight !== undefined && weight <= 1e6) return weight;
  return fail(argument, `A weight is a number from 0 to a million, such as ${name}=0.7.`);
}
