import { QdbError } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import type { MatchedKeys } from '../query/answer.js';
import { boxNumbers } from '../records/hit-columns.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import { isoDay } from '../schema/calendar.js';
import { dateIn } from '../schema/values.js';
import type { Database } from '../sqlite/database.js';
import type { SqlValue } from '../sqlite/engine.js';

/** After this many passes a statement's queries are taken to differ every time, as with random(). */
const MOST_PASSES = 24;
/** A pass stops at the first query that is new. Past this many, it goes on to its end and collects them all. */
const QUICK_PASSES = 4;
/** Past this many, a statement's queries come from its rows, and finding nothing is no sign of a misspelling. */
const MOST_TYPED_QUERIES = 4;

/** It has `matches` only if a statement has asked which picture matched. */
type Answered = Partial<MatchedKeys> & { readonly wantsMatches: boolean };

/**
 * `matches()`, `distance()` and `matched_…()`. SQLite cannot wait for a query, so a statement that meets a new one is run again
 * once it has been answered. Each query is answered once a statement.
 */
export class QueryFunctions {
  readonly #answers = new Map<Relation, Map<string, Answered>>();
  #unanswered: [Relation, string][] = [];
  #passes = 0;
  /** Of the latest statement's queries. */
  readonly warnings = new Set<string>();

  constructor(
    database: Database,
    private readonly relations: readonly Relation[],
  ) {
    database.define(
      'matches',
      3,
      (name, id, query) => this.#answer(name!, query!)?.keys?.has(Number(id ?? Number.NaN)) ?? null,
    );
    database.define('distance', 3, (name, id, query) => {
      const keys = this.#answer(name!, query!)?.keys;
      const number = Number(id ?? Number.NaN);
      const distance = keys?.has(number) ? (keys.distance(number) ?? 0) : null;
      // Distances have seven digits; the rest would be noise.
      return distance && Number(distance.toPrecision(7));
    });
    for (const part of ['picture', 'page', 'region', 'box'] as const) {
      database.define(`matched_${part}`, 3, (name, id, query) => {
        const value = this.#answer(name!, query!, true)?.matches?.get(Number(id ?? Number.NaN))?.[part];
        return typeof value === 'object' ? boxNumbers(value).join() : (value ?? null);
      });
    }
    for (const [name, end] of [
      ['first_day', 'low'],
      ['last_day', 'high'],
    ] as const) {
      database.define(name, 1, (text) => {
        const interval = text === null ? undefined : dateIn(relations[0]!.schema, String(text));
        return interval && Number.isFinite(interval[end]) ? isoDay(interval[end]) : null;
      });
    }
  }

  /** Runs a statement, by `pass`, until it has met no query without an answer. `undo` takes back a pass that has. */
  async run<Result>(pass: () => Result, undo: () => void): Promise<Result> {
    this.#answers.clear();
    this.warnings.clear();
    const onWarning = (message: string) => void this.warnings.add(message);
    let asked = 0;
    for (this.#passes = 1; this.#passes <= MOST_PASSES; this.#passes++) {
      this.#unanswered = [];
      try {
        const result = pass();
        if (this.#unanswered.length === 0) return result;
      } catch (error) {
        if (this.#unanswered.length === 0) throw error;
      }
      undo();
      for (const [relation, query] of this.#unanswered) {
        const options = { limit: Infinity, onWarning, suggest: ++asked <= MOST_TYPED_QUERIES };
        const answered = this.#answers.get(relation)!.get(query)!;
        if (answered.wantsMatches) Object.assign(answered, await relation[INTERNAL].matchedKeys(query, options));
        else Object.assign(answered, { keys: await relation.keys(query, options) });
      }
    }
    throw new QdbError(
      'query',
      'The query of matches() or distance() is different on every run. Give it a fixed text.',
    );
  }

  #answer(name: SqlValue, query: SqlValue, wantsMatches = false): Answered | undefined {
    const relation = this.relations.find((one) => one.name === name) ?? this.#named(String(name));
    if (query === null) return undefined;
    const text = String(query);
    if (!this.#answers.has(relation)) this.#answers.set(relation, new Map());
    const answers = this.#answers.get(relation)!;
    const known = answers.get(text);
    if (!known || (wantsMatches && !known.wantsMatches)) {
      answers.set(text, { wantsMatches });
      this.#unanswered.push([relation, text]);
      if (this.#passes <= QUICK_PASSES) throw new Error('The query has no answer yet');
    }
    return answers.get(text);
  }

  #named(name: string): Relation {
    const found = this.relations.find((one) => one.name.toLowerCase() === name.toLowerCase());
    if (found) return found;
    const names = this.relations.map((one) => one.name);
    throw new Error(
      `There is no relation ${quoted(name)} here.${didYouMean(name, names) || ` There is ${names.join(', ')}.`}`,
    );
  }
}
