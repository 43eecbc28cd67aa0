import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { PathFinder } from '../pictures/path-finder.js';
import { decodeFile } from '../records/encoding.js';

export const VARIABLES = ['QbicDatabaseName', 'QbicImagePath', 'QbicTextPath', 'QbicConnectMode'] as const;

/** A mistyped mode is refused too: it may have been meant to protect the database. */
export function requireWritable(): void {
  const mode = process.env.QbicConnectMode || 'w';
  if (/^r?w$/i.test(mode)) return;
  if (mode.toLowerCase() !== 'r') {
    throw new QdbError('usage', `QbicConnectMode must be r or w, but is ${quoted(mode)}. Nothing was changed.`);
  }
  throw new QdbError('io', 'QbicConnectMode=r forbids writes. Nothing was changed. To write, set QbicConnectMode=w.');
}

function findersFor(variable: (typeof VARIABLES)[number]): PathFinder[] {
  const folders = (process.env[variable] ?? '').split(';').filter(Boolean);
  return ['.', ...folders].map((folder) => new PathFinder(resolve(folder)));
}

function firstFound(finders: readonly PathFinder[], name: string): string | undefined {
  for (const finder of finders) {
    const path = finder.find(name);
    if (path) return path;
  }
  return undefined;
}

/** Finds files in the current folder, then along QBIC's paths. Make a new one for each task. */
export class SearchPaths {
  readonly #images = findersFor('QbicImagePath');
  readonly #texts = findersFor('QbicTextPath');

  /** The absolute path of a picture or a mask. */
  image(name: string): string {
    const path = firstFound(this.#images, name);
    if (path) return path;
    const others = this.#images.length > 1 ? ` or in QbicImagePath (${process.env.QbicImagePath})` : '';
    const wayOut = others ? '' : ' QbicImagePath can list more folders.';
    throw new QdbError(
      'not-found',
      `There is no file ${JSON.stringify(name)} in the current folder${others}.${wayOut}`,
    );
  }

  /** The text of `NAME.txt`, if there is one. It may also lie beside the picture, or directly in a text folder. */
  keywords(name: string, imagePath?: string): string | undefined {
    const path =
      firstFound(this.#texts, `${name}.txt`) ??
      (imagePath && this.#texts[0]!.find(`${imagePath}.txt`)) ??
      firstFound(this.#texts.slice(1), `${basename(name)}.txt`);
    return path ? decodeFile(readFileSync(path)) : undefined;
  }
}
