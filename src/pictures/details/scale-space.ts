// Keypoints are the peaks of differences of Gaussians, as in Lowe's SIFT (2004): blobs, each with a place and a size.
import type { Picture } from '../features/feature.js';
import { AT, floatsAt, kernel, MOST_PEAKS } from './workspace.js';

/** A blurred picture in the kernel's memory. It is valid until `findBlobs` is called again. */
export interface Plane {
  readonly address: number;
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  /** How many pixels of the first plane one of its pixels is wide. */
  readonly step: number;
}

/** In pixels of the first plane. */
export interface Blob {
  readonly x: number;
  readonly y: number;
  readonly size: number;
  readonly strength: number;
  /** The one that is blurred to about its size. */
  readonly plane: Plane;
}

const FIRST_BLUR = 1.6;
const PLANES_AN_OCTAVE = 3;
const SMALLEST_SIDE = 14;
/** In grey levels of 255. Fainter blobs are what compression and rounding leave on a plain ground. */
const LEAST_STRENGTH = 0.35;

const blurOf = (level: number) => FIRST_BLUR * 2 ** (level / PLANES_AN_OCTAVE);
/** The kernel takes 32 pixels at a time. */
const strideOf = (width: number) => 64 * Math.ceil(width / 32);

/** The blobs of a picture, which is first enlarged to `width` by `height`. */
export function findBlobs(picture: Picture, width: number, height: number): Blob[] {
  const { run, buffer } = kernel();
  new Uint8Array(buffer, AT.differences).set(picture.rgb);
  let first: Plane = { address: AT.planes, width, height, stride: strideOf(width), step: 1 };
  const grey = first.address + first.stride * height;
  const gain = run.toGrey(AT.differences, picture.width, picture.height, grey, width, height, first.stride);
  // A sharp picture is taken to be blurred by half of one of its own pixels.
  blur(grey, first, Math.sqrt(FIRST_BLUR ** 2 - (width / picture.width / 2) ** 2));
  const blobs: Blob[] = [];
  while (Math.min(first.width, first.height) >= SMALLEST_SIDE) {
    const planes = blurOctave(first);
    addBlobs(planes, Math.ceil(LEAST_STRENGTH * gain), blobs);
    const [across, down] = [first.width >> 1, first.height >> 1];
    const address = planes.at(-1)!.address + first.stride * first.height;
    const next = { address, width: across, height: down, stride: strideOf(across), step: 2 * first.step };
    run.halve(planes[PLANES_AN_OCTAVE]!.address, first.stride, address, across, down, next.stride);
    first = next;
  }
  return blobs;
}

function blur(from: number, { address, width, height, stride }: Plane, sigma: number): void {
  const { run, buffer } = kernel();
  const radius = Math.ceil(3 * sigma);
  const bell = Array.from({ length: radius + 1 }, (_, tap) => (tap ? 1 : 0.5) * Math.exp(-((tap / sigma) ** 2) / 2));
  const sum = bell.reduce((a, b) => a + b);
  const weights = bell.map((weight) => Math.round((16384 * weight) / sum));
  // Weights that did not add up would put a share of the brightness into every difference.
  weights[0]! += 16384 - weights.reduce((a, b) => a + b);
  const lanes = new Int16Array(buffer, AT.weights);
  for (const [tap, weight] of weights.entries()) lanes.fill(weight, 8 * tap, 8 * tap + 8);
  run.blur(from, address, width, height, stride, AT.weights, radius, AT.row + 128);
}

function blurOctave(first: Plane): Plane[] {
  const planes = [first];
  for (let level = 1; level < PLANES_AN_OCTAVE + 3; level++) {
    const plane = { ...first, address: first.address + level * first.stride * first.height };
    blur(planes.at(-1)!.address, plane, Math.sqrt(blurOf(level) ** 2 - blurOf(level - 1) ** 2));
    planes.push(plane);
  }
  return planes;
}

function addBlobs(planes: readonly Plane[], least: number, blobs: Blob[]): void {
  const { run } = kernel();
  const { address, width, height, stride, step } = planes[0]!;
  const bytes = stride * height;
  run.subtract(address + bytes, address, AT.differences, (planes.length - 1) * bytes);
  const peaks = floatsAt('peaks');
  for (let level = 1; level <= PLANES_AN_OCTAVE; level++) {
    const differences = AT.differences + level * bytes;
    const count = run.findPeaks(differences, bytes, width, height, stride, least, AT.peaks, MOST_PEAKS);
    for (let at = 0; at < 4 * count; at += 4) {
      const size = step * blurOf(level + peaks[at + 2]!);
      blobs.push({
        x: step * peaks[at]!,
        y: step * peaks[at + 1]!,
        size,
        strength: peaks[at + 3]!,
        plane: planes[level]!,
      });
    }
  }
}
