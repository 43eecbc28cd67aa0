// A short cut past records/scanner.ts for records as qdb writes them: no comment, tab, mistake or other spelling.
import { addEntry, addGroup, addValue, Column, top } from './columns.as';
import { List } from './list.as';

const TAB: u8 = 0x09;
const FEED: u8 = 0x0a;
const RETURN: u8 = 0x0d;
const SPACE: u8 = 0x20;
const PLUS: u8 = 0x2b;
const COLON: u8 = 0x3a;
const NO_NUMBER: u32 = 0xffffffff;
const EACH_BYTE: u64 = ((<u64>0x01010101) << 32) | 0x01010101;

/** The lines of the record at hand, in threes: the column, and its value's start and end. */
const fields = new List();
/** An end with this bit is that of a value's last `+` line. */
const CONTINUED: u32 = 1 << 31;
/** The open groups, in threes: the column, its indent, and the serial number of its instance. */
const groups = new List();
let serial: u32 = 0;
let number = NO_NUMBER;

/** Has a bit in the first of eight bytes that equals `byte`: the subtraction borrows there. */
function matches(bytes: u64, byte: u8): u64 {
  const others = bytes ^ (EACH_BYTE * byte);
  return (others - EACH_BYTE) & ~others & (EACH_BYTE << 7);
}

function findEither(from: usize, one: u8, other: u8): usize {
  let at = from;
  while (true) {
    const found = matches(load<u64>(at), one) | matches(load<u64>(at), other);
    if (found !== 0) return at + <usize>(ctz(found) >> 3);
    at += 8;
  }
}

function isBlank(byte: u8): bool {
  return byte === SPACE || byte === TAB || byte === RETURN;
}

function pastBlanks(from: usize): usize {
  let at = from;
  while (isBlank(load<u8>(at))) at++;
  return at;
}

/** Reads a line `%0 V 17`, and gives the start of the next. Any other line is left where it is. */
function readHeader(line: usize): usize {
  number = NO_NUMBER;
  if (load<u32>(line) !== 0x56203025 || load<u8>(line + 4) !== SPACE) return line;
  let at = line + 5;
  let stated: u32 = 0;
  for (; at < line + 14 && <u32>load<u8>(at) - 0x30 < 10; at++) stated = stated * 10 + load<u8>(at) - 0x30;
  const end = pastBlanks(at);
  if (at === line + 5 || load<u8>(end) !== FEED) return line;
  number = stated;
  return end + 1;
}

/** Notes the fields of a record. Gives the start of the blank line after it, or 0 if it is not plain. */
function readFields(first: usize): usize {
  const record = ++serial;
  fields.length = groups.length = 0;
  let isInValue = false;
  let line = first;
  while (true) {
    let at = line;
    while (load<u8>(at) === SPACE) at++;
    if (load<u8>(pastBlanks(at)) === FEED) return line;
    if (load<u8>(at) === PLUS) {
      if (!isInValue) return 0;
      line = findEither(at, FEED, FEED) + 1;
      fields.set(fields.length - 1, (<u32>line - 1) | CONTINUED);
      continue;
    }
    const indent = <u32>(at - line);
    while (groups.length > 0 && indent <= groups.at(groups.length - 2)) groups.length -= 3;
    const parent = groups.length > 0 ? changetype<Column>(groups.at(groups.length - 3)) : top;
    const owner = groups.length > 0 ? groups.at(groups.length - 1) : record;
    const colon = findEither(at, COLON, FEED);
    const child = load<u8>(colon) === COLON ? parent.names.find(at, <u32>(colon - at)) : -1;
    if (child < 0) return 0;
    const column = changetype<Column>(parent.children.at(child));
    if (!column.repeats && column.lastOwner === owner) return 0;
    column.lastOwner = owner;
    const start = pastBlanks(colon + 1);
    const end = findEither(start, FEED, FEED);
    isInValue = !column.isGroup;
    if (column.isGroup) {
      if (start < end) return 0;
      groups.push(changetype<u32>(column));
      groups.push(indent);
      groups.push(++serial);
    }
    fields.push(changetype<u32>(column));
    fields.push(<u32>start);
    fields.push(<u32>end);
    line = end + 1;
  }
}

/** As `joinContinued`, but in place and untrimmed. Gives the new end. */
function joinContinued(start: usize, end: usize): usize {
  let filled = start;
  for (let at = start; at < end; at++) {
    const byte = load<u8>(at);
    if (byte === FEED) {
      while (filled > start && load<u8>(filled - 1) === RETURN) filled--;
      at = pastBlanks(at + 1);
      if (load<u8>(at + 1) === SPACE) at++;
    }
    store<u8>(filled++, byte);
  }
  return filled;
}

function isSpace(byte: u8): bool {
  return isBlank(byte) || byte === FEED;
}

function addField(column: Column, from: usize, to: u32): void {
  let start = from;
  let end = to & CONTINUED ? joinContinued(start, to & ~CONTINUED) : <usize>to;
  while (start < end && isSpace(load<u8>(start))) start++;
  while (end > start && isSpace(load<u8>(end - 1))) end--;
  addValue(column, start, <u32>(end - start));
}

/**
 * Adds a block's records up to the first that is not plain, and gives the offset of that. It needs room for two more
 * bytes and the `SLACK`, and spoils the text that it has read.
 */
export function addPlainRecords(block: usize, length: u32): u32 {
  const blockEnd = block + length;
  store<u8>(blockEnd, FEED);
  store<u8>(blockEnd + 1, FEED);
  for (let start = block; start < blockEnd; ) {
    const text = pastBlanks(start);
    if (load<u8>(text) === FEED) {
      start = text + 1;
      continue;
    }
    const end = readFields(readHeader(start));
    if (end === 0) return <u32>(start - block);
    for (let at: u32 = 0; at < fields.length; at += 3) {
      const column = changetype<Column>(fields.at(at));
      if (column.isGroup) addGroup(column);
      else addField(column, fields.at(at + 1), fields.at(at + 2));
    }
    addEntry(<u32>(start - block), <u32>(min(end, blockEnd) - start), number, 0);
    start = end;
  }
  return length;
}
