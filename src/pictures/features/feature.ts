/** The longer side of a picture as the features get it. */
export const PICTURE_SIDE = 128;

/** The longer side that a picture is resized to. With `atMost`, a smaller picture is not enlarged. */
export type Side = number | { readonly atMost: number };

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

/** A feature whose code runs in the main thread, on pixels that the workers have decoded. */
export interface HostedFeature extends Pick<Feature, 'name' | 'scale'> {
  readonly version: number | string;
  /** The longer side of the pictures that it is given, in pixels. */
  readonly side: Side;
  /**
   * Called for many pictures at once, so it may gather them into batches.
   * A `problem` costs only this picture; what it throws ends the analysis.
   */
  describe(picture: Picture): Promise<Uint8Array | { readonly problem: string }>;
  /** A vector near those of the pictures that show what a sentence says. It throws what `obstacle` would give. */
  describeSentence?(sentence: string): Promise<SentenceVector>;
  /** A user's feature may have its name, and then takes its place: an earlier release left the name free. */
  readonly givesWay?: boolean;
  /** Why `describe` must not be called now, and the way out. Vectors that are stored can be used all the same. */
  obstacle?(): string | undefined;
  /** Its vectors are too costly to compute twice at once, or to drop because another version is tried. */
  readonly isCostly?: boolean;
  /** The kernel sums the squares of its differences. */
  readonly squared?: boolean;
  /** Takes the place of the scaled, summed differences. */
  distance?(example: Uint8Array, other: Uint8Array): number;
  /** The numbers that a stored vector stands for, where they are not its bytes. */
  readable?(vector: Uint8Array): number[];
}

export interface SentenceVector {
  readonly vector: Uint8Array;
  /** Whether the sentence was longer than the model reads. */
  readonly isCut: boolean;
}

/**
 * A query that is not a picture, against the vectors of one feature. Its distance is either
 * `scale * sum(weights[i] * |target[i] - vector[i]|)`, where absent weights are 1, or what `distance` gives
 * for the vector that starts at `offset`.
 */
export type Probe =
  | { readonly feature: Feature; readonly target: Uint8Array; readonly weights?: Uint8Array; readonly scale: number }
  | { readonly feature: Feature; distance(table: Uint8Array, offset: number): number };
