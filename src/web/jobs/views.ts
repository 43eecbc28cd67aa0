import { utf8Bytes, utf8Text } from '../../base/bytes.js';
import { QdbError } from '../../base/errors.js';
import type { Highlight, Hit, QueryInputs, StoredRecord } from '../../index.js';
import type { KeyList } from '../../query/key-list.js';
import { parseEntries, pastLine } from '../../records/parse-records.js';
import { INTERNAL } from '../../relation/reading-calls.js';
import type { ReadingRelation } from '../../relation/reading-relation.js';
import { hasType, type Schema } from '../../schema/schema.js';
import type { ApiRecord } from '../api.js';
import { filesOf } from './files.js';
import { withLinks } from './link-views.js';
import type { ReadingContext } from './messages.js';

/** A stretch of a list. */
export interface Window {
  readonly limit: number;
  readonly offset: number;
}

/** A query, with the file of each uploaded picture under the name that the query calls it. */
export interface SentQuery {
  readonly query: string;
  readonly uploads: readonly (readonly [name: string, file: string])[];
}

/** A query that came over the network can name no file. Its warnings are for the asker, not for the server's log. */
export function inputsOf({ uploaded }: ReadingContext, { uploads }: SentQuery, warnings: string[] = []): QueryInputs {
  const files = new Set(uploads.map(([, file]) => file));
  const contents = new Map([...files].map((file) => [file, uploaded(file)]));
  const named = uploads.flatMap(([name, file]) => (contents.get(file) ? [[name, contents.get(file)!] as const] : []));
  return { readFiles: false, pictures: Object.fromEntries(named), onWarning: (message) => warnings.push(message) };
}

interface Extras {
  /** Of each hit in turn. */
  readonly highlights?: readonly Highlight[][] | undefined;
  /** Attributes behind links, such as `Maker.Born`. */
  readonly linked?: readonly string[];
}

/** Records as the API gives them. They are taken together, so that a page of them costs one look-up for each link. */
export async function viewsOf(context: ReadingContext, hits: readonly Hit[], { highlights, linked }: Extras = {}) {
  const { relation } = context;
  const hidden = new Set(await relation[INTERNAL].keptBack(hits.map(({ id }) => id)));
  const shown = await relation[INTERNAL].pictures(hits);
  const hasFiles = hasType(relation.schema, 'file');
  const views: ApiRecord[] = [];
  for (const [at, hit] of hits.entries()) {
    const { id, version, distance, picture, page, region, box, values } = hit;
    const [pictures, files] = [shown[at]!, hasFiles ? await filesOf(relation, hit) : undefined];
    const view = {
      id,
      version,
      distance,
      picture,
      page,
      region,
      box,
      values,
      pictures,
      files,
      highlights: highlights?.[at],
    };
    views.push(hidden.has(id) ? { ...view, keptBack: true } : view);
  }
  return withLinks(context, views, linked);
}

export async function hitsOf(relation: ReadingRelation, keys: KeyList): Promise<Hit[]> {
  const hits: Hit[] = [];
  for await (const hit of relation.read(keys)) hits.push(hit);
  return hits;
}

export async function existing(relation: ReadingRelation, id: number): Promise<StoredRecord> {
  const record = await relation.get(id);
  if (record) return record;
  throw new QdbError('not-found', `There is no record ${id} in ${relation.name}.`);
}

/** The lines that give no value, as after an attribute was renamed by hand. */
function unreadLines(schema: Schema, text: string): string[] | undefined {
  const bytes = utf8Bytes(text);
  const lines = parseEntries(schema, bytes)
    .flatMap(({ mistakes }) => mistakes.filter(({ mistake }) => mistake !== 'repeated' && mistake !== 'header'))
    .map(({ start }) => utf8Text(bytes, start, pastLine(bytes, start)).trim());
  return lines.length > 0 ? lines : undefined;
}

export async function wholeViewOf(context: ReadingContext, record: StoredRecord): Promise<ApiRecord> {
  const { text } = record;
  return { ...(await viewsOf(context, [record]))[0]!, text, unread: unreadLines(context.relation.schema, text) };
}
