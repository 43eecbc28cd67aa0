/** Red, green and blue of sRGB, from 0 to 255. */
export type Rgb = readonly [red: number, green: number, blue: number];

/** Oklab, where equal steps look about equal: lightness from 0 to 1, then green to red and blue to yellow. */
export type Lab = readonly [lightness: number, a: number, b: number];

let linearLevels: Float64Array | undefined;

function linear(level: number): number {
  linearLevels ??= Float64Array.from({ length: 256 }, (_, step) =>
    step <= 10 ? step / 255 / 12.92 : ((step / 255 + 0.055) / 1.055) ** 2.4,
  );
  return linearLevels[Math.round(level)]!;
}

function toLab(rgb: Rgb): Lab {
  const red = linear(rgb[0]);
  const green = linear(rgb[1]);
  const blue = linear(rgb[2]);
  const long = Math.cbrt(0.4122214708 * red + 0.5363325363 * green + 0.0514459929 * blue);
  const medium = Math.cbrt(0.2119034982 * red + 0.6806995451 * green + 0.1073969566 * blue);
  const short = Math.cbrt(0.0883024619 * red + 0.2817188376 * green + 0.6299787005 * blue);
  return [
    0.2104542553 * long + 0.793617785 * medium - 0.0040720468 * short,
    1.9779984951 * long - 2.428592205 * medium + 0.4505937099 * short,
    0.0259040371 * long + 0.7827717662 * medium - 0.808675766 * short,
  ];
}

/** The second and third byte of a grey. */
export const NEUTRAL_BYTE = 128;

/** Three bytes on one scale but for lightness, which counts half: it varies most and says least. */
export function writeLab(vector: Uint8Array, offset: number, rgb: Rgb): void {
  const lab = toLab(rgb);
  vector[offset] = Math.round(lab[0] * 200);
  vector[offset + 1] = Math.round(NEUTRAL_BYTE + lab[1] * 400);
  vector[offset + 2] = Math.round(NEUTRAL_BYTE + lab[2] * 400);
}

/** Oklab as lightness, chroma (0 for grey, about 0.3 at most) and hue in degrees (red is 29). */
export type Lch = readonly [lightness: number, chroma: number, hue: number];

export function toLch(rgb: Rgb): Lch {
  const [lightness, a, b] = toLab(rgb);
  return [lightness, Math.sqrt(a * a + b * b), ((Math.atan2(b, a) * 180) / Math.PI + 360) % 360];
}
