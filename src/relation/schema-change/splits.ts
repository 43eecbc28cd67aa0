import type { Problem } from '../../base/errors.js';
import { counted, quoted } from '../../base/text.js';
import { type Split, Splitter, type SplitValue } from '../../records/migration/split-values.js';
import { faultsIn } from '../../records/rules.js';
import type { Schema } from '../../schema/schema.js';
import { Tally } from './schema-review.js';

type Finding = SplitValue['outcome'] | 'misfit' | 'garbled';

/** One split, with the counts of what it did. */
class CountedSplit {
  readonly #tallies = new Map<Finding, Tally>();
  #serial = 0;
  #parts = 0;

  constructor(readonly splitter: Splitter) {}

  apply(id: number | undefined, before: string): string {
    const { after } = this.splitter;
    const { text, values, isSound } = this.splitter.split(before);
    this.#serial++;
    const count = (finding: Finding, shown: string) => {
      if (!this.#tallies.has(finding)) this.#tallies.set(finding, new Tally());
      this.#tallies.get(finding)!.add(this.#serial, id, shown);
    };
    if (!isSound) count('garbled', '');
    for (const { outcome, text: value, parts } of values) {
      count(outcome, quoted(value));
      if (outcome === 'crowded') count('parted', '');
      if (outcome !== 'whole') this.#parts += parts.length;
      for (const part of parts.filter(
        (one) => one.text !== value || one.attribute.path !== this.splitter.source.path,
      )) {
        if (faultsIn(after, [part.attribute], [{ ...part, fields: [] }]).length > 0) count('misfit', quoted(part.text));
      }
    }
    return text;
  }

  steps(): string[] {
    const { source, separator, targets } = this.splitter;
    const into = targets?.map(({ path }) => path).join(', ') ?? 'repeats';
    const parted = this.#tallies.get('parted');
    const none = this.#tallies.has('blocked') ? 'no value can be parted' : 'no value has it';
    const amount = parted ? `${parted.amount('value')}, to ${counted(this.#parts, 'part')}` : none;
    const line = (finding: Finding, word: (tally: Tally) => string) => {
      const tally = this.#tallies.get(finding);
      return tally ? [`${word(tally)} (${tally.places})`] : [];
    };
    return [
      `split ${source.path} at ${quoted(separator)} into ${into}: ${amount}`,
      ...(targets ? line('whole', (tally) => `put whole into ${targets[0]!.path}: ${tally.amount('value')}`) : []),
      ...line('crowded', (tally) => `leave further parts in ${targets!.at(-1)!.path}: ${tally.amount('value')}`),
      ...line('misfit', (tally) => `keep parts of ${source.path} with ${tally.amount('new mistake')}`),
    ];
  }

  obstacles(): Problem[] {
    const { path } = this.splitter.source;
    const problem = (finding: Finding, word: (places: string) => string) => {
      const tally = this.#tallies.get(finding);
      return tally ? [{ attribute: path, id: tally.first[0]!.id, message: word(tally.places) }] : [];
    };
    return [
      ...problem(
        'blocked',
        (places) =>
          `A part of ${path} would go where there is a value already (${places}). Remove that, or give a new name.`,
      ),
      ...problem(
        'garbled',
        (places) =>
          `Lines would be misread after the split (${places}). Even out their indents, and mend what "qdb check" finds there.`,
      ),
    ];
  }
}

/** The splits of a change of Schema. They are made first, one after another, and the rest of the change starts from them. */
export class Splits {
  readonly #all: CountedSplit[] = [];
  /** The Schema that the records suit once they are split. */
  readonly schema: Schema;

  constructor(before: Schema, splits: Readonly<Record<string, Split>> = {}) {
    this.schema = before;
    for (const [name, split] of Object.entries(splits)) {
      const splitter: Splitter = new Splitter(this.schema, name, split);
      this.#all.push(new CountedSplit(splitter));
      this.schema = splitter.after;
    }
  }

  get isEmpty(): boolean {
    return this.#all.length === 0;
  }

  apply(id: number | undefined, text: string): string {
    return this.#all.reduce((lines, split) => split.apply(id, lines), text);
  }

  steps(): string[] {
    return this.#all.flatMap((split) => split.steps());
  }

  obstacles(): Problem[] {
    return this.#all.flatMap((split) => split.obstacles());
  }
}
