import type { Lch } from './oklab.js';
import { ramp } from './shares.js';

/** The bins at one chroma: so many hues, each at so many levels of lightness. */
export interface Ring {
  readonly chroma: number;
  readonly hues: number;
  readonly levels: number;
}

/** A bin, and how much of a colour goes to it. */
export type Portion = readonly [bin: number, amount: number];

const RED_HUE = 29;

/**
 * Colour bins in rings around the greys. A colour near a boundary is shared between the bins on both sides,
 * so that a slight change of colour is a slight change of histogram.
 */
export class ColorWheel {
  readonly size: number = 0;
  private readonly firstBins: number[] = [];

  constructor(private readonly rings: readonly Ring[]) {
    for (const { hues, levels } of rings) {
      this.firstBins.push(this.size);
      this.size += hues * levels;
    }
  }

  portionsOf([lightness, chroma, hue]: Lch): Portion[] {
    // Shade lowers chroma along with lightness; this undoes most of that.
    const saturation = (chroma * 0.9) / (lightness + 0.3);
    const inner = this.rings.findLastIndex((ring) => ring.chroma <= saturation);
    const outer = this.rings[inner + 1];
    const place = inner + (outer ? ramp(saturation, this.rings[inner]!.chroma, outer.chroma) : 0);
    const portions: Portion[] = [];
    for (const [ring, ofRing] of between(place)) {
      const { hues, levels } = this.rings[ring]!;
      const height = ring === 0 ? ramp(lightness, 0.12, 0.97) : ramp(lightness, 0.3, 0.88);
      for (const [step, ofHue] of between(((hue - RED_HUE + 360) / 360) * hues)) {
        for (const [level, ofLevel] of between(height * (levels - 1))) {
          portions.push([this.firstBins[ring]! + (step % hues) * levels + level, ofRing * ofHue * ofLevel]);
        }
      }
    }
    return portions;
  }
}

/** The whole numbers on either side of a place, with their amounts. */
function between(place: number): Portion[] {
  const below = Math.floor(place);
  const above = ramp(place - below, 0.2, 0.8);
  if (above === 0 || above === 1) return [[below + above, 1]];
  return [
    [below, 1 - above],
    [below + 1, above],
  ];
}
