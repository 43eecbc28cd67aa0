import { QdbError } from '../base/errors.js';
import type { ScanThreads } from './kernel/kernel.js';
import type { KnownFeature } from './known-features.js';

/** What picture queries use of Node. Without it they answer from the tables as those stand. */
export interface PictureTools {
  /** The features that need a model. */
  readonly learnedFeatures: readonly KnownFeature[];
  /** The machine's. */
  readonly memoryBytes: number;
  readonly scanThreads?: ScanThreads;
  /** Loads the code that reads and decodes picture files. */
  analysis(): Promise<typeof import('./analysis/for-queries.js')>;
}

export const NO_TOOLS: PictureTools = {
  learnedFeatures: [],
  memoryBytes: 2 ** 31,
  async analysis() {
    throw new QdbError('usage', 'No picture can be analysed here. Ask by one that "qdb index" has analysed.');
  },
};
