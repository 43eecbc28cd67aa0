import { dayOf, isoDay, SECONDS_A_DAY } from '../../schema/calendar.js';
import type { Interval } from '../../schema/dates/parsed-date.js';
import { formatDate } from '../../schema/strftime.js';
import type { Bar } from '../counts-api.js';

const MOST_BARS = 30;
/** The share of the values at each end that may be folded into one bar, so that a stray one does not flatten the rest. */
const TAIL = 0.01;
/** Below this, a power of ten would round to 0. */
const LEAST_STEP = 1e-300;
/** Dates are counted in the largest unit of which they span this many. */
const LEAST_UNITS = 3;

/** A value, or one of its dates, and how many records have it. */
export interface Counted extends Interval {
  readonly count: number;
}

/** Where values lie along a histogram, and how a place there is written. */
interface Axis {
  readonly isWhole: boolean;
  placeOf(value: number): number;
  textOf(place: number): string;
}

const numberAxis = (isWhole: boolean): Axis => ({ isWhole, placeOf: (value) => value, textOf: String });

const DATE_AXES: readonly Axis[] = [
  { isWhole: true, placeOf: (seconds) => dayOf(seconds)[0], textOf: (year) => formatDate('%Y', [year])! },
  {
    isWhole: true,
    placeOf: (seconds) => 12 * dayOf(seconds)[0] + dayOf(seconds)[1] - 1,
    textOf: (month) => formatDate('%Y-%m', [Math.floor(month / 12), month - 12 * Math.floor(month / 12) + 1])!,
  },
  {
    isWhole: true,
    placeOf: (seconds) => Math.floor(seconds / SECONDS_A_DAY),
    textOf: (day) => isoDay(day * SECONDS_A_DAY),
  },
];

/** 1, 2 or 5 times a power of ten. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least)!;
}

/** The least and the greatest end of all, and the same without the tails. */
function extentOf(values: readonly Counted[]) {
  const ends = values
    .flatMap(({ low, high, count }) => [low, high].filter(Number.isFinite).map((at) => ({ at, count })))
    .sort((a, b) => a.at - b.at);
  const tail = TAIL * ends.reduce((total, { count }) => total + count, 0);
  const pastTail = (inOrder: typeof ends) => {
    let passed = 0;
    return inOrder.find(({ count }) => {
      passed += count;
      return passed > tail;
    })!.at;
  };
  return (
    ends[0] && { least: ends[0].at, most: ends.at(-1)!.at, low: pastTail(ends), high: pastTail(ends.toReversed()) }
  );
}

/** A date counts in each bar that it overlaps, as a range of that bar would find it. */
export function barsOf(type: 'integer' | 'real' | 'date', values: readonly Counted[]): Bar[] {
  const extent = extentOf(values);
  if (!extent) return [];
  const isSpanned = ({ placeOf }: Axis) => placeOf(extent.most) - placeOf(extent.least) >= LEAST_UNITS;
  const isOfYears = values.every(({ low, high }) => high - low > 364 * SECONDS_A_DAY);
  const { isWhole, placeOf, textOf } =
    type !== 'date'
      ? numberAxis(type === 'integer')
      : (DATE_AXES.find((axis) => isOfYears || isSpanned(axis)) ?? DATE_AXES.at(-1)!);
  const [least, most] = [placeOf(extent.least), placeOf(extent.most)];
  const [low, high] = extent.low < extent.high ? [placeOf(extent.low), placeOf(extent.high)] : [least, most];
  // Halved first, so that the span of the largest numbers does not overflow.
  const width = (high / 2 - low / 2) / (MOST_BARS / 2);
  const step = roundStep(Math.max(width || 1, isWhole ? 1 : LEAST_STEP, Math.abs(high) * 1e-12));
  const stepOf = (place: number) => Math.floor(place / step + 1e-9);
  const first = stepOf(low);
  const counts = new Array<number>(stepOf(high) - first + 1).fill(0);
  const barOf = (value: number) => {
    const at = Number.isFinite(value) ? stepOf(placeOf(value)) - first : value;
    return Math.max(0, Math.min(at, counts.length - 1));
  };
  for (const { low, high, count } of values) for (let at = barOf(low); at <= barOf(high); at++) counts[at]! += count;
  const edge = (at: number) => Number(((first + at) * step).toPrecision(15));
  return counts.map((count, at) => ({
    from: textOf(at === 0 ? Math.min(least, edge(0)) : edge(at)),
    to: textOf(Math.max(at === counts.length - 1 ? most : Number.NEGATIVE_INFINITY, edge(at + 1) - Number(isWhole))),
    count,
    ...(((at === 0 && stepOf(least) < first) || (at === counts.length - 1 && stepOf(most) > stepOf(high))) && {
      isWider: true,
    }),
  }));
}
