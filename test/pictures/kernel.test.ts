import { setTimeout as pause } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checksum, loadHashing } from '../../src/base/hashing.js';
import { Kernel } from '../../src/pictures/kernel/kernel.js';
import { nodePictureTools } from '../../src/pictures/node-tools.js';

/** Both of a kernel's ways to the sums must agree. */
function sumsOf(kernel, probe, vectors, wanted) {
  const address = kernel.allocate(vectors.length);
  kernel.view(address, vectors.length).set(vectors);
  const sums = new Float32Array(wanted.length);
  kernel.sumRows(probe, address, wanted, sums);
  const links = Uint32Array.from(wanted.keys(), (row) => 0x20000 + row).filter((_, row) => wanted[row]);
  const added = new Float32Array(links.length).fill(0.1);
  const chunks = [0, 1, 2].map((chunk) => address + chunk * 0x10000 * probe.target.length);
  kernel.addLinked(probe, 0.3, [0, ...chunks], links, added);
  const chosen = sums.filter((_, row) => wanted[row]);
  expect(added).toEqual(chosen.map((sum) => Math.fround(0.1) + 0.3 * sum));
  return [...chosen];
}

const simd = new Kernel();
const plain = new Kernel({ simd: false });

test('the SIMD kernel gives what its plain twin gives', () => {
  expect([simd.usesSimd, plain.usesSimd]).toEqual([true, false]);
  const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length });
  const cases = fc.tuple(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 6 })).chain(([blocks, rows]) =>
    fc.record({
      target: bytes(16 * blocks),
      weights: fc.option(bytes(16 * blocks), { nil: undefined }),
      squared: fc.boolean(),
      vectors: bytes(16 * blocks * rows),
      wanted: fc.uint8Array({ minLength: rows, maxLength: rows, max: 1 }),
    }),
  );
  fc.assert(
    fc.property(cases, ({ vectors, wanted, ...probe }) => {
      expect(sumsOf(simd, probe, vectors, wanted)).toEqual(sumsOf(plain, probe, vectors, wanted));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('both kernels add known sums, and find the places between two levels, alike', () => {
  const floats = fc.array(fc.nat(40), { minLength: 1, maxLength: 70 });
  const property = fc.property(floats, fc.nat(40), fc.nat(40), (numbers, low, high) => {
    for (const kernel of [simd, plain]) {
      const known = kernel.room('known', numbers.length);
      known.set(numbers);
      const between = [...numbers.keys()].filter((at) => numbers[at] > low && numbers[at] <= high);
      expect([...kernel.placesBetween(known, low, high)]).toEqual(between);
      const links = Uint32Array.from(numbers.keys(), (row) => 0x10000 + row).reverse();
      const sums = kernel.emptyRoom('sums', numbers.length);
      for (const factor of [0.1, 0.7]) kernel.addResults(factor, [known.byteOffset], links, sums);
      expect([...sums]).toEqual(numbers.toReversed().map((one) => Math.fround(Math.fround(0.1 * one) + 0.7 * one)));
    }
  });
  fc.assert(property, { seed: 2, numRuns: 100 });
});

test('the kernel gives pages the checksums that table files have', async () => {
  await loadHashing();
  const length = 9 * 4096 + 5;
  const bytes = simd.view(simd.allocate(length), length);
  bytes.set(fc.sample(fc.nat(255), { seed: 3, numRuns: length, unbiased: true }));
  const sums = Array.from({ length: 8 }, (_, page) => checksum(bytes.subarray(page * 4096, (page + 1) * 4096)));
  expect([...simd.checkPages(bytes)]).toEqual(sums);
});

test.each([2048, 2064, 16384])('the greatest differences over %i bytes do not overflow', (length) => {
  const [black, white] = [new Uint8Array(length), new Uint8Array(length).fill(255)];
  for (const kernel of [simd, plain]) {
    expect(sumsOf(kernel, { target: black }, white, Uint8Array.of(1))).toEqual([255 * length]);
    expect(sumsOf(kernel, { target: black, squared: true }, white, Uint8Array.of(1))).toEqual([
      Math.fround(255 * 255 * length),
    ]);
    expect(sumsOf(kernel, { target: white, weights: white }, black, Uint8Array.of(1))).toEqual([
      Math.fround(255 * 255 * length),
    ]);
  }
});

test('more rows than one call takes are all measured', () => {
  const rows = 140_000;
  const vectors = Uint8Array.from({ length: rows * 16 }, (_, at) => (at >> 4) % 251);
  const sums = sumsOf(simd, { target: new Uint8Array(16) }, vectors, new Uint8Array(rows).fill(1));
  expect(sums).toEqual(Array.from({ length: rows }, (_, row) => 16 * (row % 251)));
});

test('a long scan gives the same sums before and after other threads have joined in, also in memory that has grown', async () => {
  const [rows, bytes] = [50_001, 128];
  const kernel = new Kernel({ threads: nodePictureTools().scanThreads });
  const links = Uint32Array.from({ length: rows }, (_, row) => 0x10000 + row);
  for (let round = 0; round < 12; round++) {
    const address = kernel.allocate(rows * bytes);
    const vectors = kernel.view(address, rows * bytes);
    for (let row = 0; row < rows; row++) vectors[row * bytes + (row % bytes)] = row + round;
    const sums = new Float32Array(rows).fill(1);
    kernel.addLinked({ target: new Uint8Array(bytes) }, 2, [address], links, sums);
    expect(sums.findIndex((sum, row) => sum !== 1 + 2 * ((row + round) % 256))).toBe(-1);
    await pause(50);
  }
});
