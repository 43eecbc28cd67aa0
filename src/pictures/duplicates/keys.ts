import { COLOR_SIDE, KEY_BYTES, KEY_COLOR_SIDE, KEY_GREY_SIDE, PARTS, ZERO } from '../features/fingerprint.js';
import { factsOf, subjectShare } from './miniature.js';
import { TURNS, turnedOrder } from './turns.js';

/** The core's key doubles the time. Among more pictures than this, only those that may be old photographs get it. */
const MOST_WITH_CORE_KEYS = 25_000;

/** Grey, sepia, and the buff of a card: no cell is bluish or greenish. */
function isGreyOrWarm(fingerprint: Uint8Array): boolean {
  const cells = COLOR_SIDE ** 2;
  const colors = fingerprint.subarray(PARTS.color, PARTS.color + 2 * cells);
  return colors.every((level, at) => (at < cells ? level <= ZERO + 2 : level >= ZERO - 2));
}

/**
 * The keys under which a picture is looked up. A subject that fills much of the picture has an uncertain window,
 * and a small one on a plain ground a whole picture like any other's; in between, both keys are used. Scans on one kind of
 * mount have like keys but for the core's, which also stays as it is when a border is trimmed.
 */
export function keysOf(fingerprint: Uint8Array, pictures: number): Uint8Array[] {
  const share = subjectShare(factsOf(fingerprint, 0));
  const hasCoreKey = pictures <= MOST_WITH_CORE_KEYS || isGreyOrWarm(fingerprint);
  const large = hasCoreKey ? [PARTS.wholeKey, PARTS.coreKey] : [PARTS.wholeKey];
  const starts = [...(share < 0.8 ? [PARTS.subjectKey] : []), ...(share > 0.3 ? large : [])];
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

/** The distance between the keys of two cores, the first one turned. */
export function coreKeyDistance(a: Uint8Array, b: Uint8Array, turn: number): number {
  return orders[turn]!.reduce((sum, from, at) => sum + Math.abs(a[PARTS.coreKey + from]! - b[PARTS.coreKey + at]!), 0);
}
