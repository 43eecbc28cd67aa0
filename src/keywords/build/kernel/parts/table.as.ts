import { List } from './list.as';

/** Bytes are read eight at a time, so every run of them needs this many more after it. */
export const SLACK: u32 = 8;

const SCATTER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

/** The bytes from here on, if they are fewer than eight. */
function lastBytes(at: usize, count: usize): u64 {
  return load<u64>(at) & (((<u64>1) << (count * 8)) - 1);
}

function hashOf(start: usize, length: u32): u32 {
  const end = start + length;
  let hash = <u64>length;
  let at = start;
  for (; at + 8 <= end; at += 8) hash = rotl<u64>((hash ^ load<u64>(at)) * SCATTER, 29);
  hash = (hash ^ lastBytes(at, end - at)) * SCATTER;
  return <u32>(((hash ^ (hash >> 32)) * SCATTER) >> 32);
}

function areSame(a: usize, b: usize, length: usize): bool {
  let at: usize = 0;
  for (; at + 8 <= length; at += 8) if (load<u64>(a + at) !== load<u64>(b + at)) return false;
  return lastBytes(a + at, length - at) === lastBytes(b + at, length - at);
}

function emptyCells(count: u32): usize {
  const cells = heap.alloc(count * 8);
  memory.fill(cells, 0, count * 8);
  return cells;
}

/** Gives each distinct run of bytes a number, counting from 0. */
export class Table {
  /** Entry `n` is `text[starts[n] .. starts[n + 1]]`. */
  starts: List = new List();
  text: usize = heap.alloc(SLACK);
  count: u32 = 0;
  private textRoom: u32 = SLACK;
  /** Pairs of a hash and its entry's number plus one. A hash's first bits place it, so spreading keeps their order. */
  private cells: usize = emptyCells(4);
  private mask: u32 = 3;

  constructor() {
    this.starts.push(0);
  }

  /** The number of these bytes, or -1. */
  find(start: usize, length: u32): i32 {
    return load<u32>(this.cellOf(hashOf(start, length), start, length), 4) - 1;
  }

  /** The number of these bytes. It equals the earlier `count` when they are new. */
  intern(start: usize, length: u32): u32 {
    const hash = hashOf(start, length);
    const cell = this.cellOf(hash, start, length);
    const found = load<u32>(cell, 4);
    return found !== 0 ? found - 1 : this.append(cell, hash, start, length);
  }

  /** Frees what only finding and adding need. */
  close(): void {
    heap.free(this.cells);
  }

  private cellOf(hash: u32, start: usize, length: u32): usize {
    const starts = this.starts;
    let place = hash >> clz(this.mask);
    while (true) {
      const cell = this.cells + place * 8;
      const after = load<u32>(cell, 4);
      if (after === 0) return cell;
      if (load<u32>(cell) === hash) {
        const own = starts.at(after - 1);
        if (starts.at(after) - own === length && areSame(this.text + own, start, length)) return cell;
      }
      place = (place + 1) & this.mask;
    }
  }

  private append(cell: usize, hash: u32, start: usize, length: u32): u32 {
    const own = this.starts.at(this.count);
    if (own + length + SLACK > this.textRoom) {
      this.textRoom = (own + length + SLACK) * 2;
      this.text = heap.realloc(this.text, this.textRoom);
    }
    for (let at: usize = 0; at < length; at += 8) store<u64>(this.text + own + at, load<u64>(start + at));
    this.starts.push(own + length);
    store<u32>(cell, hash);
    store<u32>(cell, ++this.count, 4);
    if (this.count * 2 > this.mask) this.spread();
    return this.count - 1;
  }

  private spread(): void {
    const mask = this.mask * 2 + 1;
    const cells = emptyCells(mask + 1);
    for (let old = this.cells; old <= this.cells + this.mask * 8; old += 8) {
      if (load<u32>(old, 4) === 0) continue;
      let place = load<u32>(old) >> clz(mask);
      while (load<u32>(cells + place * 8, 4) !== 0) place = (place + 1) & mask;
      store<u64>(cells + place * 8, load<u64>(old));
    }
    heap.free(this.cells);
    this.cells = cells;
    this.mask = mask;
  }
}
