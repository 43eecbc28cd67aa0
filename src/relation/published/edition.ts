import type { HostedFeature } from '../../pictures/features/feature.js';
import type { PackedTable } from '../../reading/packing.js';
import type { FetchPiece } from '../../reading/site-storage.js';
import type { Stamp } from '../../reading/stamp.js';
import type { StaticTiles } from '../pictures/shown-picture.js';

/* What `qdb publish` writes and a visitor's browser reads. docs/site-format.md describes it. */

/** One state of a site. Every piece is named by its content, so all that is reached from here belongs together. */
export interface Edition {
  /** By name, the piece that holds each relation's `Directory`. */
  readonly relations: Readonly<Record<string, string>>;
  readonly fetchPiece: FetchPiece;
}

/** What it takes to compare the stored vectors of a feature that the browser cannot compute. */
export type StoredFeature = Pick<HostedFeature, 'name' | 'version' | 'scale' | 'squared'>;

export interface Directory {
  readonly schema: string;
  /** The derived files, by their paths in the storage. */
  readonly tables: Readonly<Record<string, PackedTable>>;
  /** The published relation that is meant by each path in a link, and by each name of a neighbour. */
  readonly targets: readonly (readonly [path: string, relation: string])[];
  readonly neighbours: readonly string[];
  readonly features: readonly StoredFeature[];
  /** The names of all the features that have vectors here. */
  readonly analysed: readonly string[];
  /** What a face has worked out when publishing, to spare each visitor the fetches. */
  readonly prepared: unknown;
}

/** A picture's files, by their paths from the top of the site. */
export interface PublishedPicture {
  /** For a list of results. */
  readonly small: string;
  readonly large: string;
  /** Of the original, in whose pixels boxes are given. */
  readonly width: number;
  readonly height: number;
  /** By the number of the region, from 1. */
  readonly masks?: Readonly<Record<number, string>>;
  readonly tiles?: StaticTiles;
  /** From the second on; null where one cannot be read. */
  readonly laterPages?: readonly (PublishedPicture | null)[];
}

/** The files that go with one record. */
export interface RecordFiles {
  /** In the order that `like(#17.2)` counts; null where one cannot be read. */
  readonly pictures?: readonly (PublishedPicture | null)[];
  /** `name` is the path as the record spells it. */
  readonly documents?: readonly { readonly name: string; readonly path: string; readonly size: number }[];
}

/** The records whose numbers are the same but for the lowest `shift` bits make up one piece: a list of these. */
export type PublishedRecord = readonly [id: number, text: string, files?: RecordFiles];

/** The table file that lists those pieces, in the arrays `groups` and `hashes`. */
export const RECORDS = { name: 'records', version: 'record pieces 1' };

export interface RecordsMeta {
  readonly shift: number;
}

export const recordsPlace = (relation: string, group: number) => `${relation} records ${group}`;

export const cacheFolder = (relation: string) => `${relation}/.qdb`;

/** Of a site's Schema and text, which never change. */
export const FIXED_STAMP: Stamp = { mark: 'published', settled: true, isFile: true };
