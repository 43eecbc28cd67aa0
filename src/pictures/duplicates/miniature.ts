import { COLOR_SIDE, GREY_SIDE, PARTS, ZERO } from '../features/fingerprint.js';
import { swapsAxes, turnedOrder } from './turns.js';

/** Along one axis, in pixels of the decoded picture: its size, and where the subject's window and its core lie. */
export interface Extent {
  readonly size: number;
  readonly start: number;
  readonly length: number;
  readonly coreStart: number;
  readonly coreLength: number;
}

export interface Grid {
  readonly side: number;
  readonly levels: Float32Array;
}

const CORE = PARTS.core - PARTS.facts;

const gridOf = (side: number): Grid => ({ side, levels: new Float32Array(side * side) });

export function factsOf(fingerprint: Uint8Array, turn: number) {
  const fact = (at: number) => fingerprint[PARTS.facts + at]!;
  const extent = (axis: number): Extent => {
    const size = fact(axis);
    const [length, coreLength] = [fact(4 + axis), fact(CORE + 2 + axis)];
    const turned = (start: number, span: number) => (turn & (1 << axis) ? size - start - span : start);
    return {
      size,
      start: turned(fact(2 + axis), length),
      length,
      coreStart: turned(fact(CORE + axis), coreLength),
      coreLength,
    };
  };
  const swapped = Number(swapsAxes(turn));
  const core = { darkest: fact(CORE + 4), lightest: fact(CORE + 5) };
  return { across: extent(swapped), down: extent(1 - swapped), darkest: fact(6), lightest: fact(7), core };
}

/** The share of its picture that the subject's window takes up. */
export function subjectShare({ across, down }: Facts): number {
  return (across.length * down.length) / (across.size * down.size);
}

export type Facts = ReturnType<typeof factsOf>;

/** A fingerprint's grids, turned and ready to compare. One object is loaded again and again, to avoid allocations. */
export class Miniature {
  readonly fine = gridOf(GREY_SIDE);
  readonly coarse = gridOf(GREY_SIDE / 2);
  readonly blue = gridOf(COLOR_SIDE);
  readonly red = gridOf(COLOR_SIDE);

  loadColors(fingerprint: Uint8Array, turn: number): void {
    const order = turnedOrder(turn, COLOR_SIDE);
    for (let cell = 0; cell < order.length; cell++) {
      this.blue.levels[cell] = 2 * (fingerprint[PARTS.color + order[cell]!]! - ZERO);
      this.red.levels[cell] = 2 * (fingerprint[PARTS.color + order.length + order[cell]!]! - ZERO);
    }
  }

  loadCoarse(fingerprint: Uint8Array, turn: number): void {
    const { side, levels } = this.coarse;
    const order = turnedOrder(turn, side);
    const below = GREY_SIDE;
    for (let cell = 0; cell < order.length; cell++) {
      const at = PARTS.grey + 4 * order[cell]! - 2 * (order[cell]! & (side - 1));
      levels[cell] =
        (fingerprint[at]! + fingerprint[at + 1]! + fingerprint[at + below]! + fingerprint[at + below + 1]!) / 4;
    }
  }

  loadFine(fingerprint: Uint8Array, turn: number): void {
    const { side, levels } = this.fine;
    const order = turnedOrder(turn, side);
    for (let cell = 0; cell < order.length; cell++) levels[cell] = fingerprint[PARTS.grey + order[cell]!]!;
  }
}
