import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { unlessMissing } from '../base/errors.js';
import { HEAD_BYTES, type LineEnd, lineEndOf, needsConversion, toScannable } from '../records/encoding.js';
import { stampOf } from './stamp.js';
import type { SurveyedFile } from './survey.js';

/** The text changed between two looks at it. Whoever catches this starts again from a new survey. */
export class TextChanged extends Error {}

/** Enough for another thread to read the same text. */
export type SharedText = number | Uint8Array;

export function readShared(text: SharedText, offset: number, length: number, scratch?: Uint8Array): Uint8Array {
  if (typeof text !== 'number') return text.subarray(offset, offset + length);
  const bytes = scratch && scratch.length >= length ? scratch.subarray(0, length) : new Uint8Array(length);
  if (readSync(text, bytes, 0, length, offset) !== length) throw new TextChanged();
  return bytes;
}

function openAsSurveyed(file: SurveyedFile): number {
  const descriptor = unlessMissing(() => openSync(file.path, 'r'));
  if (descriptor === undefined) throw new TextChanged();
  if (stampOf(fstatSync(descriptor, { bigint: true })).mark === file.stamp.mark) return descriptor;
  closeSync(descriptor);
  throw new TextChanged();
}

/** A small file, whole, as it was at the survey. One that is not there is empty. */
export function readSurveyed(file: SurveyedFile): Uint8Array {
  if (!file.stamp.mark) return new Uint8Array(0);
  const descriptor = openAsSurveyed(file);
  try {
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** `Stable`, open for reading at any place. UTF-16 is converted in memory, and offsets count the converted bytes. */
export class TextFile {
  readonly size: number;
  readonly lineEnd: LineEnd;
  shared: SharedText;
  readonly #written: string;

  constructor(file: SurveyedFile) {
    this.shared = file.stamp.mark ? openAsSurveyed(file) : new Uint8Array(0);
    try {
      this.#written = this.#lastWrite();
      this.size = typeof this.shared === 'number' ? fstatSync(this.shared).size : 0;
      const head = this.read(0, Math.min(this.size, HEAD_BYTES));
      this.lineEnd = lineEndOf(head);
      if (!needsConversion(head)) return;
      const { bytes, lineEnd } = toScannable(this.read(0, this.size));
      this.close();
      this.shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
      this.shared.set(bytes);
      this.size = bytes.length;
      this.lineEnd = lineEnd;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** With `scratch`, the result may live in it, and lasts only until its next use. */
  read(offset: number, length: number, scratch?: Uint8Array): Uint8Array {
    if (offset + length > this.size) throw new TextChanged();
    return readShared(this.shared, offset, length, scratch);
  }

  /** Whether an editor has saved over it since it was opened. Being replaced by another file does it no harm. */
  wasRewritten(): boolean {
    return typeof this.shared === 'number' && this.#lastWrite() !== this.#written;
  }

  #lastWrite(): string {
    if (typeof this.shared !== 'number') return '';
    const { size, mtimeNs } = fstatSync(this.shared, { bigint: true });
    return `${size}:${mtimeNs}`;
  }

  close(): void {
    if (typeof this.shared === 'number') closeSync(this.shared);
    this.shared = new Uint8Array(0);
  }
}
