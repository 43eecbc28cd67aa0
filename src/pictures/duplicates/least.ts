/** Keeps the few items with the least values, in order. */
export class Least {
  readonly items: Uint32Array;
  readonly #values: Float32Array;
  count = 0;
  /** Callers add only values under this. Once the list is full, it is the greatest value kept. */
  bar = 0;

  constructor(most: number) {
    this.items = new Uint32Array(most);
    this.#values = new Float32Array(most);
  }

  restart(bar: number): void {
    this.count = 0;
    this.bar = bar;
  }

  add(item: number, value: number): void {
    const { items } = this;
    const values = this.#values;
    let at = this.count < items.length ? this.count++ : this.count - 1;
    for (; at > 0 && values[at - 1]! > value; at--) {
      values[at] = values[at - 1]!;
      items[at] = items[at - 1]!;
    }
    values[at] = value;
    items[at] = item;
    if (this.count === items.length) this.bar = values[this.count - 1]!;
  }
}
