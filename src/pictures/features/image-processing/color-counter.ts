import type { Picture } from '../feature.js';
import type { AddPortion } from './color-wheel.js';
import { oncePer } from './memo.js';
import { type Lch, type Rgb, toLch } from './oklab.js';

/** Colours are rounded to five bits a channel, so that each is put into bins once and then looked up. */
const CODES = 1 << 15;
const FULL_AMOUNT = 1024;

export const codeOf = (red: number, green: number, blue: number) =>
  ((red >> 3) << 10) | ((green >> 3) << 5) | (blue >> 3);

export function colorOfCode(code: number): Rgb {
  return [((code >> 10) * 255) / 31, (((code >> 5) & 31) * 255) / 31, ((code & 31) * 255) / 31];
}

const codesOf = oncePer(({ rgb }: Picture) => {
  const codes = new Uint16Array(rgb.length / 3);
  for (let pixel = 0, at = 0; pixel < codes.length; pixel++, at += 3) {
    codes[pixel] = codeOf(rgb[at]!, rgb[at + 1]!, rgb[at + 2]!);
  }
  return codes;
});

/** Adds each pixel's weight to its code's, lists the codes that occur, and gives their number. */
function tally(
  codes: Uint16Array,
  weights: Uint8Array | undefined,
  weightOfCode: Uint32Array,
  codesMet: Uint16Array,
): number {
  let met = 0;
  for (let pixel = 0; pixel < codes.length; pixel++) {
    const weight = weights === undefined ? 1 : weights[pixel]!;
    if (weight === 0) continue;
    const code = codes[pixel]!;
    const before = weightOfCode[code]!;
    if (before === 0) codesMet[met++] = code;
    weightOfCode[code] = before + weight;
  }
  return met;
}

/** Adds up the pixels of pictures in colour bins. */
export class ColorCounter {
  /** For each code that has been met, where its portions start in `portions`. */
  private readonly starts = new Uint32Array(CODES);
  /** Each a bin in the low byte and an amount above it; a zero ends a code's list. */
  private readonly portions: number[] = [0];
  private readonly weightOfCode = new Uint32Array(CODES);
  private readonly codesMet = new Uint16Array(CODES);

  constructor(
    private readonly bins: number,
    private readonly spread: (color: Lch, add: AddPortion) => void,
  ) {}

  /** The share of each bin. A pixel counts by its weight, or once if there are no weights. */
  shares(picture: Picture, weights: Uint8Array | undefined): Float64Array {
    const { starts, portions, weightOfCode, codesMet } = this;
    const met = tally(codesOf(picture), weights, weightOfCode, codesMet);
    const shares = new Float64Array(this.bins);
    let total = 0;
    for (let index = 0; index < met; index++) {
      const code = codesMet[index]!;
      const weight = weightOfCode[code]!;
      total += weight;
      weightOfCode[code] = 0;
      let at = starts[code] || this.learn(code);
      for (let portion = portions[at]!; portion !== 0; portion = portions[++at]!) {
        shares[portion & 255]! += weight * (portion >> 8);
      }
    }
    for (let bin = 0; bin < shares.length && total > 0; bin++) shares[bin]! /= total * FULL_AMOUNT;
    return shares;
  }

  private readonly addPortion: AddPortion = (bin, amount) => {
    const rounded = Math.round(amount * FULL_AMOUNT);
    if (rounded > 0) this.portions.push((rounded << 8) | bin);
  };

  private learn(code: number): number {
    const start = this.portions.length;
    this.spread(toLch(colorOfCode(code)), this.addPortion);
    this.portions.push(0);
    this.starts[code] = start;
    return start;
  }
}
