// Writes src/pictures/details/axes.ts: the directions in which descriptors differ most from blob to blob, and least
// between sightings of one blob. They are measured on random heaps of shapes, whose statistics are much like those of
// photographs ("dead leaves"), so that they suit no collection better than another. After a build, run
//   npx esbuild src/build/make-axes.ts --bundle --platform=node --external:sharp --log-level=error | node
// and raise the version of the feature in src/pictures/details/feature.ts.
import { writeFileSync } from 'node:fs';
import { decodePicture } from '../pictures/decode/decode.js';
import { describe, directionsOf, DESCRIPTOR_LENGTH as LENGTH } from '../pictures/details/describe.js';
import { findBlobs } from '../pictures/details/scale-space.js';

const PICTURES = 40;
const SIDE = 400;
const AXES = 64;
/** How far two sightings of a blob may be apart: in its sizes, in octaves and in radians. */
const JITTER = { place: 0.5, size: 0.2, angle: 0.2 };
/** Noise in every direction, as compression makes, beside the mean of what the jitter makes. */
const PLAIN_NOISE = 1;

type Matrix = number[][];

let state = 1;
function random(): number {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}

const upTo = (most: number) => most * (2 * random() - 1);
const dot = (a: ArrayLike<number>, b: readonly number[]) => b.reduce((sum, value, at) => sum + value * a[at]!, 0);
const square = (cell: (row: number, column: number) => number): Matrix =>
  Array.from({ length: LENGTH }, (_, row) => Array.from({ length: LENGTH }, (_, column) => cell(row, column)));

function leaf(): string {
  const radius = Math.min(SIDE / 4, 3 / random() ** 0.6);
  const corners = () => Array.from({ length: 4 }, () => `${upTo(2 * radius)},${upTo(2 * radius)}`).join(' ');
  const shapes = [
    `ellipse rx="${radius}" ry="${radius * (0.3 + random())}"`,
    `rect width="${4 * radius}" height="${radius * random()}"`,
    `polygon points="${corners()}"`,
  ];
  const place = `translate(${SIDE * random()} ${SIDE * random()}) rotate(${360 * random()})`;
  const paint = `fill="hsl(0,0%,${100 * random() ** 2}%)" opacity="${0.2 + random()}"`;
  return `<${shapes[Math.floor(3 * random())]} transform="${place}" ${paint}/>`;
}

function addSquare(sums: Matrix, vector: readonly number[]): void {
  for (const [row, sum] of sums.entries()) for (let at = 0; at < LENGTH; at++) sum[at]! += vector[row]! * vector[at]!;
}

/** The eigenvectors of a symmetric matrix, the largest value first, by Jacobi's rotations. It spoils the matrix. */
function eigen(matrix: Matrix): { value: number; vector: number[] }[] {
  const vectors = square((row, column) => Number(row === column));
  for (let sweep = 0; sweep < 12; sweep++) {
    for (let p = 0; p < LENGTH; p++) {
      for (let q = p + 1; q < LENGTH; q++) {
        const angle = Math.atan((2 * matrix[p]![q]!) / (matrix[q]![q]! - matrix[p]![p]!)) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const turn = (a: number[], i: number, b: number[], j: number) => {
          const first = a[i]!;
          a[i] = cos * first - sin * b[j]!;
          b[j] = sin * first + cos * b[j]!;
        };
        for (const row of matrix) turn(row, p, row, q);
        for (const rows of [matrix, vectors]) for (let at = 0; at < LENGTH; at++) turn(rows[p]!, at, rows[q]!, at);
      }
    }
  }
  return vectors.map((vector, at) => ({ value: matrix[at]![at]!, vector })).sort((a, b) => b.value - a.value);
}

async function measure(): Promise<{ mean: number[]; spread: Matrix; noise: Matrix }> {
  const sums = new Array<number>(LENGTH).fill(0);
  const [squares, noise] = [square(() => 0), square(() => 0)];
  let count = 0;
  for (let made = 0; made < PICTURES; made++) {
    const leaves = Array.from({ length: 300 + 50 * made }, leaf).join('');
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${SIDE}" height="${SIDE}">${leaves}</svg>`;
    const picture = await decodePicture(Buffer.from(svg), undefined, 'leaves', SIDE);
    // Every other picture is a negative, so that light blobs are as common as dark ones.
    const rgb = made % 2 ? picture.rgb.map((level) => 255 - level) : picture.rgb;
    for (const blob of findBlobs({ ...picture, rgb }, 1.5 * SIDE, 1.5 * SIDE)) {
      const [angle] = directionsOf(blob);
      if (angle === undefined) continue;
      const first = [...describe(blob, angle)];
      const [x, y] = [blob.x + blob.size * upTo(JITTER.place), blob.y + blob.size * upTo(JITTER.place)];
      const second = describe({ ...blob, x, y, size: blob.size * 2 ** upTo(JITTER.size) }, angle + upTo(JITTER.angle));
      for (const [at, value] of first.entries()) sums[at]! += value;
      addSquare(squares, first);
      addSquare(
        noise,
        first.map((value, at) => value - second[at]!),
      );
      count++;
    }
  }
  const mean = sums.map((sum) => sum / count);
  return { mean, noise, spread: square((row, column) => squares[row]![column]! / count - mean[row]! * mean[column]!) };
}

function axesOf(spread: Matrix, noise: Matrix): Matrix {
  const noises = eigen(noise);
  const floor = (PLAIN_NOISE * noises.reduce((sum, { value }) => sum + value, 0)) / LENGTH;
  const whitening = noises.map(({ value, vector }) => vector.map((part) => part / Math.sqrt(value + floor)));
  const half = whitening.map((vector) => spread.map((row) => dot(row, vector)));
  const back = square((row, column) => whitening[column]![row]!);
  // The fourth root evens the axes out, so that the bits of a code do not all tell of the first few.
  return eigen(square((row, column) => dot(half[row]!, whitening[column]!)))
    .slice(0, AXES)
    .map(({ value, vector }) => back.map((row) => dot(row, vector) / value ** 0.25));
}

measure().then(({ mean, spread, noise }) => {
  const axes = axesOf(spread, noise);
  const largest = Math.max(...axes.flat().map(Math.abs));
  const text = (numbers: number[]) => `'${Buffer.from(numbers.map(Math.round)).toString('base64')}'`;
  const rows = axes.map((axis) => `  ${text(axis.map((part) => 128 + (127 * part) / largest))},\n`).join('');
  writeFileSync(
    'src/pictures/details/axes.ts',
    '// Made by src/build/make-axes.ts. Each text is 128 bytes in base 64.\n\n' +
      `/** The mean descriptor, in 1024ths. */\nexport const MEAN =\n  ${text(mean.map((part) => 1024 * part))};\n\n` +
      `/** The most telling first. A byte of 128 stands for 0. */\nexport const AXES = [\n${rows}];\n`,
  );
});
