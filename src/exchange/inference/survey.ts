import { counted } from '../../base/text.js';
import type { DateOrder } from '../../schema/dates.js';
import { badRecord, type Column, type ImportContext, type Slots, type SourceRecord } from '../incoming.js';
import type { ColumnFlags } from './column-flags.js';
import { meaningOf } from './names.js';
import type { DecimalMark } from './numbers.js';
import { Profile } from './profile.js';

const MOST_COLUMNS = 16_384;

export type CellSplitter = (cell: string) => string[];

/** Gives the values in a cell, with '' for a missing one. Undefined where a cell is just its value. */
export function cellSplitter(
  separator: string | RegExp | undefined,
  missing: readonly string[] = [],
): CellSplitter | undefined {
  if (separator === undefined && missing.length === 0) return undefined;
  return (cell) =>
    (separator === undefined || missing.includes(cell) ? [cell] : cell.split(separator))
      .map((part) => part.trim())
      .map((part) => (missing.includes(part) ? '' : part));
}

interface Surveyed {
  readonly profile: Profile;
  readonly split: CellSplitter | undefined;
}

/** The first pass over the sources: what each column holds. */
export class ColumnSurvey {
  recordCount = 0;
  /** For a column that is a group in some records and text in others, the column that takes the text. */
  readonly bareValues = new Map<Column, Column>();
  readonly #byGroup = new Map<Column, Surveyed[]>();
  #continental = false;
  /** What `finish` finds that the columns show together. */
  #shown: { mark?: DecimalMark | undefined; order?: DateOrder | undefined; thousandPoints?: boolean } = {};

  constructor(
    readonly context: ImportContext,
    readonly flags: ColumnFlags,
  ) {}

  add(records: readonly SourceRecord[]): void {
    for (const record of records) this.#addSlots(record.slots, this.context.root, record);
    this.recordCount += records.length;
    this.#continental ||= records[0]?.origin.continental ?? false;
  }

  #addSlots(slots: Slots, group: Column, record: SourceRecord): void {
    if (group.children.length > MOST_COLUMNS) {
      throw badRecord(record, `The limit is ${counted(MOST_COLUMNS, 'column')}. Are values used as keys?`);
    }
    const surveyed = this.#childrenOf(group);
    for (let position = 0; position < slots.length; position++) {
      const held = slots[position];
      if (!held) continue;
      const { profile, split } = surveyed[position]!;
      if (typeof held === 'string' && !split) {
        profile.add(held, record);
        profile.holders++;
        continue;
      }
      let count = 0;
      for (const instance of typeof held === 'string' ? [held] : held) {
        for (const one of typeof instance === 'string' && split ? split(instance) : [instance]) {
          if (one === '') continue;
          count++;
          if (typeof one === 'string') profile.add(one, record);
          else this.#addSlots(one, group.at(position), record);
        }
      }
      if (count > 0) profile.holders++;
      if (count > 1) profile.repeats = true;
    }
  }

  #childrenOf(group: Column): Surveyed[] {
    if (!this.#byGroup.has(group)) this.#byGroup.set(group, []);
    const surveyed = this.#byGroup.get(group)!;
    const { options, schema } = this.context;
    while (surveyed.length < group.children.length) {
      const column = group.at(surveyed.length);
      // Where the Schema is given, only the spelling of numbers, dates and paths is in question, and none holds ; or |.
      const separator = this.flags.split(column) ?? (schema && /[;|]/);
      const profile = new Profile({
        yearsFrom: options.yearsFrom ?? schema?.definition.yearsFrom,
        isEdtf: this.flags.isEdtf(column),
        meaning: meaningOf(column),
        settledType: this.flags.type(column),
      });
      surveyed.push({ profile, split: cellSplitter(separator, options.missing) });
    }
    return surveyed;
  }

  finish(): void {
    for (const column of this.context.root.all) {
      const profile = this.profileOf(column);
      if (column.children.length === 0 || profile.count === 0) continue;
      const bare = column.child('Value', column.children.filter(({ heading }) => /^value$/i.test(heading)).length);
      Object.assign(bare.declared, column.declared, { repeats: false });
      Object.assign(this.profileOf(bare), profile, { repeats: false });
      this.bareValues.set(column, bare);
    }
    this.#shown = {
      mark: this.#consensus(({ numbers }) => (numbers?.misfitCount === 0 ? numbers.shownMark : undefined)),
      order: this.#consensus(({ dates }) => (dates?.misfits.count === 0 ? dates.shownOrder : undefined)),
      thousandPoints: this.#showsThousandPoints(),
    };
  }

  profileOf(column: Column): Profile {
    return this.#childrenOf(column.parent!)[column.position]!.profile;
  }

  get #profiles(): Profile[] {
    return [...this.#byGroup.values()].flat().map(({ profile }) => profile);
  }

  #showsThousandPoints(): boolean {
    return this.#profiles.some(({ sample }) => sample.some((text) => /^-?\d{1,3}(?:\.\d{3})+,\d+$/.test(text)));
  }

  /** What the columns that show it agree on. */
  #consensus<T>(shown: (profile: Profile) => T | undefined): T | undefined {
    const all = new Set(this.#profiles.map(shown));
    all.delete(undefined);
    return all.size === 1 ? [...all][0] : undefined;
  }

  /** `isGuess`: some values would be other numbers with the other mark, and nothing in the column rules that out. */
  decimalMarkOf(column: Column): { mark: DecimalMark; isGuess: boolean } {
    const { numbers } = this.profileOf(column);
    const { declared } = column;
    const known = declared.numbers || declared.pointed ? 'point' : (numbers?.shownMark ?? this.context.options.decimal);
    if (known || !numbers?.ambiguous.count) return { mark: known ?? 'point', isGuess: false };
    const hasComma = numbers.ambiguous.example.includes(',');
    const elsewhere = this.#shown.mark;
    // Taking the point of 1.234 for a mark of thousands needs more than one sign.
    const isComma = hasComma
      ? elsewhere
        ? elsewhere === 'comma'
        : this.#continental
      : elsewhere === 'comma' && (this.#continental || this.#shown.thousandPoints);
    return {
      mark: isComma ? 'comma' : 'point',
      isGuess: hasComma || elsewhere === 'comma' || (this.#continental && !elsewhere),
    };
  }

  /** `isGuess`: some values would be other dates in the other order, and nothing in the column rules that out. */
  dateOrderOf(column: Column): { order: DateOrder; isGuess: boolean } {
    const { dates } = this.profileOf(column);
    const { options, schema } = this.context;
    const known = dates?.shownOrder ?? options.dateOrder;
    if (known) return { order: known, isGuess: false };
    const isDayFirst = this.#continental || dates?.ambiguous.example.includes('.');
    const order = this.#shown.order ?? schema?.definition.dateOrder ?? (isDayFirst ? 'dmy' : 'mdy');
    return { order, isGuess: (dates?.ambiguous.count ?? 0) > 0 };
  }
}
