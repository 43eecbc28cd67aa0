import { List } from './list.as';
import { Table } from './table.as';

/** One attribute's values as they are met. A group uses only `owners`, one an instance. */
export class Column {
  distinct: Table = new Table();
  /** These three have an entry for each occurrence. */
  records: List = new List();
  values: List = new List();
  owners: List = new List();
  /** The words of the first `split` distinct values. */
  tokens: List = new List();
  split: u32 = 0;
  /** For a group: its latest instance has no value yet, and counts only once it gets one. */
  waiting: bool = false;
  /** For a group: the names of its attributes, and the column of each. */
  names: Table = new Table();
  children: List = new List();
  /** The last record or group instance that a plain record gave it a value in. */
  lastOwner: u32 = 0;

  constructor(
    public parent: Column | null,
    public isGroup: bool,
    public repeats: bool,
  ) {}
}

/** The parent of the attributes at the top level. */
export const top = new Column(null, true, true);

/** One entry a record, a deleted one or a paragraph of loose lines. */
export const entryStarts = new List();
export const entryLengths = new List();
export const entryNumbers = new List();
export const entryFlags = new List();

export function addColumn(parent: Column, isGroup: bool, repeats: bool): Column {
  return new Column(parent, isGroup, repeats);
}

/** Lets plain records name a column. The name must be new in its group. */
export function nameColumn(column: Column, name: usize, length: u32): void {
  column.parent!.names.intern(name, length);
  column.parent!.children.push(changetype<u32>(column));
}

function instanceOf(group: Column): u32 {
  if (group.waiting) {
    const parent = changetype<Column>(group.parent);
    group.owners.push(parent === top ? entryFlags.length : instanceOf(parent));
    group.waiting = false;
  }
  return group.owners.length - 1;
}

export function addGroup(column: Column): void {
  column.waiting = true;
}

export function addValue(column: Column, start: usize, length: u32): void {
  if (length === 0) return;
  column.values.push(column.distinct.intern(start, length));
  column.records.push(entryFlags.length);
  const parent = changetype<Column>(column.parent);
  if (parent !== top) column.owners.push(instanceOf(parent));
}

export function addEntry(start: u32, length: u32, number: u32, flags: u32): void {
  entryStarts.push(start);
  entryLengths.push(length);
  entryNumbers.push(number);
  entryFlags.push(flags);
}
