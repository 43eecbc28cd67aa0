import { totalmem } from 'node:os';
import { Helpers } from './kernel/helpers.js';
import { LearnedFeature, MeaningFeature } from './neural/feature.js';
import type { PictureTools } from './picture-tools.js';

export function nodePictureTools(): PictureTools {
  return {
    learnedFeatures: [new LearnedFeature('neural'), new MeaningFeature()],
    memoryBytes: totalmem(),
    scanThreads: (simd) => new Helpers(simd),
    analysis: () => import('./analysis/for-queries.js'),
  };
}
