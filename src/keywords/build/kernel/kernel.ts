import code from '#wasm/collect';
import { NO_BYTES } from '../../../base/bytes.js';
import { loadRoutines } from '../../../base/routines.js';

/** Characters below this can have a meaning: the alphabets of Europe, and quotes and dashes. */
export const CHARACTERS = 0x2030;

type Routine =
  | `add${'Column' | 'Entry' | 'Group' | 'Value' | 'PlainRecords' | 'Break' | 'Word'}`
  | `${'distinct' | 'starts' | 'text' | 'bytes' | 'data' | 'length'}Of`
  | `place${'Words' | 'Uses' | 'Values'}`
  | `count${'Uses' | 'Words'}`
  | `findDense${'Values' | 'Words'}`
  | `mark${'Value' | 'Word'}`
  | `${'new' | 'free'}List`
  | 'sortWords'
  | 'closeTable'
  | 'isUtf8'
  | 'nameColumn'
  | 'endValue'
  | 'newMeanings'
  | 'splitPlainValues'
  | 'stageFor'
  | 'topColumn'
  | 'wordTable'
  | 'entryList'
  | 'columnList';

/** The WebAssembly in which one segment is gathered. Its memory grows, so a view of it lasts only until the next addition. */
export class Kernel {
  readonly #routines = loadRoutines<Routine>(code, 1);
  readonly run = this.#routines.run;
  /** Kept, since a view for each word would cost as much as adding it. It turns empty when the memory grows. */
  #whole = NO_BYTES;

  /** As `run`, for calls that are too few for their time to count. */
  call(routine: Routine, ...given: (number | { readonly address: number })[]): number {
    return this.run[routine](...given.map((one) => (typeof one === 'number' ? one : one.address)));
  }

  /** A list of this many zeros. */
  newList(length: number): KernelList {
    return new KernelList(this, this.run.newList(length));
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.#routines.memory.buffer, address >>> 0, length);
  }

  numbers(address: number, length: number): Uint32Array {
    return new Uint32Array(this.#routines.memory.buffer, address >>> 0, length);
  }

  /** Copies bytes in for the next call, and gives their address. */
  stage(bytes: Uint8Array): number {
    const address = this.run.stageFor(bytes.length);
    if (this.#whole.length === 0) this.#whole = new Uint8Array(this.#routines.memory.buffer);
    this.#whole.set(bytes, address >>> 0);
    return address;
  }
}

export class KernelList {
  constructor(
    private readonly kernel: Kernel,
    readonly address: number,
  ) {}

  get length(): number {
    return this.kernel.run.lengthOf(this.address);
  }

  view(): Uint32Array {
    return this.kernel.numbers(this.kernel.run.dataOf(this.address), this.length);
  }

  free(): void {
    this.kernel.run.freeList(this.address);
  }
}

/** Distinct runs of bytes: entry `n` is `text[starts[n] .. starts[n + 1]]`. */
export class KernelTable {
  readonly starts: KernelList;

  constructor(
    private readonly kernel: Kernel,
    readonly address: number,
  ) {
    this.starts = new KernelList(kernel, kernel.run.startsOf(address));
  }

  get count(): number {
    return this.starts.length - 1;
  }

  get bytes(): number {
    return this.kernel.run.bytesOf(this.address);
  }

  text(): Uint8Array {
    return this.kernel.bytes(this.kernel.run.textOf(this.address), this.bytes);
  }

  entry(index: number): Uint8Array {
    const starts = this.starts.view();
    return this.kernel.bytes(
      this.kernel.run.textOf(this.address) + starts[index]!,
      starts[index + 1]! - starts[index]!,
    );
  }
}
