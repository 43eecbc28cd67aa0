import { NO_BYTES } from '../base/bytes.js';
import { HEAD_BYTES, type LineEnd, lineEndOf, needsConversion, toScannable } from '../records/encoding.js';
import { type FileHandle, memoryFile, type Storage, TextChanged } from './storage.js';
import type { SurveyedFile } from './survey.js';

/** A small file, whole, as it was at the survey. One that is not there is empty. */
export function readSurveyed(storage: Storage, { path, stamp }: SurveyedFile): Uint8Array {
  if (!stamp.mark) return NO_BYTES;
  const bytes = storage.readFile(path);
  if (!bytes || storage.stamp(path).mark !== stamp.mark) throw new TextChanged();
  return bytes;
}

export function openSurveyed(storage: Storage, { path, stamp }: SurveyedFile): FileHandle {
  if (!stamp.mark) return memoryFile(NO_BYTES);
  const handle = storage.open(path);
  if (handle?.stamp.mark !== stamp.mark) throw new TextChanged();
  return handle;
}

/** With `scratch`, the result may live in it, and lasts only until its next use. */
export function readRange(handle: FileHandle, offset: number, length: number, scratch = NO_BYTES): Uint8Array {
  if (offset + length > handle.size) throw new TextChanged();
  const bytes = scratch.length >= length ? scratch.subarray(0, length) : new Uint8Array(length);
  handle.read(bytes, offset);
  return bytes;
}

/** `Stable`, for reading at any place. UTF-16 is converted in memory, and offsets count the converted bytes. */
export class TextFile {
  readonly handle: FileHandle;
  readonly size: number;
  readonly lineEnd: LineEnd;
  /** All of the text, if it had to be converted. */
  readonly converted: Uint8Array | undefined;

  constructor(
    storage: Storage,
    readonly surveyed: SurveyedFile,
  ) {
    const handle = openSurveyed(storage, surveyed);
    const head = readRange(handle, 0, Math.min(handle.size, HEAD_BYTES));
    const scannable = needsConversion(head) ? toScannable(readRange(handle, 0, handle.size)) : undefined;
    this.converted = scannable?.bytes;
    this.lineEnd = scannable?.lineEnd ?? lineEndOf(head);
    this.handle = scannable ? memoryFile(scannable.bytes) : handle;
    this.size = this.handle.size;
  }

  read(offset: number, length: number, scratch?: Uint8Array): Uint8Array {
    return readRange(this.handle, offset, length, scratch);
  }
}
