import { messageOf, QdbError } from '../base/errors.js';
import { type HostedFeature, PICTURE_SIDE, type Picture } from './features/feature.js';

/**
 * A feature of your own. Queries name it like any other: `like(#17, brightness)`.
 *
 * @example
 * const brightness: UserFeature = {
 *   name: 'brightness',
 *   version: 1,
 *   extract: ({ rgb }) => [rgb.reduce((sum, level) => sum + level, 0) / rgb.length],
 *   distance: (a, b) => Math.abs(a[0] - b[0]) / 64,
 * };
 * await Relation.open('paintings', { features: [brightness] });
 */
export interface UserFeature {
  /** A letter, then letters, digits or `_`. */
  readonly name: string;
  /** Change it whenever `extract` changes, and what was stored is computed again. */
  readonly version: number | string;
  /** The longer side of the pictures that `extract` is given, in pixels: 128 by default, 1024 at most. */
  readonly side?: number;
  /** Describes a picture in numbers, which are stored. */
  extract(picture: Picture): ArrayLike<number> | Promise<ArrayLike<number>>;
  /** From what `extract` gave for the example and for another picture: 0 if they are the same, about 1 if unrelated. */
  distance(example: Float64Array, other: Float64Array): number;
}

const LONGEST_SIDE = 1024;
const MOST_NUMBERS = 16_000;
/** The other things that may be named in a picture term. */
const RESERVED = ['top', 'within', 'box', 'mask'];

/** A row holds how many numbers there are, and then the numbers. */
function encode(numbers: ArrayLike<number>): Uint8Array {
  if (typeof numbers !== 'object' || !Number.isInteger(numbers?.length) || numbers.length > MOST_NUMBERS) {
    throw new Error(`extract must give a list of at most ${MOST_NUMBERS} numbers`);
  }
  const row = Float64Array.from([numbers.length, ...Array.from(numbers)]);
  if (row.some(Number.isNaN)) throw new Error('extract gave something that is not a number');
  return new Uint8Array(row.buffer);
}

function decode(row: Uint8Array): Float64Array {
  const numbers = new Float64Array(row.slice().buffer);
  return numbers.subarray(1, 1 + numbers[0]!);
}

function shapeProblem(feature: Partial<UserFeature> | null | undefined): string | undefined {
  const { name, version, side = PICTURE_SIDE } = feature ?? {};
  if (typeof name !== 'string' || !/^[a-z]\w{0,63}$/i.test(name) || RESERVED.includes(name.toLowerCase())) {
    return `a name of letters, digits and "_", other than ${RESERVED.join(', ')}`;
  }
  if (!(typeof version === 'number' || typeof version === 'string') || String(version).length > 40) {
    return 'a version, which is a number or a short text';
  }
  if (!(Number.isInteger(side) && side >= 1 && side <= LONGEST_SIDE)) return `a side of 1 to ${LONGEST_SIDE} pixels`;
  if (typeof feature?.extract !== 'function') return 'a function extract(picture)';
  if (typeof feature.distance !== 'function') return 'a function distance(a, b)';
  return undefined;
}

/** Checks a user's feature, and fences in its code: what goes wrong there is told under its name. */
export function hostUserFeature(feature: UserFeature): HostedFeature {
  const lacking = shapeProblem(feature);
  const label = typeof feature?.name === 'string' ? `The feature "${feature.name}"` : 'A feature';
  if (lacking) throw new QdbError('usage', `${label} needs ${lacking}.`);
  return {
    name: feature.name.toLowerCase(),
    version: feature.version,
    side: feature.side ?? PICTURE_SIDE,
    scale: 1,
    async describe(picture) {
      try {
        return encode(await feature.extract(picture));
      } catch (error) {
        return { problem: `the feature "${feature.name}" failed on this picture (${messageOf(error)})` };
      }
    },
    distance(a, b) {
      let distance: number;
      try {
        distance = feature.distance(decode(a), decode(b));
      } catch (cause) {
        throw new QdbError('data', `${label} failed in its distance function (${messageOf(cause)}).`, { cause });
      }
      if (Number.isFinite(distance) && distance >= 0) return distance;
      throw new QdbError('data', `${label} gave the distance ${String(distance)}. Expected a number from 0 up.`);
    },
    readable: (row) => [...decode(row)],
  };
}
