// The index of some pictures' keypoints: for each word, the keypoints that have it.

import { onesIn } from '../../base/bytes.js';
import { addTo } from '../../base/group-by.js';
import { type ExampleKeypoints, KEYPOINT_BITS } from './find-keypoints.js';
import { KEYPOINT_LENGTH, type Keypoints, PLACE, POSE, WORD_BITS, withWord, wordOf } from './keypoints.js';

/** 32-bit numbers a posting: the first half of a keypoint's code, its place, and its pose with its picture's number. */
const POSTING_LENGTH = 4;
const WORDS = 2 ** WORD_BITS;
/** Of the 64 bits of code in a posting. Unrelated keypoints differ in about half. */
const MOST_DIFFERING = 10;

export type Postings = {
  /** Where each word's postings start, and where the last one's end. */
  readonly starts: Uint32Array;
  readonly postings: Uint32Array;
};

/** A keypoint of the example, and one of a picture that looks like it. */
export interface Lead {
  readonly keypoint: number;
  readonly place: number;
  readonly pose: number;
  readonly differing: number;
}

/** `keypointsOf` is asked twice for each picture, in order, so that they need not all be in memory. */
export function buildPostings(pictures: number, keypointsOf: (picture: number) => Keypoints): Postings {
  const starts = new Uint32Array(WORDS + 1);
  for (let picture = 0; picture < pictures; picture++) {
    const { numbers } = keypointsOf(picture);
    for (let at = POSE; at < numbers.length; at += KEYPOINT_LENGTH) starts[wordOf(numbers[at]!) + 1]! += POSTING_LENGTH;
  }
  for (let word = 0; word < WORDS; word++) starts[word + 1]! += starts[word]!;
  const postings = new Uint32Array(starts[WORDS]!);
  const next = starts.slice();
  for (let picture = 0; picture < pictures; picture++) {
    const { numbers } = keypointsOf(picture);
    for (let at = 0; at < numbers.length; at += KEYPOINT_LENGTH) {
      const pose = numbers[at + POSE]!;
      const to = next[wordOf(pose)]!;
      next[wordOf(pose)] = to + POSTING_LENGTH;
      postings[to] = numbers[at]!;
      postings[to + 1] = numbers[at + 1]!;
      postings[to + 2] = numbers[at + PLACE]!;
      postings[to + 3] = withWord(pose, picture);
    }
  }
  return { starts, postings };
}

/**
 * The leads to each picture, by its number. They do not depend on what else is indexed.
 * `postingsOf` is asked for words in ascending order.
 */
export function findLeads(example: ExampleKeypoints, postingsOf: (word: number) => Uint32Array): Map<number, Lead[]> {
  const { probes, numbers } = example;
  const leads = new Map<number, Lead[]>();
  for (const probe of probes) {
    const keypoint = probe & (2 ** KEYPOINT_BITS - 1);
    const low = numbers[keypoint * KEYPOINT_LENGTH]!;
    const high = numbers[keypoint * KEYPOINT_LENGTH + 1]!;
    const list = postingsOf(probe >>> KEYPOINT_BITS);
    for (let at = 0; at < list.length; at += POSTING_LENGTH) {
      const differing = onesIn(list[at]! ^ low) + onesIn(list[at + 1]! ^ high);
      if (differing > MOST_DIFFERING) continue;
      const pose = list[at + 3]!;
      addTo(leads, wordOf(pose), { keypoint, place: list[at + 2]!, pose, differing });
    }
  }
  return leads;
}
