import { respellEdtf } from '../../schema/dates/edtf.js';
import { IN_FIGURES } from '../../schema/dates/in-figures.js';
import { hasShortYear, withFullYear } from '../../schema/dates/short-years.js';
import { type DateOrder, isUndated, type ParsedDate, parseDate } from '../../schema/dates.js';
import { isSurelySerial } from '../counted-dates.js';
import type { SourceRecord } from '../incoming.js';
import { Misfits } from './misfits.js';
import { copyOf, Tally } from './tally.js';

const MOST_REMEMBERED = 16_384;
const LONGEST_REMEMBERED = 100;

/**
 * `figures`: a year, but as well just a number. `doubtful`: a date to the Schema, but more often a code or a span of
 * pages, such as `1987.12.3` and `120-145`, or a list of numbers.
 */
type Kind =
  'misfits' | 'shortYears' | 'undated' | 'figures' | 'doubtful' | 'plain' | 'dayFirst' | 'monthFirst' | 'ambiguous';

interface Judged {
  readonly kind: Kind;
  /** The date stands among other words, as it would in a title or a credit line. */
  readonly hasWords: boolean;
}

function judged(text: string): Judged {
  const [monthFirst, dayFirst] = [parseDate(text, 'mdy'), text.search(IN_FIGURES) >= 0 && parseDate(text, 'dmy')];
  const date = monthFirst || dayFirst;
  return { kind: kindOf(text, monthFirst, dayFirst), hasWords: !!date && date.hasWords === true };
}

/** `dayFirst` is false where the text has no day and month in figures. */
function kindOf(text: string, monthFirst: ParsedDate | undefined, dayFirst: ParsedDate | undefined | false): Kind {
  if (!monthFirst && !dayFirst) {
    if (isUndated(text)) return 'undated';
    return hasShortYear(text) && judged(withFullYear(text, 2000)).kind !== 'misfits' ? 'shortYears' : 'misfits';
  }
  if (dayFirst === undefined) return 'monthFirst';
  if (!monthFirst) return 'dayFirst';
  if (dayFirst) return dayFirst.low === monthFirst.low && dayFirst.high === monthFirst.high ? 'plain' : 'ambiguous';
  if (/^(?:1\d|20)\d\d$/.test(text)) return 'figures';
  if (/^\d+(?: ?[;,|] ?\d+)+$/.test(text)) return 'doubtful';
  const hasYear = /(?<!\d)(?:1\d|20)\d\d(?!\d)|(?<!\d)(?:1\d|20)(?:\d[?xu]|\d-[?\]]|--|\?\?)|[a-z]{2}|b\.c/i.test(text);
  return !hasYear || /^-?\d+$|^\d{4}\.\d+\.\d+$|^\d{4}\/\d+$/.test(text) ? 'doubtful' : 'plain';
}

export class DateEvidence implements Record<Kind, Tally> {
  readonly misfits = new Misfits();
  readonly shortYears = new Tally();
  readonly undated = new Tally();
  readonly figures = new Tally();
  readonly doubtful = new Tally();
  readonly plain = new Tally();
  readonly dayFirst = new Tally();
  readonly monthFirst = new Tally();
  readonly ambiguous = new Tally();
  hasSerials = false;
  /** How many of the dates stand among other words. */
  wordedCount = 0;
  readonly #judged = new Map<string, Judged>();

  constructor(
    private readonly yearsFrom: number | undefined,
    private readonly isEdtf: boolean,
  ) {}

  add(text: string, record: SourceRecord): void {
    let one = this.#judged.get(text);
    if (!one) {
      one = judged(this.isEdtf ? respellEdtf(text) : withFullYear(text, this.yearsFrom));
      this.hasSerials ||= isSurelySerial(text);
      if (text.length <= LONGEST_REMEMBERED && this.#judged.size < MOST_REMEMBERED) this.#judged.set(copyOf(text), one);
    }
    this[one.kind].add(text, record);
    if (one.hasWords) this.wordedCount++;
  }

  /** How many values speak against dates: those that are none, or lack their century, or go against the others' order. */
  get oddCount(): number {
    return this.misfits.weight + this.shortYears.count + Math.min(this.dayFirst.count, this.monthFirst.count);
  }

  /** How many values can be nothing but dates. */
  get sureCount(): number {
    return this.plain.count + this.dayFirst.count + this.monthFirst.count + this.ambiguous.count;
  }

  /** The order that more of the values need, if one does. */
  get shownOrder(): DateOrder | undefined {
    const lead = this.dayFirst.count - this.monthFirst.count;
    return lead === 0 ? undefined : lead > 0 ? 'dmy' : 'mdy';
  }
}
