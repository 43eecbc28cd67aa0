import { quoted } from '../../base/text.js';
import { fail } from '../failure.js';
import type { Parameters } from './parameters.js';

/** The parameters of every route that runs a query. */
export const SEARCH = ['q', 'upload', 'sort', 'offset', 'limit'] as const;

/** Where the pictures are kept that were uploaded for a search. */
export interface Uploads {
  readonly scratch: { find(key: string): string };
}

export function queryOf({ scratch }: Uploads, given: Pick<Parameters<'q' | 'upload'>, 'all' | 'text'>) {
  const uploads = given.all('upload').map((text) => {
    const [, key, name] = /^(\w+):(.+)$/s.exec(text) ?? [];
    if (key && name) return [name, scratch.find(key)] as const;
    throw fail(400, 'usage', `An upload is given as KEY:NAME, but this is ${quoted(text)}.`);
  });
  return { query: given.text('q') ?? '', uploads };
}

export function searchOf(site: Uploads, given: Parameters<(typeof SEARCH)[number]>) {
  return { ...queryOf(site, given), sort: given.list('sort'), offset: given.number('offset') ?? 0 };
}

export const MOST_HITS = 1000;
export const USUAL_HITS = 20;

export function limitOf(given: Pick<Parameters<'limit'>, 'number'>): number {
  return given.number('limit', MOST_HITS) ?? USUAL_HITS;
}

export function windowOf(given: Pick<Parameters<'limit' | 'offset'>, 'number'>) {
  return { limit: limitOf(given), offset: given.number('offset') ?? 0 };
}
