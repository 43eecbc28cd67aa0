import { areaOf, decodePicture, type PicturePart, type PictureSource } from '../decode/decode.js';
import { SIDES } from './feature.js';
import { keypointsToKeep } from './find-keypoints.js';
import { encodeKeypoints } from './keypoints.js';

/** A picture's row in the table of keypoints. */
export async function keypointRow(
  source: PictureSource,
  part: PicturePart | undefined,
  name: string,
): Promise<Uint8Array> {
  const area = await areaOf(source, part, name);
  return encodeKeypoints(keypointsToKeep(await decodePicture(source, part, name, SIDES.kept), area));
}
