import { areSameBytes, utf8Bytes, viewOf } from '../../base/bytes.js';
import { fingerprint } from '../../base/hashing.js';
import type { Cache } from '../../reading/cache.js';
import type { Key } from './key-index.js';
import { KeyedTable } from './keyed-table.js';

const STATES = ['sound', 'missing', 'unreadable'] as const;

/** What was last seen under a path. A file that goes missing keeps its `content` and `size`. */
export interface FileFacts {
  readonly content: Key;
  /** The hash of the file's stamp; 0 where the stamp was too fresh to trust. */
  readonly stamp: bigint;
  readonly size: number;
  readonly state: (typeof STATES)[number];
  /** How many pages the file has, for its first page; else 1. It is 0 in a row from before pages were counted. */
  readonly pages: number;
}

const ROW_BYTES = 32;
const OFFSET = { content: 0, stamp: 8, size: 16, generation: 24, state: 28, pages: 30 };

function generationOf(row: Uint8Array): number {
  return viewOf(row).getUint32(OFFSET.generation, true);
}

function factsOf(row: Uint8Array): FileFacts {
  const view = viewOf(row);
  return {
    content: view.getBigUint64(OFFSET.content, true),
    stamp: view.getBigUint64(OFFSET.stamp, true),
    size: view.getFloat64(OFFSET.size, true),
    state: STATES[row[OFFSET.state]!]!,
    pages: view.getUint16(OFFSET.pages, true),
  };
}

export function keyOfText(text: string): Key {
  return fingerprint(utf8Bytes(text)) || 1n;
}

export function keyOfPage(file: Key, page = 1): Key {
  return page === 1 ? file : keyOfText(`${file} page ${page}`);
}

/** From a picture's path, as a record spells it, to its content. It spares reading files, and outlives them. */
export class FileTable {
  readonly rows: KeyedTable;

  constructor(cache: Cache, folder: string) {
    this.rows = new KeyedTable(cache, folder, { supersedes: (row, other) => generationOf(row) > generationOf(other) });
  }

  get(name: string): FileFacts | undefined {
    const row = this.rows.get(keyOfText(name));
    return row && factsOf(row);
  }

  /** Whether every path was sound at every look that is on record. Quicker than asking for each. */
  isAllSound(): boolean {
    return this.rows.chunks.every((chunk) => {
      const bytes = chunk.readAll();
      for (let at = OFFSET.state; at < bytes.length; at += ROW_BYTES) if (bytes[at] !== 0) return false;
      return true;
    });
  }

  set(name: string, facts: FileFacts): void {
    const key = keyOfText(name);
    const earlier = this.rows.get(key);
    const row = new Uint8Array(ROW_BYTES);
    const view = viewOf(row);
    view.setBigUint64(OFFSET.content, facts.content, true);
    view.setBigUint64(OFFSET.stamp, facts.stamp, true);
    view.setFloat64(OFFSET.size, facts.size, true);
    row[OFFSET.state] = STATES.indexOf(facts.state);
    view.setUint16(OFFSET.pages, facts.pages, true);
    const generation = earlier ? generationOf(earlier) : 0;
    view.setUint32(OFFSET.generation, generation, true);
    if (earlier && areSameBytes(earlier, row)) return;
    view.setUint32(OFFSET.generation, generation + 1, true);
    this.rows.add(key, row);
  }
}
