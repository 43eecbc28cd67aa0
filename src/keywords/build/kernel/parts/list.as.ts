/** A growing list of 32-bit whole numbers. */
export class List {
  data: usize;
  private room: u32;

  /** It starts with this many zeros. */
  constructor(public length: u32 = 0) {
    this.room = length + 2;
    this.data = heap.alloc(this.room * 4);
    memory.fill(this.data, 0, length * 4);
  }

  at(index: u32): u32 {
    return load<u32>(this.data + index * 4);
  }

  set(index: u32, value: u32): void {
    store<u32>(this.data + index * 4, value);
  }

  /** Adds one to an entry, and gives what it was. */
  bump(index: u32): u32 {
    const value = this.at(index);
    this.set(index, value + 1);
    return value;
  }

  push(value: u32): void {
    if (this.length === this.room) this.grow();
    this.set(this.length++, value);
  }

  pop(): u32 {
    return this.at(--this.length);
  }

  free(): void {
    heap.free(this.data);
  }

  private grow(): void {
    this.room *= 2;
    this.data = heap.realloc(this.data, this.room * 4);
  }
}
