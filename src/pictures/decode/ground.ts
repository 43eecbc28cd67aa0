const WHITE = 255;
const DARK_GREY = 64;
const PALE = 224;

/** The grey to put behind a picture of four bytes a pixel: white, unless that would hide what is drawn. */
export function groundFor(rgba: Uint8Array): number {
  let drawn = 0;
  let visibleOnWhite = 0;
  for (let at = 0; at < rgba.length; at += 4) {
    const alpha = rgba[at + 3]!;
    drawn += alpha;
    if (rgba[at]! < PALE || rgba[at + 1]! < PALE || rgba[at + 2]! < PALE) visibleOnWhite += alpha;
  }
  return visibleOnWhite < drawn / 10 ? DARK_GREY : WHITE;
}

/** Whether it is opaque. The outermost pixels need only be touched: a drawing's edge may fall inside them. */
function isSolid(rgba: Uint8Array, width: number): boolean {
  const height = rgba.length / 4 / width;
  for (let y = 0, at = 3; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const isOuter = x === 0 || y === 0 || x === width - 1 || y === height - 1;
      if (rgba[at]! < (isOuter ? 1 : 250)) return false;
    }
  }
  return true;
}

export const withoutAlpha = (rgba: Uint8Array) => rgba.filter((_, at) => at % 4 !== 3);

/** From four bytes a pixel to three, by laying the picture on white or grey. */
export function flatten(rgba: Uint8Array, width: number): Uint8Array {
  if (isSolid(rgba, width)) return withoutAlpha(rgba);
  const ground = groundFor(rgba);
  const rgb = new Uint8Array((rgba.length / 4) * 3);
  for (let from = 0, to = 0; from < rgba.length; from += 4) {
    const alpha = rgba[from + 3]!;
    for (let channel = 0; channel < 3; channel++) {
      rgb[to++] = (rgba[from + channel]! * alpha + ground * (255 - alpha) + 127) / 255;
    }
  }
  return rgb;
}
