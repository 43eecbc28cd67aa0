import { useEffect, useMemo, useState } from 'preact/hooks';
import { quoteForQuery } from '../../../../grammar/quotes.js';
import type { Attribute } from '../../../schema/schema.js';
import { pageIn } from '../parts/pager.js';
import { loadParser } from '../query/parser.js';
import { Query } from '../query/query.js';
import { asksForWords } from '../query/terms.js';
import { type Catalog, useCatalog } from '../shell/catalog.js';
import type { UrlParameters } from '../shell/requests.js';
import { go } from '../shell/router.js';
import { isWide } from '../shell/theme.js';
import { readSort, type SortKey, sortText } from './sort.js';

/** On a published site the visitor's browser fetches a piece of the text for each hit. */
const PAGE_SIZE = { served: 60, published: 20 };

/** The parameters of the address, which hold all the state of the page. `upload` and `page` come besides. */
const NAMES = ['q', 'sort', 'view', 'columns', 'facets', 'tool', 'seed'] as const;

export type SearchChange = Partial<Record<(typeof NAMES)[number] | 'page', string | number | undefined>> & {
  /** A new one, as `KEY:NAME`. */
  readonly upload?: string;
};

/** What the address of the browsing page asks for, and what has been typed since. */
export class Search {
  readonly page: number;
  readonly pageSize: number;
  readonly isTable: boolean;
  readonly columns: readonly Attribute[];
  readonly facets: readonly Attribute[];
  readonly sort: readonly SortKey[];
  /** What the address sorts by, and the Schema does not have. */
  readonly lostSort: readonly string[];
  /** The order where none is chosen, unless pictures rank the hits. */
  readonly isByRelevance: boolean;
  /** Whether nothing has been asked yet, so that a sample of the pictures is shown. */
  readonly isStart: boolean;

  constructor(
    readonly address: URL,
    private readonly catalog: Catalog,
    /** The query of the address, whose hits are shown. */
    readonly asked: Query,
    /** That with all that has been typed since. Every control shows this one, and changes it. */
    readonly query: Query,
    /** Changes `query` without searching yet. */
    readonly type: (text: string | undefined) => void,
  ) {
    const { layout } = catalog.description;
    this.page = pageIn(address);
    this.pageSize = catalog.isPublished ? PAGE_SIZE.published : PAGE_SIZE.served;
    this.isTable = (this.get('view') ?? (catalog.hasPictures || !isWide() ? 'grid' : 'table')) === 'table';
    this.columns = catalog.attributes(this.get('columns')?.split(',') ?? layout.columns);
    this.facets = catalog.attributes(this.get('facets')?.split(',') ?? layout.facets).filter((one) => !one.excluded);
    ({ keys: this.sort, lost: this.lostSort } = readSort(this.get('sort'), catalog));
    this.isByRelevance = asked.pictureTerms.length === 0 && asksForWords(asked);
    this.isStart = catalog.hasPictures && !asked.text.trim() && !this.isTable && !this.get('sort') && this.page === 1;
  }

  get(name: (typeof NAMES)[number]): string | undefined {
    return this.address.searchParams.get(name) || undefined;
  }

  /** The uploaded pictures that the query can name. */
  get uploads(): { key: string; name: string }[] {
    return uploadsIn(this.address.searchParams.getAll('upload'));
  }

  /** What the API needs to find these records, in any order. */
  get selection(): UrlParameters {
    return { q: this.asked.text, upload: this.address.searchParams.getAll('upload') };
  }

  /** What the API needs to find these records in this order. */
  get parameters(): UrlParameters {
    return { ...this.selection, sort: sortText(this.sort) || (this.isByRelevance ? 'relevance' : undefined) };
  }

  /** The address with these changes, at the first page unless they name another. What is only typed stays so. */
  with(change: SearchChange): string {
    const own = Object.fromEntries(NAMES.map((name) => [name, this.get(name)]));
    const next = { ...own, sort: sortText(this.sort), ...change };
    const q = String(next.q ?? '');
    const given = uploadsIn([...this.address.searchParams.getAll('upload'), change.upload ?? '']);
    const upload = [...new Map(given.map(({ key, name }) => [name, key]))]
      .filter(([name]) => q.includes(name) || q.includes(quoteForQuery(name)))
      .map(([name, key]) => `${key}:${name}`);
    return this.catalog.page('', { ...next, upload, page: next.page === 1 ? undefined : next.page });
  }

  go(change: SearchChange, replace = false): void {
    if ('q' in change) this.type(undefined);
    go(this.with(change), { replace, scroll: false });
  }

  /** The change that searches by a control's new query. */
  asking(query: Query): SearchChange {
    // Another order would hide the ranking that a first picture term is added for.
    const startsRanking = query.pictureTerms.length > 0 && this.asked.pictureTerms.length === 0;
    // Without its last term a query finds all records, where an empty one would show the sample.
    return { q: query.text || '*', ...(startsRanking && { sort: undefined }) };
  }

  /** The props of a link that searches by a control's new query. */
  linkTo(query: Query) {
    const onClick = (event: MouseEvent) => {
      if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
      event.preventDefault();
      // The second click of a double click would undo the first.
      if (event.detail < 2) this.go(this.asking(query));
    };
    return { href: this.with(this.asking(query)), onClick };
  }
}

function uploadsIn(texts: readonly string[]): { key: string; name: string }[] {
  return texts.flatMap((text) => {
    const [, key, name] = /^(\w+):(.+)$/s.exec(text) ?? [];
    return key && name ? { key, name } : [];
  });
}

/** By catalog: what was typed `over` the address's query and not searched for. It outlasts a visit to another page. */
const unsearched = new Map<string, { readonly over: string; readonly text: string } | undefined>();

/** `isReady` is false while the address has a query that only the parser can read, and that is on its way. */
export function useSearch(address: URL): { search: Search; isReady: boolean } {
  const catalog = useCatalog();
  // A one-line box would drop the line ends of a saved query, and so run its words together.
  const text = (address.searchParams.get('q') ?? '').replace(/[\r\n]/g, ' ');
  const [typed, setTyped] = useState(unsearched.get(catalog.name));
  const [parser, setParser] = useState<'loaded' | 'failed'>();
  const asked = useMemo(() => new Query(text, catalog.schema), [text, catalog, parser]);
  const search = useMemo(() => {
    const query = typed?.over === text ? new Query(typed.text, catalog.schema) : asked;
    const type = (next: string | undefined) => setTyped(next === undefined ? undefined : { over: text, text: next });
    return new Search(address, catalog, asked, query, type);
  }, [address, asked, typed]);

  useEffect(() => setTyped((old) => (old?.over === text ? old : undefined)), [text]);
  unsearched.set(catalog.name, typed);
  const needsParser = asked.state === 'unread' || search.query.state !== 'sound';
  useEffect(() => {
    if (!needsParser) return;
    loadParser().then(
      () => setParser('loaded'),
      () => setParser('failed'),
    );
  }, [needsParser]);
  return { search, isReady: asked.state !== 'unread' || parser === 'failed' };
}
