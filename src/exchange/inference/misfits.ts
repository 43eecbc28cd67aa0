import type { SourceRecord } from '../incoming.js';
import { Tally } from './tally.js';

const PLACEHOLDER = /^(?:n[/.]?a\.?|nan|null|none|nil|unknown|tb[cd]|[-–—?./ ]+|\\N|#[A-Z/0!?]+)$/i;
/** Figures and letters run together, as in `12a`, `A-7` and `1999.10.3`. */
const CODE = /^(?=.*\d)[\p{L}\d]+(?:[-./_:][\p{L}\d]+)*$/u;
/** What reads so, but is an estimate, a measure or a mistyped day. */
const NOT_A_CODE = /^ca?\.\d|^[\d.]+(?:[mck]?m|[mk]g|in|ft|lbs?)$|^\d{4}-\d\d-\d\d$|^\d\d?([-./])\d\d?\1\d{2,4}$/;
/** No number is written so: `007`, `+4930123`, `12E345`. */
const SURE_CODE = /^[+0]\d+$|^\d+[eE]\d+$/;

/** Whether the text stands where there is no value, as `n/a` and `?` do. */
export function isPlaceholder(text: string): boolean {
  return PLACEHOLDER.test(text);
}

/** The values of a column that are not of some type. */
export class Misfits extends Tally {
  placeholders = 0;
  readonly codes = new Tally();
  hasSureCodes = false;

  override add(text: string, record: SourceRecord): void {
    super.add(text, record);
    if (isPlaceholder(text)) this.placeholders++;
    else if (SURE_CODE.test(text)) this.hasSureCodes = true;
    else if (text.length < 40 && CODE.test(text) && !NOT_A_CODE.test(text)) this.codes.add(text, record);
  }

  /** How many speak against the type, which placeholders do not. */
  get weight(): number {
    return this.count - this.placeholders;
  }
}

/**
 * Whether so many values that fit a type outweigh so many that do not: nine in ten must fit, or four in five where
 * the type `isExpected`. In a small table one odd value is a large share, so three others, or two, outweigh it.
 */
export function nearlyAllFit(fitting: number, odd: number, isExpected: boolean): boolean {
  if (odd === 1) return fitting >= (isExpected ? 2 : 3);
  return fitting > 0 && fitting >= odd * (isExpected ? 4 : 9);
}
