import type { Shortlist } from '../pictures/nearest.js';
import type { PicturePlace } from '../pictures/picture-match.js';
import type { RecordSet } from '../reading/record-set.js';

/** A picture term such as `like(…)`, ready to run on one snapshot. */
export interface PictureTerm {
  readonly top?: number;
  readonly within?: number;
  /** The slot of the record in `like(#n)`, which comes first among equals. */
  readonly example?: number;
  /**
   * Lends `read` the distances by slot: Infinity for a record that is not allowed or has no picture. With `nearest`,
   * only that many of the nearest are looked at, and the others may have any greater finite distance; or
   * `read` may get a shortlist.
   */
  measure<T>(
    allowed: RecordSet,
    nearest: number | undefined,
    read: (distances: Float32Array | Shortlist) => T,
  ): Promise<T>;
  /** By slot, the picture that gave each of these hits its distance. It is asked only about hits that are shown. */
  locate(hits: RecordSet): Promise<ReadonlyMap<number, PicturePlace>>;
  /** Ways in which its hits may not be all that the asker wants. It is asked after `measure`. */
  warnings?(): string[];
}
