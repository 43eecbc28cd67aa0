import { NO_STAMP, type Stamp } from './stamp.js';

/**
 * Where a relation's files are read from: the disk, memory, or a web server. All that answers a query reads through it.
 *
 * Every call is synchronous, because a query makes thousands of small reads. A storage that has yet to fetch some bytes
 * throws `NotLoaded`; `Reader.read` waits for them, and runs the query again.
 */
export interface Storage {
  /** A file that is not there has an empty mark. */
  stamp(path: string): Stamp;
  /** The names in a folder; none if it is not there. */
  list(folder: string): string[];
  /** A small file, whole; undefined if it is not there. */
  readFile(path: string): Uint8Array | undefined;
  /** A large file, to read in pieces; undefined if it is not there. */
  open(path: string): FileHandle | undefined;
  /** Closes every file that is not pinned. Their handles open them again when needed. */
  closeFiles?(): void;
  /** Where a symbolic link points, if `path` is one. */
  linkTarget?(path: string): string | undefined;
}

/** One version of one file. It needs no closing. */
export interface FileHandle {
  readonly size: number;
  /** The file's when it was opened. */
  readonly stamp: Stamp;
  /** Fills `target`. Throws `FileReplaced` if this version of the file can no longer be had. */
  read(target: Uint8Array, offset: number): void;
  /**
   * Keeps the file open, from its next read until the returned function is called, so that it stays readable when a
   * writer replaces it. With `now` it is opened at once.
   */
  pin?(now: boolean): () => void;
  /** Whether an editor has saved into this very file since it was opened. */
  wasRewritten?(): boolean;
}

/** The text changed between two looks at it. Whoever catches this starts again from a new survey. */
export class TextChanged extends Error {}

/** A file was replaced, removed or cut short after its handle was made. */
export class FileReplaced extends TextChanged {
  constructor(readonly path: string) {
    super(`${path} was replaced`);
  }
}

/** The bytes are on their way. Once `arrival` has settled, the same call must succeed or fail for another reason. */
export class NotLoaded extends Error {
  constructor(readonly arrival: Promise<unknown>) {
    super('The bytes have not arrived yet');
  }
}

/**
 * Visits each place below `count`. Where bytes are missing it goes on, and throws `NotLoaded` for them all at the end,
 * so that they are fetched side by side and cost one rerun.
 */
export function visitLoading(count: number, visit: (at: number) => void): void {
  let arrivals: Set<Promise<unknown>> | undefined;
  for (let at = 0; at < count; at++) {
    try {
      visit(at);
    } catch (error) {
      if (!(error instanceof NotLoaded)) throw error;
      arrivals = (arrivals ?? new Set()).add(error.arrival);
    }
  }
  if (arrivals) throw new NotLoaded(Promise.all(arrivals));
}

export function memoryFile(bytes: Uint8Array, stamp = NO_STAMP): FileHandle {
  return {
    size: bytes.length,
    stamp,
    read: (target, offset) => target.set(bytes.subarray(offset, offset + target.length)),
  };
}

/** As `memoryFile` of the parts end to end, without a copy of them. They must not change. */
export function partsFile(parts: readonly Uint8Array[]): FileHandle {
  return {
    size: parts.reduce((sum, { length }) => sum + length, 0),
    stamp: NO_STAMP,
    read(target, offset) {
      let start = -offset;
      for (const part of parts) {
        const [from, to] = [Math.max(0, -start), Math.min(part.length, target.length - start)];
        if (from < to) target.set(part.subarray(from, to), start + from);
        start += part.length;
      }
    },
  };
}
