import { NumberList } from '../../base/number-list.js';
import { type Kernel, KernelList, KernelTable } from './kernel/kernel.js';

/** One attribute's values as they are met. A group uses only `owners`, one an instance. */
export class CollectedColumn {
  readonly distinct: KernelTable;
  /** These three have an entry for each occurrence. */
  readonly records: KernelList;
  readonly values: KernelList;
  readonly owners: KernelList;

  /** How many of the distinct values have been read into the lists below. */
  read = 0;
  readonly tokens: KernelList;
  readonly intervals: number[] = [];
  /** The second and later dates of values that have several: the value's number, then the two ends. */
  readonly further: number[] = [];
  readonly mistyped = new NumberList();

  constructor(
    kernel: Kernel,
    readonly address: number,
  ) {
    const list = (which: number) => new KernelList(kernel, kernel.run.columnList(address, which));
    this.distinct = new KernelTable(kernel, kernel.run.distinctOf(address));
    [this.records, this.values, this.owners, this.tokens] = [list(0), list(1), list(2), list(3)];
  }
}
