const SLICE_MS = 20;

/** Lets a long loop yield to the event loop every few milliseconds: `if (slice.isOver) await slice.yield()`. */
export class TimeSlice {
  #end = Date.now() + SLICE_MS;

  get isOver(): boolean {
    return Date.now() >= this.#end;
  }

  async yield(): Promise<void> {
    await new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
    this.#end = Date.now() + SLICE_MS;
  }
}
