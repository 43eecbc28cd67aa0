// The lists that a segment is gathered in, in AssemblyScript. kernel.ts is their other side.
import { Column, entryFlags, entryLengths, entryNumbers, entryStarts, top } from './parts/columns.as';
import { List } from './parts/list.as';
import { words } from './parts/plain-words.as';
import { SLACK, Table } from './parts/table.as';

export { addColumn, addEntry, addGroup, addValue, nameColumn } from './parts/columns.as';
export {
  countUses,
  countWords,
  findDenseValues,
  findDenseWords,
  markValue,
  markWord,
  placeUses,
  placeValues,
  placeWords,
} from './parts/invert.as';
export { addPlainRecords } from './parts/plain-records.as';
export { addBreak, addWord, endValue, newMeanings, splitPlainValues } from './parts/plain-words.as';
export { sortWords } from './parts/sort-words.as';
export { isUtf8 } from './parts/utf8.as';

let stage: usize = 0;
let stageRoom: u32 = 0;

/** Where to put bytes for the next call. */
export function stageFor(length: u32): usize {
  if (length + 2 + SLACK > stageRoom) {
    heap.free(stage);
    stageRoom = length * 2 + 2 + SLACK;
    stage = heap.alloc(stageRoom);
  }
  return stage;
}

export function topColumn(): Column {
  return top;
}

export function wordTable(): Table {
  return words;
}

export function entryList(which: u32): List {
  return which === 0 ? entryStarts : which === 1 ? entryLengths : which === 2 ? entryNumbers : entryFlags;
}

export function columnList(column: Column, which: u32): List {
  return which === 0 ? column.records : which === 1 ? column.values : which === 2 ? column.owners : column.tokens;
}

export function distinctOf(column: Column): Table {
  return column.distinct;
}

export function startsOf(table: Table): List {
  return table.starts;
}

export function textOf(table: Table): usize {
  return table.text;
}

export function bytesOf(table: Table): u32 {
  return table.starts.at(table.count);
}

export function closeTable(table: Table): void {
  table.close();
}

export function newList(length: u32): List {
  return new List(length);
}

export function freeList(list: List): void {
  list.free();
}

export function dataOf(list: List): usize {
  return list.data;
}

export function lengthOf(list: List): u32 {
  return list.length;
}
