import type { READING_JOBS } from '../jobs/reading-jobs.js';
import { Parameters as Given, type ParsedRequest } from './parameters.js';
import { limitOf, MOST_HITS, queryOf, SEARCH, searchOf, type Uploads, USUAL_HITS } from './search-parameters.js';

type Jobs = typeof READING_JOBS;

/** An address below a relation's, the job that answers it, and how the request becomes the job's input. */
export interface SharedRoute {
  readonly path: string;
  readonly job: keyof Jobs;
  inputOf(request: ParsedRequest, uploads: Uploads): unknown;
}

function route<Name extends keyof Jobs>(
  path: string,
  job: Name,
  inputOf: (request: ParsedRequest, uploads: Uploads) => Parameters<Jobs[Name]>[1],
): SharedRoute {
  return { path, job, inputOf };
}

/** What a server and a published site both answer. */
export const SHARED_ROUTES = [
  route('/search', 'search', (request, uploads) => {
    const given = new Given(request, [...SEARCH, 'facet', 'facetLimit', 'linked']);
    return {
      limit: limitOf(given),
      facets: given.list('facet'),
      linked: given.list('linked'),
      facetLimit: given.number('facetLimit', MOST_HITS) ?? USUAL_HITS,
      ...searchOf(uploads, given),
    };
  }),

  route('/sample', 'sample', (request) => {
    const given = new Given(request, ['limit', 'seed']);
    return { limit: limitOf(given), seed: given.number('seed') ?? 0 };
  }),

  route('/records/:id', 'record', (request) => new Given<'id'>(request, []).number('id')!),

  route('/records/:id/links', 'relatives', (request) => {
    const given = new Given<'id' | 'limit'>(request, ['limit']);
    return { id: given.number('id')!, limit: limitOf(given) };
  }),

  route('/facet', 'facet', (request, uploads) => {
    const given = new Given(request, ['q', 'upload', 'attribute', 'find', 'limit']);
    const asked = { attribute: given.required('attribute'), find: given.text('find') ?? '', limit: limitOf(given) };
    return { ...queryOf(uploads, given), ...asked };
  }),

  route('/histogram', 'histogram', (request, uploads) => {
    const given = new Given(request, ['q', 'upload', 'attribute']);
    return { ...queryOf(uploads, given), attribute: given.required('attribute') };
  }),

  route('/tree', 'tree', (request, uploads) => {
    const given = new Given(request, ['q', 'upload', 'attribute', 'under', 'pathTo', 'limit']);
    return {
      ...queryOf(uploads, given),
      attribute: given.required('attribute'),
      under: given.text('under'),
      pathTo: given.all('pathTo'),
      limit: limitOf(given),
    };
  }),
];
