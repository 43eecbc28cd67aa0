/**
 * The table of keypoints is analysed and kept like a feature's, but gives no distance, so no query or Schema names it.
 * The hyphen keeps its name apart from those of users' features. Raise the version when a row or a posting changes.
 */
export const KEYPOINTS = { name: 'detail-keypoints', version: 1 } as const;

/** Pictures are decoded at no more than this. A detail needs fewer pixels than the whole that holds it. */
export const SIDES = { kept: { atMost: 1024 }, example: { atMost: 768 } } as const;
