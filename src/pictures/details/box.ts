import type { Box, Size } from '../../schema/region.js';
import type { KeptKeypoints } from './keypoints.js';
import type { Overlay } from './overlay.js';
import { apply, invert, type Transform } from './transform.js';

/** Left, top, right and bottom. */
type Edges = [number, number, number, number];

/** Where the example lies in the picture's file: around its outline, less a margin that the picture does not show. */
export function boxOf(picture: KeptKeypoints, example: Size, transform: Transform, overlay: Overlay): Box {
  const back = invert(transform);
  const corners = [0, example.width].flatMap((x) =>
    [0, example.height].map((y) => apply(back, { x: x - 0.5, y: y - 0.5 })),
  );
  const xs = corners.map(({ x }) => (x + 0.5) / picture.width);
  const ys = corners.map(({ y }) => (y + 0.5) / picture.height);
  const [left, top, right, bottom] = edgesWithoutMargin(overlay);
  const { area } = picture;
  // A corner beyond the horizon is not a number, and sets no bound.
  const x = Math.floor(area.width * Math.max(left, Math.min(...xs) || 0) + 0.5);
  const y = Math.floor(area.height * Math.max(top, Math.min(...ys) || 0) + 0.5);
  const width = Math.round(area.width * Math.min(right, Math.max(...xs) || 1)) - x;
  const height = Math.round(area.height * Math.min(bottom, Math.max(...ys) || 1)) - y;
  return { x: area.x + x, y: area.y + y, width: Math.max(1, width), height: Math.max(1, height) };
}

/** As shares of the picture's sides. An edge moves in for as long as most of what lies along it is unlike. */
function edgesWithoutMargin(overlay: Overlay): Edges {
  const { across } = overlay;
  const votes = votesOf(overlay);
  const down = votes.length / across;
  const lines: Edges = [0, 0, across - 1, down - 1];
  const edges: Edges = [0, 0, 1, 1];
  const verdictAlong = (side: number) => {
    const [isUpright, line] = [side % 2 === 0, lines[side]!];
    let [sum, count] = [0, 0];
    for (let at = lines[isUpright ? 1 : 0]; at <= lines[isUpright ? 3 : 2]; at++) {
      const vote = votes[isUpright ? at * across + line : line * across + at]!;
      sum += vote;
      count += Math.abs(vote);
    }
    return count === 0 ? -Infinity : sum / count;
  };
  const verdicts = lines.map((_, side) => verdictAlong(side));
  while (lines[0] < lines[2] && lines[1] < lines[3]) {
    const worst = Math.min(...verdicts);
    if (worst >= 0) break;
    const side = verdicts.indexOf(worst);
    lines[side]! += side < 2 ? 1 : -1;
    // Where the example does not reach, its outline is the more exact bound.
    if (worst > -Infinity) edges[side] = (lines[side]! + (side < 2 ? 0 : 1)) / (side % 2 ? down : across);
    for (const other of verdicts.keys()) verdicts[other] = verdictAlong(other);
  }
  return edges;
}

/** For each shade: 1 where the example has content or the picture's grey, -1 where another, and 0 outside it. */
function votesOf({ ours, theirs, content }: Overlay): Int8Array {
  const [our, their] = [statisticsOf(ours, content), statisticsOf(theirs, content)];
  const votes = new Int8Array(ours.length);
  for (let at = 0; at < ours.length; at++) {
    const gap = Math.abs((ours[at]! - our.mean) / our.spread - (theirs[at]! - their.mean) / their.spread);
    // Greys are alike within half of their spread, or a quarter more for each spread that they are from the mean.
    if (!Number.isNaN(gap)) votes[at] = gap < 0.5 + Math.abs(ours[at]! - our.mean) / our.spread / 4 ? 1 : -1;
  }
  for (const at of content) votes[at] = 1;
  return votes;
}

function statisticsOf(levels: ArrayLike<number>, places: readonly number[]): { mean: number; spread: number } {
  const mean = places.reduce((sum, at) => sum + levels[at]!, 0) / places.length;
  return { mean, spread: Math.sqrt(places.reduce((sum, at) => sum + (levels[at]! - mean) ** 2, 0) / places.length) };
}
