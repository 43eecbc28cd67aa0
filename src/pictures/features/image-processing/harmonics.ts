/** The number of samples in one turn of a periodic signal. */
export const SAMPLES = 128;

let cosines: Float64Array | undefined;

/** Of `step` parts in `SAMPLES` of a turn. */
export function cosine(step: number): number {
  cosines ??= Float64Array.from({ length: SAMPLES }, (_, at) => Math.cos((2 * Math.PI * at) / SAMPLES));
  return cosines[step & (SAMPLES - 1)]!;
}

export const sine = (step: number) => cosine(step - SAMPLES / 4);

/** The strengths of a signal's lowest harmonics, from the first: the same wherever it starts and whichever way it runs. */
export function harmonics(signal: Float64Array, count: number): number[] {
  return Array.from({ length: count }, (_, below) => {
    let real = 0;
    let imaginary = 0;
    for (let at = 0; at < SAMPLES; at++) {
      real += signal[at]! * cosine(at * (below + 1));
      imaginary += signal[at]! * sine(at * (below + 1));
    }
    return Math.hypot(real, imaginary) / SAMPLES;
  });
}
