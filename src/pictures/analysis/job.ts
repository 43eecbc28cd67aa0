import { decodePicture, type PicturePart, type PictureSource } from '../decode/decode.js';
import { explainFailure } from '../decode/failures.js';
import { fileAndPage } from '../decode/page-source.js';
import { KEYPOINTS } from '../details/feature.js';
import { BUILT_IN_FEATURES } from '../features/catalog.js';
import { PICTURE_SIDE, type Picture, type Side } from '../features/feature.js';

/** One picture to decode, as plain data that can go to a worker. */
export interface Job {
  readonly source: PictureSource;
  readonly part: PicturePart | undefined;
  /** For messages. */
  readonly name: string;
  /** The built-in features to extract. */
  readonly features: readonly string[];
  /** The sizes at which the pixels are needed too, by features whose code lives in the main thread. */
  readonly sides: readonly Side[];
}

export type JobResult = { readonly vectors: Uint8Array[]; readonly pictures: Picture[] } | { readonly problem: string };

/** `readContent` gives a small file's bytes, and only the path of a large one. */
export function isLarge({ source }: Job): boolean {
  return typeof fileAndPage(source).file === 'string';
}

export async function runJob({ source, part, name, features, sides }: Job): Promise<JobResult> {
  try {
    const decoded = new Map<Side, Picture>();
    const decodedAt = async (side: Side) => {
      if (!decoded.has(side)) decoded.set(side, await decodePicture(source, part, name, side));
      return decoded.get(side)!;
    };
    const vectors = [];
    for (const wanted of features) {
      vectors.push(
        wanted === KEYPOINTS.name
          ? await (await import('../details/analyse.js')).keypointRow(source, part, name)
          : BUILT_IN_FEATURES.find(({ name }) => name === wanted)!.extract(await decodedAt(PICTURE_SIDE)),
      );
    }
    const pictures = [];
    for (const side of sides) pictures.push(await decodedAt(side));
    return { vectors, pictures };
  } catch (error) {
    return { problem: explainFailure(name, error).message };
  }
}
