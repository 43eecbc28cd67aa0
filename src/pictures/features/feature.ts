/** The longer side of a picture as the features get it. */
export const PICTURE_SIDE = 128;

/** A picture, or a part of one, decoded small: upright, in sRGB, with transparency on white. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Three bytes a pixel, row by row. */
  readonly rgb: Uint8Array;
  /** One byte a pixel; only pixels that are not zero belong to the picture. Absent when all do. */
  readonly mask?: Uint8Array;
}

/** A way to describe a picture in a fixed number of bytes, compared by their summed differences. */
export interface Feature {
  readonly name: string;
  /** Raised whenever `extract` changes, so that stored vectors are computed again. */
  readonly version: number;
  /** The length of a vector: a multiple of 16. */
  readonly bytes: number;
  /** Turns the summed differences into a distance of about 1 for unrelated pictures. */
  readonly scale: number;
  extract(picture: Picture): Uint8Array;
}

/**
 * A query that is not a picture, against the vectors of one feature. Its distance is either
 * `scale * sum(weights[i] * |target[i] - vector[i]|)`, where absent weights are 1, or what `distance` gives
 * for the vector that starts at `offset`.
 */
export type Probe =
  | { readonly feature: Feature; readonly target: Uint8Array; readonly weights?: Uint8Array; readonly scale: number }
  | { readonly feature: Feature; distance(table: Uint8Array, offset: number): number };
