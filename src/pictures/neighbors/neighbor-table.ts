import { viewOf } from '../../base/bytes.js';
import { encodeTableFile } from '../../reading/table-file.js';
import type { Blend } from '../known-features.js';
import type { Key } from '../tables/key-index.js';
import type { KeyedTable } from '../tables/keyed-table.js';
import { PICTURE_NAMES, type PictureTables, tableName } from '../tables/picture-tables.js';

const VERSION = 'picture neighbors 1';
const POINTER = 'current';
const inFolder = (name: string) => `${PICTURE_NAMES.neighbors}/${name}`;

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
  return cache.openIfSound<NeighborPointer>(inFolder(POINTER), VERSION)?.meta;
}

/** Puts a build in force, or none, and removes the one before. */
export function writePointer(tables: PictureTables, pointer: NeighborPointer | undefined): void {
  const { cache } = tables;
  const earlier = readPointer(tables);
  const name = inFolder(POINTER);
  if (pointer) cache.write(name, encodeTableFile(VERSION, pointer, {}));
  else cache.remove(name);
  for (const build of cache.list(PICTURE_NAMES.neighbors)) {
    if (build === earlier?.build) cache.remove(inFolder(build));
  }
  cache.sweep(PICTURE_NAMES.neighbors, (other) => other === POINTER || other === pointer?.build);
}

export function neighborTable(tables: PictureTables, { build }: NeighborPointer): KeyedTable {
  return tables.table(inFolder(build));
}

const HEAD_BYTES = 8;
const NEIGHBOR_BYTES = 12;

export function encodeNeighborhood({ radius, keys, distances }: Neighborhood): Uint8Array {
  const row = new DataView(new ArrayBuffer(HEAD_BYTES + keys.length * NEIGHBOR_BYTES));
  row.setFloat32(0, radius, true);
  row.setUint32(4, keys.length, true);
  for (const [at, key] of keys.entries()) {
    row.setBigUint64(HEAD_BYTES + at * NEIGHBOR_BYTES, key, true);
    row.setFloat32(HEAD_BYTES + at * NEIGHBOR_BYTES + 8, distances[at]!, true);
  }
  return new Uint8Array(row.buffer);
}

export function neighborhoodOf(table: KeyedTable, key: Key): Neighborhood | undefined {
  const bytes = table.get(key);
  if (!bytes) return undefined;
  const row = viewOf(bytes);
  const starts = Array.from({ length: row.getUint32(4, true) }, (_, at) => HEAD_BYTES + at * NEIGHBOR_BYTES);
  return {
    radius: row.getFloat32(0, true),
    keys: starts.map((start) => row.getBigUint64(start, true)),
    distances: starts.map((start) => row.getFloat32(start + 8, true)),
  };
}
