import { KEY_BYTES, KEY_COLOR_SIDE, KEY_GREY_SIDE, PARTS } from '../features/fingerprint.js';
import { factsOf, subjectShare } from './miniature.js';
import { TURNS, turnedOrder } from './turns.js';

/**
 * The keys under which a picture is looked up. A subject that fills much of the picture has an uncertain window,
 * and a small one on a plain ground a whole picture like any other's; in between, both keys are used.
 */
export function keysOf(fingerprint: Uint8Array): Uint8Array[] {
  const share = subjectShare(factsOf(fingerprint, 0));
  const starts = [...(share < 0.8 ? [PARTS.subjectKey] : []), ...(share > 0.3 ? [PARTS.wholeKey] : [])];
  return starts.map((start) => fingerprint.subarray(start, start + KEY_BYTES));
}

const orders = Array.from({ length: TURNS }, (_, turn) => {
  const order = new Uint8Array(KEY_BYTES).map((_, at) => at);
  let start = 0;
  for (const side of [KEY_GREY_SIDE, KEY_COLOR_SIDE, KEY_COLOR_SIDE]) {
    order.set(
      turnedOrder(turn, side).map((cell) => start + cell),
      start,
    );
    start += side * side;
  }
  return order;
});

/** For each byte of the key that a turned picture would have, the byte of its own key. */
export const turnedKeyOrder = (turn: number) => orders[turn]!;
