import { groupBy } from '../../base/group-by.js';
import { type Line, valuesUnder } from '../schema-outline.js';

const keysOf = (line: Line) => valuesUnder([line]).map(({ attribute, text }) => `${attribute.index} ${text}`);

/** A record's instances of one attribute, by their values, so that another record's are not compared with them all. */
export class Rivals {
  /** The places of the instances that have each value. */
  readonly #holders = new Map<string, Set<number>>();
  /** The same, but each instance stands only under its rarest value. */
  readonly #byRarest: Map<string, number[]>;
  readonly #places: Map<Line, number>;

  constructor(readonly all: readonly Line[]) {
    this.#places = new Map(all.map((line, place) => [line, place]));
    for (const line of all) this.noteValues(line, line);
    this.#byRarest = groupBy(all.keys(), (place) => this.#rarest(keysOf(all[place]!)));
  }

  /** Notes that one of them has the values of that line, or is about to take them in. */
  noteValues(rival: Line, line: Line): void {
    const place = this.#places.get(rival)!;
    for (const key of keysOf(line)) this.#holders.set(key, (this.#holders.get(key) ?? new Set<number>()).add(place));
  }

  /** In order, all that may have every value of this line, or none that it lacks. */
  like(line: Line): readonly Line[] {
    const keys = keysOf(line);
    if (keys.length === 0) return this.all;
    const fuller = this.#holders.get(this.#rarest(keys)!) ?? [];
    const places = new Set([...fuller, ...keys.flatMap((key) => this.#byRarest.get(key) ?? [])]);
    return [...places].sort((a, b) => a - b).map((place) => this.all[place]!);
  }

  #rarest(keys: readonly string[]): string | undefined {
    const count = (key: string) => this.#holders.get(key)?.size ?? 0;
    return keys.reduce<string | undefined>((best, key) => (count(key) < count(best!) ? key : best), keys[0]);
  }
}
