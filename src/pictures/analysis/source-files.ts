import { describePage, pageOf } from '../decode/page-source.js';
import { markOf, type PathFinder } from '../path-finder.js';
import { geometryOf, type Source } from '../record-pictures.js';
import { keyOfPage, keyOfText } from '../tables/file-table.js';
import type { Key } from '../tables/key-index.js';
import { readContent } from './content.js';
import type { Subject } from './extract.js';

/** A file or folder, with the mark by which a change to it is noticed. */
export interface Watch {
  readonly path: string;
  readonly mark: string;
}

/** A picture's file, and its mask's if it has one, as they are on disk now. */
export interface FoundFiles {
  readonly files: readonly (Watch & { readonly size: number })[];
  /** 0 while a file is too fresh for its stamp to be trusted. */
  readonly stamp: bigint;
}

export interface KeyedSubject extends Subject {
  readonly key: Key;
  readonly maskKey?: Key | undefined;
}

export interface Absence {
  /** The path as it was typed. */
  readonly missing: string;
  readonly watch: Watch;
}

export function lookFor(finder: PathFinder, { image, region }: Source): FoundFiles | Absence {
  const files = [];
  for (const typed of region && 'mask' in region ? [image, region.mask] : [image]) {
    const lookup = finder.lookUp(typed);
    if (!lookup.found) return { missing: typed, watch: { path: lookup.deadEnd, mark: lookup.mark } };
    files.push({ path: lookup.path, mark: markOf(lookup.path, lookup.stats), size: Number(lookup.stats.size) });
  }
  const marks = files.map(({ mark }) => mark);
  return { files, stamp: marks.includes('') ? 0n : keyOfText(marks.join()) };
}

export function describeAbsence({ missing }: Absence): string {
  return `${missing}: no such file. Mend the path, or let "qdb check --relink" look for it.`;
}

export function describeSource({ image, page, region }: Source): string {
  return region ? `${image}, region "${region.name}"` : describePage(image, page);
}

/** The key of a page or a region comes from the content of its file, so it too survives a move. */
export async function readSubject(source: Source, { files }: FoundFiles, read = readContent): Promise<KeyedSubject> {
  const [image, mask] = await Promise.all(files.map(({ path, size }) => read(path, size)));
  const { page, region } = source;
  const name = describeSource(source);
  if (!region) return { key: keyOfPage(image!.key, page), source: pageOf(image!.source, page), name };
  const key = keyOfText(`${image!.key} ${mask ? mask.key : geometryOf(region)}`);
  const part = 'box' in region ? { box: region.box } : { mask: mask!.source, maskName: `the mask for ${name}` };
  return { key, maskKey: mask?.key, source: image!.source, part, name };
}
