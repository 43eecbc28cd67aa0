import { decodePicture, type PicturePart, type PictureSource } from '../decode/decode.js';
import { explainFailure } from '../decode/failures.js';
import { BUILT_IN_FEATURES } from '../features/catalog.js';
import type { Picture } from '../features/feature.js';

/** One picture to decode, as plain data that can go to a worker. */
export interface Job {
  readonly source: PictureSource;
  readonly part: PicturePart | undefined;
  /** For messages. */
  readonly name: string;
  /** The built-in features to extract. */
  readonly features: readonly string[];
  /** Whether the pixels are needed too, for features whose code lives in the main thread. */
  readonly wantsPicture: boolean;
}

export type JobResult =
  { readonly vectors: Uint8Array[]; readonly picture: Picture | undefined } | { readonly problem: string };

export async function runJob({ source, part, name, features, wantsPicture }: Job): Promise<JobResult> {
  try {
    const picture = await decodePicture(source, part, name);
    const vectors = features.map((wanted) => BUILT_IN_FEATURES.find(({ name }) => name === wanted)!.extract(picture));
    return { vectors, picture: wantsPicture ? picture : undefined };
  } catch (error) {
    return { problem: explainFailure(name, error).message };
  }
}
