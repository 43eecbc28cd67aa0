import type { Attribute } from '../../../schema/schema.js';
import { pageIn } from '../parts/pager.js';
import { asPictureTerm, joined, type PictureTerm, type Term, termsOf, wordTerms } from '../query/terms.js';
import type { Catalog } from '../shell/catalog.js';
import type { UrlParameters } from '../shell/requests.js';
import { go } from '../shell/router.js';
import { isWide } from '../shell/theme.js';

export const PAGE_SIZE = 60;

/** The parameters of the address, which hold all the state of the page. */
const NAMES = ['q', 'upload', 'sort', 'view', 'columns', 'facets', 'tool', 'seed'] as const;
export type SearchChange = Partial<Record<(typeof NAMES)[number] | 'page', string | number | undefined>>;

/** What the address of the browsing page asks for. */
export class Search {
  readonly query: string;
  readonly terms: readonly Term[];
  /** The one that the picture tools work on. */
  readonly pictureTerm: PictureTerm | undefined;
  readonly page: number;
  readonly isTable: boolean;
  readonly columns: readonly Attribute[];
  readonly facets: readonly Attribute[];
  /** Whether nothing has been asked yet, so that a sample of the pictures is shown. */
  readonly isStart: boolean;

  constructor(
    readonly address: URL,
    private readonly catalog: Catalog,
  ) {
    const { layout } = catalog.description;
    // A one-line box would drop the line ends of a saved query, and so run its words together.
    this.query = (this.get('q') ?? '').replace(/[\r\n]/g, ' ');
    this.terms = termsOf(this.query, catalog.schema);
    this.pictureTerm = this.terms.map(asPictureTerm).find(Boolean);
    this.page = pageIn(address);
    this.isTable = (this.get('view') ?? (catalog.hasPictures || !isWide() ? 'grid' : 'table')) === 'table';
    this.columns = catalog.attributes(this.get('columns')?.split(',') ?? layout.columns);
    this.facets = catalog.attributes(this.get('facets')?.split(',') ?? layout.facets).filter((one) => !one.excluded);
    this.isStart = catalog.hasPictures && !this.query.trim() && !this.isTable && !this.get('sort') && this.page === 1;
  }

  get(name: (typeof NAMES)[number]): string | undefined {
    return this.address.searchParams.get(name) || undefined;
  }

  /** The uploaded picture that the query can name. */
  get upload(): { key: string; name: string } | undefined {
    const [, key, name] = /^(\w+):(.+)$/s.exec(this.get('upload') ?? '') ?? [];
    return key && name ? { key, name } : undefined;
  }

  /** What the API needs to find these records in this order. */
  get parameters(): UrlParameters {
    return { q: this.query, upload: this.get('upload'), sort: this.get('sort') };
  }

  /** The address with these changes, at the first page unless they name another. */
  with(change: SearchChange): string {
    const next = { ...Object.fromEntries(NAMES.map((name) => [name, this.get(name)])), ...change };
    const upload = /\b(like|draw)\(/i.test(String(next.q)) ? next.upload : undefined;
    return this.catalog.page('', { ...next, upload, page: next.page === 1 ? undefined : next.page });
  }

  go(change: SearchChange, replace = false): void {
    go(this.with(change), { replace, scroll: false });
  }

  /** The change that puts this picture term, or none, in place of those that the query has. */
  withPictureTerm(text: string): SearchChange {
    return { q: joined([...wordTerms(this.terms), text]), sort: undefined };
  }
}
