/** How a random test runs: briefly on a fixed seed, or with FUZZ_RUNS=100000 at length on a new one. */
export function runs(numRuns, seed = 1839) {
  return process.env.FUZZ_RUNS ? { numRuns: Number(process.env.FUZZ_RUNS) } : { numRuns, seed };
}
