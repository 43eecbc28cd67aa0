import type { Segment } from '../../keywords/segment.js';
import type { Cache } from '../../reading/cache.js';
import { CACHE_NAMES } from '../../reading/names.js';
import type { NumberArray } from '../../reading/table-file.js';
import { valueKey } from '../../records/rules.js';
import type { Attribute } from '../../schema/schema.js';
import { keepFile, keptFile } from './kept-file.js';
import { valuesByKey } from './record-values.js';

/** Fewer values than this are matched sooner than a file is written. */
const WORTH_KEEPING = 1000;

/** An attribute's values in one segment. */
export interface Side {
  readonly segment: Segment;
  readonly attribute: Attribute;
}

/**
 * Which of a link's distinct values in one segment name which entries of a segment of its target: entry `n` has those
 * from `starts[n]` to `starts[n + 1]`. Segments never change, so this holds whichever of the entries are live.
 */
export interface Edges {
  readonly starts: NumberArray;
  readonly values: NumberArray;
  /** The other way: for each value, an entry that it names, or -1. */
  readonly entries: NumberArray;
}

function match(link: Side, key: Side): Edges {
  const links = link.segment.column(link.attribute);
  const byKey = valuesByKey(links, key.attribute);
  const keys = key.segment.column(key.attribute);
  const [records, keyValues] = [keys.records(), keys.values()];
  const starts = new Uint32Array(key.segment.size + 1);
  const values: number[] = [];
  const entries = new Int32Array(links.valueCount).fill(-1);
  for (let entry = 0, at = 0; entry < key.segment.size; entry++) {
    for (; records[at] === entry; at++) {
      for (const value of byKey.get(valueKey(key.attribute, keys.text(keyValues[at]!))) ?? []) {
        values.push(value);
        entries[value] = entry;
      }
    }
    starts[entry + 1] = values.length;
  }
  return { starts, values: Uint32Array.from(values), entries };
}

function edgesName(link: Side, key: Side): string {
  return [link.segment.name, link.attribute.index, key.segment.name, key.attribute.index].join('+');
}

/** From memory, else from the cache of the relation that links, else worked out. `isUsed` tells which files to keep. */
export function edgesOf(cache: Cache, link: Side, key: Side, isUsed: (name: string) => boolean): Edges {
  const name = edgesName(link, key);
  // One place for the target's pending segment, which each write replaces.
  const place = link.segment.memo(`edges ${link.attribute.index} ${key.segment.firstSlot}`, () => ({
    name: '',
    edges: undefined as Edges | undefined,
  }));
  if (place.name !== name) Object.assign(place, { edges: load(cache, link, key, isUsed), name });
  return place.edges!;
}

function load(cache: Cache, link: Side, key: Side, isUsed: (name: string) => boolean): Edges {
  if (link.segment.column(link.attribute).valueCount + key.segment.size < WORTH_KEEPING) return match(link, key);
  const file = keptFile(cache, edgesName(link, key));
  const whole = (name: string) => file!.array(name).load();
  if (file) return { starts: whole('starts'), values: whole('values'), entries: whole('entries') };
  const edges = match(link, key);
  keepFile(cache, edgesName(link, key), {}, { ...edges });
  cache.sweep(CACHE_NAMES.links, (name) => !name.includes('+') || isUsed(name));
  return edges;
}
