// What a query needs of picture files. The engine reaches it through `PictureTools`, so that it runs without Node too.
import { homedir } from 'node:os';
import { QdbError } from '../../base/errors.js';
import { explainFailure } from '../decode/failures.js';
import { PathFinder } from '../path-finder.js';
import type { Source } from '../record-pictures.js';
import { type Content, readContent } from './content.js';
import { describeAbsence, describeSource, type KeyedSubject, lookFor, readSubject } from './source-files.js';

export { Analysis } from './analyse.js';
export { contentOf } from './content.js';
export { extract } from './extract.js';

export const decodePicture: typeof import('../decode/decode.js').decodePicture = async (...what) =>
  (await import('../decode/decode.js')).decodePicture(...what);

export const decodeSketch: typeof import('../decode/decode.js').decodeSketch = async (source, name) =>
  (await import('../decode/decode.js')).decodeSketch(source, name);

/** Reads the files that a record names for a picture. */
export async function subjectOfSource(folder: string, source: Source): Promise<KeyedSubject> {
  const seen = lookFor(new PathFinder(folder), source);
  if ('missing' in seen) throw new QdbError('not-found', describeAbsence(seen));
  return readSubject(source, seen).catch((error) => {
    throw explainFailure(describeSource(source), error);
  });
}

/** A file from the current folder, or else the relation's. */
export async function readTypedPath(relationFolder: string, typed: string): Promise<Content | undefined> {
  // No shell expands a ~ inside a query.
  const expanded = typed.replace(/^~(?=[\\/])/, homedir);
  for (const folder of [process.cwd(), relationFolder]) {
    const lookup = new PathFinder(folder).lookUp(expanded);
    if (!lookup.found) continue;
    return readContent(lookup.path, Number(lookup.stats.size)).catch((error) => {
      throw explainFailure(typed, error);
    });
  }
  return undefined;
}
