import { counted, quoted } from '../../base/text.js';
import { valuesAt } from '../../records/values.js';
import type { Relation } from '../../relation/relation.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { typeProblem } from '../../schema/values.js';
import { shellWord } from '../../system/shell-word.js';
import { badRecord, type Place, placeOf, type SourceRecord } from '../incoming.js';
import { isPlaceholder, nearlyAllFit } from '../inference/misfits.js';
import { copyOf } from '../inference/tally.js';
import type { Respelling } from './spelling.js';

const MOST_LISTED = 5;
const MOST_REMEMBERED = 16_384;
const NOUNS = { date: 'a date', integer: 'a whole number', real: 'a number' } as Record<string, string>;

/** The values that an import brings to an attribute of numbers or dates, and that are not of its type. */
export class KeptMisfits {
  #fitting = 0;
  #count = 0;
  #placeholders = 0;
  #placeholder: string | undefined;
  /** The first few that differ, and where each was first met. */
  readonly #listed = new Map<string, Place>();
  /** The first that is no placeholder. */
  #first: { text: string; place: Place } | undefined;
  readonly #knownDates = new Set<string>();

  constructor(
    private readonly schema: Schema,
    private readonly attribute: Attribute,
  ) {}

  /** The same respelling, with what it gives counted here. */
  watching(respell: Respelling | undefined): Respelling {
    let last: { record: SourceRecord; text: string } | undefined;
    return (typed, record) => {
      const text = respell ? respell(typed, record) : typed;
      // A key is converted twice.
      if (text !== '' && (record !== last?.record || text !== last.text)) this.#add(text, record);
      last = { record, text };
      return text;
    };
  }

  #add(text: string, { origin, line }: SourceRecord): void {
    if (this.#fits(text)) {
      this.#fitting++;
      return;
    }
    this.#count++;
    if (this.#listed.size < MOST_LISTED && !this.#listed.has(text)) this.#listed.set(text, { origin, line });
    if (isPlaceholder(text)) {
      this.#placeholders++;
      this.#placeholder ??= text;
    } else this.#first ??= { text, place: { origin, line } };
  }

  #fits(text: string): boolean {
    if (this.#knownDates.has(text)) return true;
    if (typeProblem(this.schema, this.attribute, text)) return false;
    if (this.attribute.type === 'date' && this.#knownDates.size < MOST_REMEMBERED) this.#knownDates.add(copyOf(text));
    return true;
  }

  /**
   * A relation that exists takes a few of them, or any number if the attribute has such values among more that fit. Otherwise
   * they are more likely a wrong column or a slip in an edit, and the import is refused.
   */
  async refuseIfMany(relation: Relation): Promise<void> {
    const { schema, attribute } = this;
    if (!this.#first || nearlyAllFit(this.#fitting, this.#count - this.#placeholders, true)) return;
    if (await this.#isUsualIn(relation)) return;
    const problem = typeProblem(schema, attribute, this.#first.text) ?? '';
    const share = `${this.#count} of ${counted(this.#count + this.#fitting, 'new value')} for it`;
    const wayOut = `Mend them, or name a text that means no value with --missing. Nothing was imported.`;
    throw badRecord(this.#first.place, `${problem}. ${share} did not fit. ${wayOut}`);
  }

  async #isUsualIn(relation: Relation): Promise<boolean> {
    let [lead, hasSome] = [0, false];
    for await (const { values } of relation.stream()) {
      for (const text of valuesAt(values, this.attribute)) {
        const fits = this.#fits(text);
        hasSome ||= !fits;
        lead += fits ? 1 : isPlaceholder(text) ? 0 : -1;
      }
    }
    return hasSome && lead > 0;
  }

  note(isInferred: boolean): string | undefined {
    if (this.#count === 0) return undefined;
    const { path, type } = this.attribute;
    const listed = [...this.#listed].map(([text, place]) => `${quoted(text)} (${placeOf(place)})`);
    if (this.#count > listed.length) listed.push('…');
    return [
      `In ${path}, ${counted(this.#count, 'value is', 'values are')} not ${NOUNS[type]}: ${listed.join(', ')}.`,
      'Such values are kept as typed and found by their words, but not by a range; "qdb check" lists them.',
      this.#placeholder &&
        `If ${quoted(this.#placeholder)} means no value, use --missing=${shellWord(this.#placeholder)}.`,
      isInferred && this.#first && `For text, use --type ${path}=string.`,
    ]
      .filter(Boolean)
      .join(' ');
  }
}
