import { readdirSync } from 'node:fs';
import type { Reporter } from '../../../base/reporter.js';
import { realFileSystem as files } from '../../../store/file-system.js';
import { isLockFile } from '../../../store/lock.js';
import { featurePath, type LearnedName, neuralPath } from '../model.js';
import { withLock } from './steps.js';

/** Removes the models of one feature, or else all of them and the runtime. Relations keep their vectors. */
export function removeModels(feature: LearnedName | undefined, reporter: Reporter): Promise<void> {
  return withLock(reporter, async () => {
    if (feature === 'meaning') return files.remove(featurePath(feature));
    for (const entry of readdirSync(neuralPath(), { withFileTypes: true })) {
      // The runtime and the model of `meaning` are folders.
      if (!isLockFile(entry.name) && !(feature && entry.isDirectory())) files.remove(neuralPath(entry.name));
    }
  });
}
