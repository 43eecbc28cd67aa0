import type { SourceRecord } from '../incoming.js';
import { Misfits } from './misfits.js';
import { Tally } from './tally.js';

export type DecimalMark = 'point' | 'comma';

/** No leading zeros or plus sign, and few enough digits for any program to keep. */
const WHOLE = /^(?:0|-?[1-9]\d{0,14})$/;
/** The commonest other number. With one or two decimals, its point cannot be a mark of thousands. */
const PLAIN_DECIMAL = /^(?:0|[1-9]\d{0,14})\.\d\d?$/;
const FIGURES = /^[-−－]?[\d.０-９][-+\d.,eE\s'’０-９．，]{0,60}$/;
const SPELLINGS = {
  point:
    /^(-?)(0|[1-9]\d*|[1-9]\d{0,2}([,'’\xa0\u202f\u2009]| (?=[\d ]+\.))\d{3}(?:\3\d{3})*)?(?:\.(\d+))?([eE][-+]?\d{1,3})?$/,
  comma:
    /^(-?)(0|[1-9]\d*|[1-9]\d{0,2}([.'’\xa0\u202f\u2009]| (?=[\d ]+,))\d{3}(?:\3\d{3})*)(?:,(\d+))?([eE][-+]?\d{1,3})?$/,
};

/** A number as it is stored, if the text is one when read with this decimal mark. `007` and `12E345` are codes. */
export function readNumber(typed: string, mark: DecimalMark): string | undefined {
  if (WHOLE.test(typed)) return typed;
  if (PLAIN_DECIMAL.test(typed)) return mark === 'point' ? typed : undefined;
  if (!FIGURES.test(typed)) return undefined;
  const text = typed.replace(/[０-９．，－]/g, (wide) => wide.normalize('NFKC')).replace(/^−/, '-');
  const [, sign, whole = '', , decimals, exponent = ''] = SPELLINGS[mark].exec(text) ?? [];
  if (!whole && !decimals) return undefined;
  if (exponent && !decimals && !/^[eE][-+]/.test(exponent)) return undefined;
  const number = `${sign}${whole.replace(/\D/g, '')}${decimals ? `.${decimals}` : ''}${exponent}`;
  return Number.isFinite(Number(number)) ? number : undefined;
}

function significantDigits(number: string): number {
  return number.replace(/[eE].*|\D/g, '').replace(/^0+/, '').length;
}

/** What the values of a column are when read with one decimal mark, leaving aside the plain whole numbers. */
class Reading {
  readonly misfits = new Misfits();
  /** Those that are stored in another spelling. */
  readonly respelt = new Tally();
  /** Those with more digits than a program's numbers hold. */
  readonly tooLong = new Tally();
  /** Such as `12.50`: as numbers they have one digit less. */
  readonly zeroEnded = new Tally();
  readonly decimalCounts = new Set<number>();
  hasFractions = false;
  hasExponents = false;
  /** Such as `1999.10`, the tenth thing acquired in 1999, and `1914,1918`. */
  hasYearAndCount = false;

  add(text: string, number: string | undefined, record: SourceRecord): void {
    if (number === undefined) {
      this.misfits.add(text, record);
      return;
    }
    const decimals = /\.(\d+)/.exec(number)?.[1] ?? '';
    this.decimalCounts.add(decimals.length);
    if (number !== text) this.respelt.add(text, record);
    if (significantDigits(number) > (decimals ? 17 : 15)) this.tooLong.add(text, record);
    if (/[eE]/.test(number)) this.hasExponents = true;
    else if (/[1-9]/.test(decimals)) {
      this.hasFractions = true;
      if (decimals.endsWith('0')) this.zeroEnded.add(text, record);
      if (/^(?:1[89]|20)\d\d(?:\.\d*0|,\d{4})$/.test(text)) this.hasYearAndCount = true;
    }
  }
}

export class NumberEvidence {
  readonly point = new Reading();
  readonly comma = new Reading();
  /** Such as `1,234`, which is another number with each mark. */
  readonly ambiguous = new Tally();
  wholeCount = 0;
  least = Number.POSITIVE_INFINITY;
  greatest = Number.NEGATIVE_INFINITY;

  /** Whether the text is a plain whole number. */
  add(text: string, record: SourceRecord): boolean {
    if (WHOLE.test(text)) {
      this.wholeCount++;
      this.least = Math.min(this.least, +text);
      this.greatest = Math.max(this.greatest, +text);
      return true;
    }
    const [point, comma] = [readNumber(text, 'point'), readNumber(text, 'comma')];
    this.point.add(text, point, record);
    this.comma.add(text, comma, record);
    if (point !== undefined && comma !== undefined && point !== comma) this.ambiguous.add(text, record);
    return false;
  }

  get misfitCount(): number {
    return Math.min(this.point.misfits.count, this.comma.misfits.count);
  }

  get misfitWeight(): number {
    return Math.min(this.point.misfits.weight, this.comma.misfits.weight);
  }

  /** The mark that more of the values fit, if one does. */
  get shownMark(): DecimalMark | undefined {
    const lead = this.comma.misfits.count - this.point.misfits.count;
    return lead === 0 ? undefined : lead > 0 ? 'point' : 'comma';
  }
}
