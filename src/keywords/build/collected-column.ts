import { ByteTable } from '../../base/byte-table.js';
import { NumberList } from '../../base/number-list.js';

/** One attribute's values as they are met. A group uses only `owners`, one an instance. */
export class CollectedColumn {
  readonly distinct = new ByteTable();
  /** These three have an entry for each occurrence. */
  readonly records = new NumberList();
  readonly values = new NumberList();
  readonly owners = new NumberList();
  /** For a group: its latest instance has no value yet, and counts only once it gets one. */
  waiting = false;

  /** How many of the distinct values have been read into the three lists below. */
  read = 0;
  readonly tokens = new NumberList();
  readonly intervals: number[] = [];
  /** The second and later dates of values that have several: the value's number, then the two ends. */
  readonly further: number[] = [];
  readonly mistyped = new NumberList();
}
