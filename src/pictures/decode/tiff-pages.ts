import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { viewOf } from '../../base/bytes.js';
import { QdbError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import type { PictureFile } from './page-source.js';

/** As many as the file table can count. */
const MOST_DIRECTORIES = 0xffff;
const MOST_TAGS = 4096;
const TAG = { kind: 254, oldKind: 255, width: 256, height: 257, tileWidth: 322 };
/** The bits of `kind` that mark a reduced copy and a transparency mask, and the `oldKind` of a reduced copy. */
const [REDUCED, MASK, OLD_REDUCED] = [1, 4, 2];
/** The bytes of a whole number, by TIFF's number for its type. */
const SIZES: Readonly<Record<number, number>> = { 1: 1, 3: 2, 4: 4, 16: 8 };

/** Gives as many of the wanted bytes as the file has. */
type ReadAt = (position: number, length: number) => Uint8Array;

/** The description of one image in a TIFF. */
interface Directory {
  /** The numeric ones. Where the file is cut off, there are none. */
  readonly tags: ReadonlyMap<number, number>;
  /** Changes the file's bytes so that they hold this image alone. */
  isolateIn?(bytes: Uint8Array): void;
}

/** Those of a TIFF or a BigTIFF; none for another format. */
function* directoriesOf(read: ReadAt): Generator<Directory> {
  const head = read(0, 16);
  if (head.length < 16 || !/^(?:II[*+]\0|MM\0[*+])/.test(String.fromCharCode(...head))) return;
  const isLittle = head[0] === 0x49;
  const numberIn = (bytes: Uint8Array, at: number, size: number) => {
    const view = viewOf(bytes);
    if (size === 8) return Number(view.getBigUint64(at, isLittle));
    return size === 1 ? bytes[at]! : view[size === 2 ? 'getUint16' : 'getUint32'](at, isLittle);
  };
  const [wordSize, countSize] = numberIn(head, 2, 2) === 43 ? [8, 8] : [4, 2];
  const tagSize = 4 + 2 * wordSize;
  const seen = new Set<number>();
  for (let pointer = head.slice(wordSize, 2 * wordSize); seen.size < MOST_DIRECTORIES; ) {
    const at = numberIn(pointer, 0, wordSize);
    if (at === 0 || seen.has(at)) return;
    seen.add(at);
    const tags = new Map<number, number>();
    const start = Number.isSafeInteger(at + countSize) ? read(at, countSize) : [];
    const length = start.length < countSize ? 0 : numberIn(start as Uint8Array, 0, countSize) * tagSize;
    const table = length > 0 && length <= MOST_TAGS * tagSize ? read(at + countSize, length + wordSize) : undefined;
    if (!table || table.length < length + wordSize) return yield { tags };
    for (let tag = 0; tag < length; tag += tagSize) {
      const size = SIZES[numberIn(table, tag + 2, 2)];
      if (size && size <= wordSize) tags.set(numberIn(table, tag, 2), numberIn(table, tag + 4 + wordSize, size));
    }
    const own = pointer;
    const end = at + countSize + length;
    yield { tags, isolateIn: (bytes) => bytes.fill(0, end, end + wordSize).set(own, wordSize) };
    pointer = table.slice(length);
  }
}

function isMarkedAsCopy({ tags }: Directory): boolean {
  return ((tags.get(TAG.kind) ?? 0) & (REDUCED | MASK)) !== 0 || tags.get(TAG.oldKind) === OLD_REDUCED;
}

/** Some programs do not mark the levels of a pyramid. Those are tiled, and a half or a quarter of the one before. */
function isLevelAfter({ tags: previous }: Directory, { tags }: Directory): boolean {
  const isReducedBy = (factor: number) =>
    [TAG.width, TAG.height].every((side) => Math.abs(previous.get(side)! / factor - tags.get(side)!) < 1);
  return previous.has(TAG.tileWidth) && tags.has(TAG.tileWidth) && (isReducedBy(2) || isReducedBy(4));
}

function readDirectories(file: PictureFile): Directory[] {
  const readAll = (read: ReadAt) => [...directoriesOf(read)];
  if (typeof file !== 'string') return readAll((position, length) => file.subarray(position, position + length));
  const descriptor = openSync(file, 'r');
  try {
    return readAll((position, length) => {
      const bytes = new Uint8Array(length);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
    });
  } finally {
    closeSync(descriptor);
  }
}

/** For each page, its place among a file's images. Any other format than TIFF has one page. */
function pagesAmong(directories: readonly Directory[]): number[] {
  const pages = [...directories.keys()].filter(
    (at) => !isMarkedAsCopy(directories[at]!) && !(at > 0 && isLevelAfter(directories[at - 1]!, directories[at]!)),
  );
  return pages.length > 0 ? pages : [0];
}

/** Reduced copies, thumbnails and masks are not pages. */
export function countPages(file: PictureFile): number {
  return pagesAmong(readDirectories(file)).length;
}

/** What sharp calls a page: it counts every image in the file, from 0. */
export function imageOfPage(file: PictureFile, page: number): number | undefined {
  return pagesAmong(readDirectories(file))[page - 1];
}

/** What to give sharp so that it reads a page. */
export function locatePage(file: PictureFile, page: number, name: string): { input: PictureFile; image: number } {
  const directories = readDirectories(file);
  const pages = pagesAmong(directories);
  const image = pages[page - 1];
  if (image === undefined) {
    throw new QdbError('not-found', `${name}: no such page. The file has ${counted(pages.length, 'page')}.`);
  }
  const isSound = ({ tags }: Directory) => tags.get(TAG.width) && tags.get(TAG.height);
  if (directories.every(isSound) || !isSound(directories[image]!)) return { input: file, image };
  // sharp refuses all the pages if one directory is damaged, so it gets a copy in which it sees only this page.
  const copy = typeof file === 'string' ? readFileSync(file) : new Uint8Array(file);
  directories[image]!.isolateIn!(copy);
  return { input: copy, image: 0 };
}
