import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { EXPORT_FORMATS, type ExportFormat, exportRecords } from '../../exchange/library.js';
import { reportTemplates } from '../../reports/library.js';
import type { ApiRecord, Description, Duplicates, Results } from '../api.js';
import { suggestLayout } from './layout.js';
import { type JobContext, json } from './messages.js';
import { existing, inputsOf, type SentQuery, viewOf, type Window, wholeViewOf, withKeptBack } from './views.js';

/** Thousands of records may share one stand-in picture. */
const MOST_IN_A_GROUP = 50;

type Search = SentQuery & Window & { readonly sort: readonly string[] };

export async function describe({ relation }: JobContext, _: undefined): Promise<string> {
  const records = await relation.count();
  const layout = await suggestLayout(relation, records);
  const { name, schema } = relation;
  const features = schema.all.some(({ type }) => type === 'image') ? await relation.features() : [];
  const formats = Object.keys(EXPORT_FORMATS);
  const reports = await reportTemplates(relation);
  return json<Description>({ name, records, schema: schema.definition, features, formats, reports, layout });
}

export async function search(
  { relation }: JobContext,
  asked: Search & { readonly facets: readonly string[]; readonly facetLimit: number },
): Promise<string> {
  const { query, limit, offset, sort, facets, facetLimit } = asked;
  const options = { limit, offset, sort, facets, facetLimit, highlight: true, ...inputsOf(asked) };
  const { highlights, ...page } = await relation.page(query, options);
  const hits = await withKeptBack(
    relation,
    page.hits.map((hit, at) => viewOf(relation, hit, highlights?.[at])),
  );
  return json<Results>({ ...page, hits });
}

export async function sample({ relation }: JobContext, options: { limit: number; seed: number }): Promise<string> {
  const hits: ApiRecord[] = [];
  for await (const hit of relation.read(await relation.sample('', options))) hits.push(viewOf(relation, hit));
  return json<Pick<Results, 'hits'>>({ hits: await withKeptBack(relation, hits) });
}

export async function duplicates({ relation }: JobContext, { limit, offset }: Window): Promise<string> {
  const all = await relation.duplicates();
  const groups: Duplicates['groups'][number][] = [];
  for (const group of all.slice(offset, offset + limit)) {
    const members = [];
    for (const { id, picture } of group.slice(0, MOST_IN_A_GROUP)) {
      const record = await relation.get(id);
      if (record) members.push({ record: (await withKeptBack(relation, [viewOf(relation, record)]))[0]!, picture });
    }
    groups.push({ size: group.length, members });
  }
  return json<Duplicates>({ total: all.length, groups });
}

export async function record({ relation }: JobContext, id: number): Promise<string> {
  return json((await withKeptBack(relation, [wholeViewOf(relation, await existing(relation, id))]))[0]);
}

export async function savedSearches({ relation }: JobContext, _: undefined): Promise<string> {
  return json({ searches: await relation.savedSearches() });
}

/** Into a file, so that a failure can still be told, and a slow download keeps no worker waiting. */
export async function download(
  { relation, keepAlive }: JobContext,
  asked: Search & { readonly format: ExportFormat; readonly forEditing: boolean; readonly file: string },
): Promise<{ warnings: string[] }> {
  const warnings: string[] = [];
  const { query, limit, offset, sort, format, forEditing, file } = asked;
  async function* pieces() {
    for await (const piece of exportRecords(relation, format, {
      query,
      limit,
      offset,
      sort,
      forEditing,
      bom: true,
      ...inputsOf(asked, warnings),
    })) {
      keepAlive();
      yield piece;
    }
  }
  await pipeline(pieces, createWriteStream(file));
  return { warnings };
}
