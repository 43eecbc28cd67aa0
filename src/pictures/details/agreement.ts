// The shortlist: a picture is worth reading only if some of its leads agree on where the example lies.
import { angleBetween, gapBetween, type Pair, pairOf, ratioBetween, type Spot, spotOf } from './pairs.js';
import type { Lead } from './postings.js';

/** An example with fewer gives few leads, true or false, so two that agree are enough. */
const FEW_KEYPOINTS = 300;
/** Otherwise two are enough only if they differ in no more bits than this, together. */
const CLOSE_PAIR = 13;
const MOST_ANCHORS = 40;
const MOST_GROUPS = 3;
/** How far two leads may disagree: in radians, as a ratio of scales, and in place as a share of the way between them. */
const TOLERANCE = { angle: 0.45, scale: 1.45, place: 0.25 };

/** Groups of leads that each tell of one scale, turn and shift, the largest first. */
export function agreeingGroups(leads: Lead[], example: readonly Spot[]): Pair[][] {
  if (leads.length < 2) return [];
  let pairs = leads
    .sort((a, b) => a.differing - b.differing)
    .map(({ place, pose, keypoint, differing }) => pairOf(spotOf(place, pose), example[keypoint]!, differing));
  const groups: Pair[][] = [];
  while (groups.length < MOST_GROUPS) {
    let best: Pair[] = [];
    for (const anchor of pairs.slice(0, MOST_ANCHORS)) {
      const group = groupAround(anchor, pairs);
      if (group.length > best.length) best = group;
      if (2 * best.length > pairs.length) break;
    }
    if (!isEnough(best, example.length)) break;
    groups.push(best);
    const taken = new Set(best);
    pairs = pairs.filter((pair) => !taken.has(pair));
  }
  return groups;
}

function isEnough(group: readonly Pair[], keypoints: number): boolean {
  if (group.length !== 2) return group.length > 2;
  return keypoints < FEW_KEYPOINTS || group[0]!.differing + group[1]!.differing <= CLOSE_PAIR;
}

function groupAround(anchor: Pair, pairs: readonly Pair[]): Pair[] {
  const scale = anchor.to.size / anchor.from.size;
  const turn = anchor.to.angle - anchor.from.angle;
  const cos = scale * Math.cos(turn);
  const sin = scale * Math.sin(turn);
  const group = [anchor];
  for (const pair of pairs) {
    const { from, to } = pair;
    if (angleBetween(to.angle - from.angle, turn) > TOLERANCE.angle) continue;
    if (ratioBetween(to.size / from.size, scale) > TOLERANCE.scale) continue;
    const dx = from.x - anchor.from.x;
    const dy = from.y - anchor.from.y;
    const expected = { x: anchor.to.x + cos * dx - sin * dy, y: anchor.to.y + sin * dx + cos * dy };
    const way = gapBetween(to, anchor.to);
    // A blob that was found twice over is no second witness.
    if (way > anchor.to.size && gapBetween(expected, to) <= TOLERANCE.place * way) group.push(pair);
  }
  return group;
}
