import { QdbError } from '../../base/errors.js';

/** No text or list is longer than a value may be, with room to spare. */
const LONGEST = 20_000_000;

const refusal = (limit: string) =>
  new QdbError('data', `The template is past its limit of ${limit}. Look for a loop that does not end.`);

/**
 * What a template may spend: a base, and more for each record, so that a long report passes and a runaway one does not.
 * It stands in for Liquid's own limits, which are fixed at the start and would count the time that pictures take.
 */
export class Budget {
  #steps = 3_000_000;
  #units = 50_000_000;
  #deadline = performance.now() + 30_000;

  allow(records: number, characters: number): void {
    this.#steps += 3000 * records;
    this.#units += 20_000 * records + 20 * characters;
    this.#deadline += 20 * records;
  }

  /** For a picture, once. */
  allowPicture(milliseconds: number, characters: number): void {
    this.#deadline += milliseconds;
    this.#units += 4 * characters;
  }

  /** Liquid calls it at each piece of a template, and at each turn of a loop. */
  check(): void {
    if (--this.#steps < 0) throw refusal('steps');
    if (this.#steps % 64 === 0 && performance.now() > this.#deadline) throw refusal('time');
  }

  /** Liquid calls it before it makes a text or a list of this length. */
  use(length: number): void {
    if (length > 0) this.#units -= length;
    if (length > LONGEST || this.#units < 0) throw refusal('memory');
  }

  /** Stops the clock, as while the reader of its files is awaited. Gives the function that starts it again. */
  pause(): () => void {
    const since = performance.now();
    return () => {
      this.#deadline += performance.now() - since;
    };
  }
}
