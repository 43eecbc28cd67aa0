import type { Lch } from './oklab.js';
import { ramp } from './shares.js';

/** The basic colour words of English. Each names a wide region, of which its CSS colour is one corner. */
export const COLOR_TERMS = 'black grey white red orange yellow green blue purple pink brown'.split(' ');

/** How well each of `COLOR_TERMS` describes a colour, from 0 to 1. */
export function termFits([lightness, chroma, hue]: Lch): number[] {
  const light = (from: number, to: number) => ramp(lightness, from, to);
  const vivid = (from: number, to: number) => ramp(chroma, from, to);
  /** Rises between the first two angles and falls between the last two. */
  const hues = (start: number, full: number, fading: number, end: number) => {
    const angle = hue < start ? hue + 360 : hue;
    return Math.min(ramp(angle, start, full), ramp(angle, end, fading));
  };
  const lit = light(0.14, 0.24);

  const red = hues(358, 370, 395, 405) * vivid(0.08, 0.14) * light(0.76, 0.68);
  const orange = hues(35, 45, 72, 84) * vivid(0.09, 0.14) * light(0.55, 0.66);
  const yellow = hues(72, 84, 111, 122) * vivid(0.06, 0.13) * light(0.64, 0.78);
  const green = hues(106, 125, 175, 205) * vivid(0.018, 0.06) * lit * (1 - yellow);
  const blue = hues(190, 228, 278, 295) * vivid(0.012, 0.06) * lit;
  const pink = hues(325, 342, 380, 398) * vivid(0.025, 0.06) * light(0.52, 0.66) * (1 - red);
  const purple = hues(280, 297, 335, 355) * vivid(0.025, 0.08) * lit * (1 - pink);
  const brown = hues(20, 40, 85, 105) * vivid(0.018, 0.045) * light(0.2, 0.3) * light(0.72, 0.6) * (1 - red - orange);
  const black = light(0.34, 0.24) * vivid(0.07, 0.035);
  const white = light(0.8, 0.92) * vivid(0.055, 0.025);
  const grey = light(0.26, 0.36) * light(0.93, 0.85) * vivid(0.04, 0.018);
  return [black, grey, white, red, orange, yellow, green, blue, purple, pink, Math.max(0, brown)];
}
