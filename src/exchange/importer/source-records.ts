import type { ImportContext, SourceRecord } from '../incoming.js';
import type { Sources } from '../sources/open-sources.js';

/** Up to about this many characters, what the first pass read is kept for the second. */
const MOST_KEPT = 48 << 20;
/** What a cell costs in memory besides its text, in the same unit. */
const CELL_COST = 16;

function weightOf(held: unknown): number {
  if (!Array.isArray(held)) return CELL_COST + ((held as string | undefined)?.length ?? 0);
  let weight = CELL_COST;
  for (const inner of held) weight += weightOf(inner);
  return weight;
}

/** The records of all the sources, as often as they are asked for. A small source is read once, a large one each time. */
export class SourceRecords {
  #kept: (readonly SourceRecord[])[] | undefined;
  #isTooLarge: boolean;
  readonly #size: number;

  constructor(
    private readonly readers: Sources['readers'],
    private readonly pictures: readonly string[],
    private readonly context: ImportContext,
  ) {
    this.#size = readers.reduce((sum, { file }) => sum + (file?.size ?? 0), 0);
    this.#isTooLarge = this.#size > MOST_KEPT;
  }

  /** Whether they are all pictures, of which only new ones are brought in. */
  get arePictures(): boolean {
    return this.readers.length === 0;
  }

  async *batches(task: string): AsyncGenerator<readonly SourceRecord[]> {
    if (this.#kept) {
      const total = this.#kept.reduce((sum, { length }) => sum + length, 0);
      let done = 0;
      for (const batch of this.#kept) {
        yield batch;
        done += batch.length;
        this.context.options.onProgress?.({ task, done, total, unit: 'records' });
      }
      return;
    }
    const kept: (readonly SourceRecord[])[] = [];
    let weight = 0;
    for await (const batch of this.#read(task)) {
      if (!this.#isTooLarge) for (const { slots } of batch) weight += weightOf(slots);
      this.#isTooLarge ||= weight > MOST_KEPT;
      if (this.#isTooLarge) kept.length = 0;
      else if (batch.length > 0) kept.push(batch);
      yield batch;
    }
    if (!this.#isTooLarge) this.#kept = kept;
  }

  async *#read(task: string): AsyncGenerator<readonly SourceRecord[]> {
    const { onProgress } = this.context.options;
    const total = this.#size;
    let before = 0;
    for (const { read, file } of this.readers) {
      for await (const batch of read(this.context)) {
        yield batch;
        if (total > 0)
          onProgress?.({ task, done: Math.min(before + (file?.position ?? 0), total - 1), total, unit: 'bytes' });
      }
      before += file?.size ?? 0;
    }
    if (total > 0) onProgress?.({ task, done: total, total, unit: 'bytes' });
    if (this.pictures.length === 0) return;
    const { readPictures } = await import('../formats/pictures-reader.js');
    let done = 0;
    for await (const batch of readPictures(this.pictures, this.context)) {
      yield batch;
      done += batch.length;
      onProgress?.({ task, done, total: this.pictures.length, unit: 'pictures' });
    }
  }
}
