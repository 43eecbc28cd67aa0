/** Red, green and blue of sRGB, from 0 to 255. */
export type Rgb = readonly [red: number, green: number, blue: number];

/** Oklab, where equal steps look about equal: lightness from 0 to 1, then green to red and blue to yellow. */
export type Lab = readonly [lightness: number, a: number, b: number];

function linear(level: number): number {
  const unit = level / 255;
  return unit <= 0.04045 ? unit / 12.92 : ((unit + 0.055) / 1.055) ** 2.4;
}

export function toLab(rgb: Rgb): Lab {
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

/** Three bytes on one scale but for lightness, which counts half: it varies most and says least. */
export function labBytes(rgb: Rgb): number[] {
  const [lightness, a, b] = toLab(rgb);
  return [lightness * 200, 128 + a * 400, 128 + b * 400].map(Math.round);
}

/** Oklab as lightness, chroma (0 for grey, about 0.3 at most) and hue in degrees (red is 29). */
export type Lch = readonly [lightness: number, chroma: number, hue: number];

export function toLch(rgb: Rgb): Lch {
  const [lightness, a, b] = toLab(rgb);
  return [lightness, Math.sqrt(a * a + b * b), ((Math.atan2(b, a) * 180) / Math.PI + 360) % 360];
}
