import { viewOf } from './bytes.js';
import { NumberList } from './number-list.js';

/** Gives each distinct run of bytes a number, counting from 0, without making a string of it. */
export class ByteTable {
  /** Entry `n` is `text[starts[n] .. starts[n + 1]]`. */
  readonly starts = new NumberList();
  text = new Uint8Array(256);
  count = 0;
  #view = viewOf(this.text);
  /** Pairs of a hash and its entry's number plus one, probed in turn. */
  #cells = new Int32Array(32);

  constructor() {
    this.starts.push(0);
  }

  /** How much of `text` is in use. */
  get bytes(): number {
    return this.starts.values[this.count]!;
  }

  /** The number of these bytes. It equals the earlier `count` when they are new. */
  intern(source: DataView, start: number, end: number): number {
    const length = end - start;
    let hash = length;
    let at = start;
    for (; at + 4 <= end; at += 4) {
      hash = Math.imul(hash ^ source.getInt32(at, true), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (; at < end; at++) hash = Math.imul(hash ^ source.getUint8(at), 0x85ebca6b);
    hash ^= hash >>> 13;

    const cells = this.#cells;
    const mask = cells.length - 2;
    let cell = (hash << 1) & mask;
    for (; cells[cell + 1] !== 0; cell = (cell + 2) & mask) {
      if (cells[cell] === hash && this.#holds(cells[cell + 1]! - 1, source, start, length)) return cells[cell + 1]! - 1;
    }
    cells[cell] = hash;
    cells[cell + 1] = this.count + 1;
    this.#append(source, start, length);
    return this.count++;
  }

  #holds(entry: number, source: DataView, start: number, length: number): boolean {
    const starts = this.starts.values;
    const own = starts[entry]!;
    if (starts[entry + 1]! - own !== length) return false;
    const view = this.#view;
    let i = 0;
    for (; i + 4 <= length; i += 4) if (view.getInt32(own + i, true) !== source.getInt32(start + i, true)) return false;
    for (; i < length; i++) if (view.getUint8(own + i) !== source.getUint8(start + i)) return false;
    return true;
  }

  #append(source: DataView, start: number, length: number): void {
    const own = this.starts.values[this.count]!;
    if (own + length > this.text.length) {
      const larger = new Uint8Array((own + length) * 2);
      larger.set(this.text.subarray(0, own));
      this.text = larger;
      this.#view = viewOf(larger);
    }
    const view = this.#view;
    let i = 0;
    for (; i + 4 <= length; i += 4) view.setInt32(own + i, source.getInt32(start + i, true), true);
    for (; i < length; i++) view.setUint8(own + i, source.getUint8(start + i));
    this.starts.push(own + length);
    if (this.count * 4 >= this.#cells.length) this.#spread();
  }

  #spread(): void {
    const old = this.#cells;
    const cells = new Int32Array(old.length * 4);
    const mask = cells.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let cell = (old[from]! << 1) & mask;
      while (cells[cell + 1] !== 0) cell = (cell + 2) & mask;
      cells[cell] = old[from]!;
      cells[cell + 1] = old[from + 1]!;
    }
    this.#cells = cells;
  }
}
