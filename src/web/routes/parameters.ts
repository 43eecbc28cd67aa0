import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { fail } from '../failure.js';

/** The most times that a parameter may be repeated, or items that it may list. */
const MOST_ITEMS = 32;

const refuse = (message: string) => fail(400, 'usage', message);

/** A request's query string and the parameters in its path, each as an object of texts or lists of texts. */
export interface ParsedRequest {
  readonly query: unknown;
  readonly params: unknown;
}

/** The parameters in a request's path and query string. A route names those that it takes, and others are refused. */
export class Parameters<Name extends string> {
  readonly #given: Record<string, string | string[] | undefined>;

  constructor({ query, params }: ParsedRequest, names: readonly Name[]) {
    const unknown = Object.keys(query as object).find((name) => !names.includes(name as Name));
    if (unknown !== undefined) throw refuse(`Unknown parameter ${quoted(unknown)}.${didYouMean(unknown, names)}`);
    this.#given = { ...(query as object), ...(params as object) };
  }

  all(name: Name): string[] {
    const given = this.#given[name] ?? [];
    return this.#few(name, typeof given === 'string' ? [given] : given);
  }

  /** Given several times, or with commas. */
  list(name: Name): string[] {
    const items = this.all(name).flatMap((text) => text.split(','));
    return this.#few(name, items.filter(Boolean));
  }

  text(name: Name): string | undefined {
    const [first, second] = this.all(name);
    if (second !== undefined) throw refuse(`The parameter ${name} is given twice. Keep one.`);
    return first;
  }

  required(name: Name): string {
    const text = this.text(name);
    if (text) return text;
    throw refuse(`The parameter ${name} is required.`);
  }

  number(name: Name, most = Number.MAX_SAFE_INTEGER): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? '' : ` up to ${most}`;
    throw refuse(`The ${name} must be a whole number${range}, but is ${quoted(text)}.`);
  }

  choice<Choice extends string>(
    name: Name,
    choices: Readonly<Record<Choice, unknown>>,
    usual: NoInfer<Choice>,
  ): Choice {
    const text = this.text(name) ?? usual;
    if (Object.hasOwn(choices, text)) return text as Choice;
    throw refuse(`The ${name} must be one of ${Object.keys(choices).join(', ')}, but is ${quoted(text)}.`);
  }

  #few(name: Name, items: string[]): string[] {
    if (items.length > MOST_ITEMS) throw refuse(`The parameter ${name} is past the limit of ${MOST_ITEMS} values.`);
    return items;
  }
}
