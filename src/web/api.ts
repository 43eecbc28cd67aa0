import type {
  Difference,
  ErrorCode,
  FacetValue,
  FeatureDescription,
  Highlight,
  LoggedOperation,
  Page,
  PictureMatch,
  Problem,
  TextValues,
} from '../index.js';
import type { ShownPicture } from '../relation/pictures/shown.js';
import type { ReportTemplate } from '../reports/library.js';
import type { SchemaDefinition } from '../schema/schema.js';

/* What the server and the client agree on. docs/api.md describes it. */

/** The only sizes of thumbnail, so that nobody can fill the cache by asking for each in turn. */
export const SIDES = { small: 160, medium: 560, large: 1600 } as const;
export type PictureSize = keyof typeof SIDES;

/** Whether the asker may do something: `locked` until the request carries the token. */
export type Permission = 'allowed' | 'locked' | 'forbidden';

/** In the answer to a write: the number of the operation that it has recorded. */
export const OPERATION_HEADER = 'qdb-operation';
/** In a write: what the asker calls themselves, percent-encoded. */
export const USER_HEADER = 'qdb-user';
export const LONGEST_USER = 60;

/**
 * In place of `/api/`, for what a browser asks without our headers, such as pictures and downloads. There a cookie
 * stands for the token. So the owner's addresses are not a visitor's, and are of no use to whoever copies one.
 */
export const UNLOCKED_API = '/api/unlocked/';

export interface Overview {
  readonly relations: readonly string[];
  readonly writing: Permission;
  readonly history: Permission;
}

/** Which attributes suit which place on a page, by their full names. */
export interface Layout {
  /** A record's title is the first of these that it has. One can have several parts, as a person's name does. */
  readonly titles: readonly (readonly string[])[];
  /** The title first. */
  readonly caption: readonly string[];
  readonly columns: readonly string[];
  readonly facets: readonly string[];
}

export interface Description {
  readonly name: string;
  readonly records: number;
  readonly schema: SchemaDefinition;
  readonly features: readonly FeatureDescription[];
  readonly formats: readonly string[];
  readonly reports: readonly ReportTemplate[];
  readonly layout: Layout;
  /** Those that lead to a relation that is served. */
  readonly links: readonly LinkDescription[];
  /** Only on a published site, where no picture can be analysed, nothing is stored and no duplicates are sought. */
  readonly published?: Published;
}

export interface Published {
  /** Facets and similar records would fetch more than a search does, so they wait until the visitor asks. */
  readonly facetsOnRequest: boolean;
  /** The folder of the plain pages, such as `17.html`, as an address from the top of the site. */
  readonly recordPages: string;
}

export interface LinkDescription {
  readonly attribute: string;
  /** The name that the target is served by. */
  readonly relation: string;
  readonly key: string;
  /** The target has a `role "parent"`. */
  readonly isTree: boolean;
  readonly schema: SchemaDefinition;
}

/** Where one value of a link leads. A broken link has neither `id` nor `title`. */
export interface ApiLink {
  readonly attribute: string;
  /** As the link spells it. */
  readonly key: string;
  readonly relation: string;
  readonly id?: number | undefined;
  readonly title?: string | undefined;
}

export interface ApiFile {
  readonly attribute: string;
  readonly path: string;
  /** In bytes. Absent unless the file can be downloaded. */
  readonly size?: number | undefined;
}

export interface ApiRecord extends Partial<PictureMatch> {
  readonly id: number;
  readonly version: string;
  readonly distance?: number | undefined;
  readonly values: TextValues;
  readonly pictures: readonly ShownPicture[];
  readonly highlights?: readonly Highlight[] | undefined;
  /** Only for the owner, and only where the Schema's `Public` keeps the record back. */
  readonly keptBack?: true;
  readonly links?: readonly ApiLink[];
  /** The values of the attributes behind links that were asked for, such as `Maker.Born`. */
  readonly linked?: Readonly<Record<string, readonly string[]>>;
  readonly files?: readonly ApiFile[] | undefined;
  /** Only after a write that has something to tell, such as that a key was carried to its links. */
  readonly warnings?: readonly string[];
  /** Only for a record that was asked for by its number. */
  readonly text?: string;
  /** The lines of `text` that give no value, if there are any. */
  readonly unread?: readonly string[] | undefined;
}

export interface Results {
  readonly total: number;
  readonly ranked: boolean;
  readonly hits: readonly ApiRecord[];
  readonly facets: Readonly<Record<string, readonly FacetValue[]>>;
  readonly warnings: readonly string[];
  readonly suggestions: Page['suggestions'];
  /** Where the values of the facets lead. */
  readonly links?: readonly ApiLink[] | undefined;
}

/** A record at the other end of a link. */
export interface Target {
  readonly id: number;
  readonly key: string;
  readonly title: string;
}

export interface Targets {
  readonly total: number;
  /** `note` tells records of one title apart. */
  readonly targets: readonly (Target & { readonly note: string })[];
}

/** The records that link to one record by one attribute. */
export interface LinkingRecords {
  readonly relation: string;
  readonly attribute: string;
  readonly label: string;
  readonly total: number;
  /** The first few. */
  readonly records: readonly Target[];
  /** Finds them all in their relation. */
  readonly query: string;
  /** If the record has others below it: those that link to it or to any of these. */
  readonly below?: { readonly total: number; readonly query: string } | undefined;
}

export interface Relatives {
  /** From the top down. */
  readonly ancestors: readonly Target[];
  readonly children?: LinkingRecords | undefined;
  readonly linkedFrom: readonly LinkingRecords[];
  readonly warnings: readonly string[];
}

export interface TreeTerm extends Target {
  readonly count: number;
  readonly hasChildren: boolean;
}

/** One level of a facet tree. */
export interface Tree {
  readonly total: number;
  readonly terms: readonly TreeTerm[];
  /** The keys from the top down to each term that was asked about. */
  readonly paths: readonly { readonly name: string; readonly keys: readonly string[] }[];
}

/** What an operation did to one record, or to the Schema. */
export interface ApiChange {
  /** Absent for the Schema. */
  readonly id?: number | undefined;
  readonly kind: 'added' | 'changed' | 'deleted';
  /** Of the record afterwards, or of a deleted one before. */
  readonly values: TextValues;
  readonly attributes: Difference['attributes'];
  /** Where no value differs: the lines that went and came, each after `-` or `+`. */
  readonly lines: readonly string[];
  /** Where those of its values lead now that are links. */
  readonly links?: readonly ApiLink[] | undefined;
}

export interface ApiOperation extends Omit<LoggedOperation, 'schema' | 'sharedId' | 'changes'> {
  readonly schemaChanged: boolean;
  /** It has changed something and is not taken back. Later work may still refuse an undo. */
  readonly stands: boolean;
  /** Perhaps only some, or none. */
  readonly changes: readonly ApiChange[];
}

export interface Operations {
  readonly total: number;
  readonly operations: readonly ApiOperation[];
  readonly warnings: readonly string[];
}

export interface DeletedRecords {
  readonly records: readonly {
    readonly id: number;
    readonly values: TextValues;
    readonly text: string;
    readonly links?: readonly ApiLink[] | undefined;
    readonly deletedBy: Pick<ApiOperation, 'operation' | 'time' | 'user' | 'command' | 'outside'>;
  }[];
  readonly more: boolean;
  readonly warnings: readonly string[];
}

export interface Undone {
  readonly action: 'undo' | 'redo';
  /** How many records came back, changed and went. */
  readonly added: number;
  readonly changed: number;
  readonly deleted: number;
  /** The record's number, if it is only one. */
  readonly id?: number | undefined;
  readonly schemaChanged: boolean;
  readonly warnings: readonly string[];
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Upload extends Size {
  readonly key: string;
}

export interface Failure {
  readonly code: ErrorCode | 'refused' | 'limit' | 'busy' | 'internal';
  readonly message: string;
  readonly span?: { readonly start: number; readonly end: number } | undefined;
  readonly problems?: readonly Problem[];
}
