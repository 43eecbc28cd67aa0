import type { Reporter } from '../base/reporter.js';
import type { RecordFiles } from '../relation/published/edition.js';
import type { Relation } from '../relation/relation.js';
import type { Description } from '../web/api.js';
import type { SiteFolder } from './site-folder.js';

export interface PublishOptions {
  /** Where the site will be, with a slash at its end. */
  readonly url: string | undefined;
  /** The most pixels a side of a published picture. */
  readonly pictureSize: number;
  /** With it, pictures also come as IIIF tiles, up to so many pixels a side. It needs `url`. */
  readonly zoomSize: number | undefined;
  /** Whether the files in attributes of `type file` are copied. */
  readonly documents: boolean;
  /** By default the relations' names. */
  readonly title: string | undefined;
  /** For the front page: plain text, with an empty line between paragraphs. */
  readonly text: string | undefined;
  /** Corrects which attributes each element of Dublin Core is taken from. */
  readonly dublinCore: readonly (readonly [element: string, attributes: readonly string[]])[];
}

/** One relation of a site. */
export interface SiteCatalog {
  /** Its public view, whose links reach only the others that are published. */
  readonly relation: Relation;
  /** Where the pictures and documents of each record lie. They are in the folder already. */
  readonly files: ReadonlyMap<number, RecordFiles>;
  /** As the searching page has it. */
  readonly description: Description;
}

/** What each part of a site is made from, and put into. */
export interface Site {
  readonly folder: SiteFolder;
  readonly catalogs: readonly SiteCatalog[];
  readonly options: PublishOptions;
  readonly reporter: Reporter;
}

/** From the top of the site. A relation is at `search/#/NAME`, and a query at `search/#/NAME?q=…`. */
export const SEARCH_PAGE = 'search/';
