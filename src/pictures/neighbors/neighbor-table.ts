import { join } from 'node:path';
import { encodeTableFile, openIfSound } from '../../store/table-file.js';
import type { Blend } from '../known-features.js';
import type { Key } from '../tables/key-index.js';
import type { KeyedTable } from '../tables/keyed-table.js';
import { PICTURE_NAMES, type PictureTables, tableName } from '../tables/picture-tables.js';

const VERSION = 'picture neighbors 1';
const POINTER = 'current';

/** Which table of neighbours is in force. */
export interface NeighborPointer {
  /** The name of its folder. */
  readonly build: string;
  /** How many neighbours a picture has there, beside itself. */
  readonly neighbors: number;
  /** The features and weights that it was measured with. */
  readonly blend: string;
}

/** Holds every picture of the table that is nearer than `radius`. Nearest first. */
export interface Neighborhood {
  radius: number;
  readonly keys: Key[];
  readonly distances: number[];
}

export function describeBlend(blend: Blend): string {
  return [...blend].map(([feature, weight]) => `${tableName(feature)}*${feature.scale}*${weight}`).join();
}

export function readPointer({ cache }: PictureTables): NeighborPointer | undefined {
  const file = openIfSound<NeighborPointer>(cache.path(PICTURE_NAMES.neighbors, POINTER), VERSION);
  file?.close();
  return file?.meta;
}

/** Puts a build in force, or none, and removes the one before. */
export function writePointer(tables: PictureTables, pointer: NeighborPointer | undefined): void {
  const { cache } = tables;
  const earlier = readPointer(tables);
  const name = join(PICTURE_NAMES.neighbors, POINTER);
  if (pointer) cache.write(name, encodeTableFile(VERSION, pointer, {}));
  else cache.remove(name);
  for (const build of cache.list(PICTURE_NAMES.neighbors)) {
    if (build === earlier?.build) cache.remove(join(PICTURE_NAMES.neighbors, build));
  }
  cache.sweep(PICTURE_NAMES.neighbors, (other) => other === POINTER || other === pointer?.build);
}

export function neighborTable(tables: PictureTables, { build }: NeighborPointer): KeyedTable {
  return tables.table(join(PICTURE_NAMES.neighbors, build));
}

const HEAD_BYTES = 8;
const NEIGHBOR_BYTES = 12;

export function encodeNeighborhood({ radius, keys, distances }: Neighborhood): Uint8Array {
  const row = Buffer.alloc(HEAD_BYTES + keys.length * NEIGHBOR_BYTES);
  row.writeFloatLE(radius, 0);
  row.writeUInt32LE(keys.length, 4);
  for (const [at, key] of keys.entries()) {
    row.writeBigUInt64LE(key, HEAD_BYTES + at * NEIGHBOR_BYTES);
    row.writeFloatLE(distances[at]!, HEAD_BYTES + at * NEIGHBOR_BYTES + 8);
  }
  return row;
}

export function neighborhoodOf(table: KeyedTable, key: Key): Neighborhood | undefined {
  const bytes = table.get(key);
  if (!bytes) return undefined;
  const row = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const starts = Array.from({ length: row.readUInt32LE(4) }, (_, at) => HEAD_BYTES + at * NEIGHBOR_BYTES);
  return {
    radius: row.readFloatLE(0),
    keys: starts.map((start) => row.readBigUInt64LE(start)),
    distances: starts.map((start) => row.readFloatLE(start + 8)),
  };
}
