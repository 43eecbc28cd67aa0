import { QdbError } from '../../../base/errors.js';
import { SILENT } from '../../../base/reporter.js';
import { KeyList } from '../../../query/key-list.js';
import type { Edition, RecordFiles } from '../../../relation/published/edition.js';
import { PublishedRelation, SiteReaders } from '../../../relation/published/published-relation.js';
import { INTERNAL } from '../../../relation/reading-calls.js';
import type { Overview, Size } from '../../api.js';
import { asHttpFailure } from '../../failure.js';
import type { ReadingContext } from '../../jobs/messages.js';
import type { Prepared } from '../../jobs/prepare.js';
import { READING_JOBS } from '../../jobs/reading-jobs.js';
import { hitsOf, viewsOf } from '../../jobs/views.js';
import { SHARED_ROUTES } from '../../routes/shared-routes.js';
import { RequestFailure, type StandIn } from './requests.js';

const needsServer = () => new QdbError('not-found', 'That needs a server, and this is a published site.');

const NO_UPLOADS = {
  scratch: {
    find(): never {
      throw needsServer();
    },
  },
};

/** An address of the API: the relation's name, the path below it and the query string. */
function partsOf(url: string) {
  const { pathname, searchParams } = new URL(url, 'http://site');
  const [, name, path = ''] = /^\/api\/relations\/([^/]+)(.*)$/.exec(pathname) ?? [];
  return { name: name && decodeURIComponent(name), path, searchParams };
}

/** The parameters in a path, if it is one of that route's. */
function match(route: string, path: string): Record<string, string> | undefined {
  const found = new RegExp(`^${route.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`).exec(path);
  return found ? { ...found.groups } : undefined;
}

const PICTURE = '/records/:id/pictures/:picture(?:/pages/:page)?';

function pictureIn({ pictures }: RecordFiles, { picture, page = '1' }: Record<string, string | undefined>) {
  const first = pictures?.[Number(picture) - 1];
  return Number(page) > 1 ? first?.laterPages?.[Number(page) - 2] : first;
}

/** Drawing a sample would fetch nearly all vectors, so each seed takes the next stretch of one that is prepared. */
async function preparedSample(context: ReadingContext, { sample }: Prepared, asked: URLSearchParams) {
  const limit = Number(asked.get('limit'));
  const first = (Number(asked.get('seed')) * limit) % sample.length;
  const ids = [...sample.slice(first), ...sample.slice(0, first)].slice(0, limit);
  return { hits: await viewsOf(context, await hitsOf(context.relation, KeyList.of(ids))) };
}

/** Answers the client in the browser, by the server's own reading jobs. */
export function standInFor(edition: Edition, base: URL): StandIn {
  const readers = new SiteReaders(edition, SILENT);
  const opened = new Map<string, PublishedRelation>();
  const open = async (name: string) => {
    const reader = await readers.get(name);
    if (!opened.has(name)) opened.set(name, new PublishedRelation(reader));
    return opened.get(name)!;
  };
  const served = () => Promise.all(readers.names.map(open));

  async function answer(url: string): Promise<unknown> {
    const { name, path, searchParams } = partsOf(url);
    if (!name) return { relations: readers.names, writing: 'forbidden', history: 'forbidden' } satisfies Overview;
    const relation = await open(name);
    const prepared = relation[INTERNAL].prepared as Prepared;
    if (path === '') return prepared.description;
    if (path === '/progress') return { progress: null };
    const sized = match(`${PICTURE}/size`, path);
    if (sized) {
      await relation.get(Number(sized.id));
      const picture = pictureIn(relation[INTERNAL].filesOf(Number(sized.id)), sized);
      if (picture) return { width: picture.width, height: picture.height } satisfies Size;
    }
    const context = { relation, served, uploaded: () => undefined };
    if (path === '/sample') return preparedSample(context, prepared, searchParams);
    for (const route of SHARED_ROUTES) {
      const params = match(route.path, path);
      if (!params) continue;
      const query = Object.fromEntries(Array.from(searchParams.keys(), (key) => [key, searchParams.getAll(key)]));
      const job = READING_JOBS[route.job] as (context: ReadingContext, input: unknown) => Promise<string>;
      return JSON.parse(await job(context, route.inputOf({ query, params }, NO_UPLOADS)));
    }
    throw needsServer();
  }

  /** The client asks only about a record that it shows, and so one that has been read. */
  function fileOf(url: string): string | undefined {
    const { name, path, searchParams } = partsOf(url);
    const named = match(PICTURE, path) ?? match('/records/:id/file', path);
    const files = named && opened.get(name!)?.[INTERNAL].filesOf(Number(named.id));
    if (!named?.picture) return files?.documents?.find((one) => one.name === searchParams.get('path'))?.path;
    const shown = files && pictureIn(files, named);
    if (searchParams.has('mask')) return shown?.masks?.[Number(searchParams.get('mask'))];
    return searchParams.get('size') === 'large' ? shown?.large : shown?.small;
  }

  return {
    answer: (url) =>
      answer(url).catch((error) => {
        if (error instanceof QdbError || error.failure)
          throw new RequestFailure(asHttpFailure(error, () => {}).failure);
        throw new RequestFailure({ code: 'io', message: error.message });
      }),
    fileUrl: (url) => new URL(fileOf(url) ?? 'data:,', base).href,
  };
}
