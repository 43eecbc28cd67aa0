import type { Lch } from './oklab.js';
import { ramp } from './shares.js';

/** The bins at one chroma: so many hues, each at so many levels of lightness. */
export interface Ring {
  readonly chroma: number;
  readonly hues: number;
  readonly levels: number;
}

/** Takes a bin, and how much of a colour goes to it. */
export type AddPortion = (bin: number, amount: number) => void;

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

  /** Written without closures or lists: it runs for thousands of colours before V8 has optimised it. */
  spread(color: Lch, add: AddPortion): void {
    const lightness = color[0];
    // Shade lowers chroma along with lightness; this undoes most of that.
    const saturation = (color[1] * 0.9) / (lightness + 0.3);
    const { rings } = this;
    let inner = rings.length - 1;
    while (rings[inner]!.chroma > saturation) inner--;
    const outward = inner + 1 < rings.length ? ramp(saturation, rings[inner]!.chroma, rings[inner + 1]!.chroma) : 0;
    for (let ring = inner; ring <= inner + 1; ring++) {
      const ofRing = amountAt(ring, inner + outward);
      if (ofRing === 0) continue;
      const { hues, levels } = rings[ring]!;
      const around = ((color[2] - RED_HUE + 360) / 360) * hues;
      const up = (ring === 0 ? ramp(lightness, 0.12, 0.97) : ramp(lightness, 0.3, 0.88)) * (levels - 1);
      for (let corner = 0; corner < 4; corner++) {
        const step = Math.floor(around) + (corner >> 1);
        const level = Math.floor(up) + (corner & 1);
        const amount = ofRing * amountAt(step, around) * amountAt(level, up);
        if (amount > 0) add(this.firstBins[ring]! + (step % hues) * levels + level, amount);
      }
    }
  }
}

/** The share of a value at the fractional position `place` that goes to the bin `whole`. */
function amountAt(whole: number, place: number): number {
  return ramp(Math.abs(place - whole), 0.8, 0.2);
}
