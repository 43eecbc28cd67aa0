import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { EXPORT_FORMATS, type ExportFormat, exportRecords } from '../../exchange/library.js';
import type { Hit } from '../../index.js';
import { reportTemplates } from '../../reports/library.js';
import type { Description, Duplicates, Results } from '../api.js';
import { namedFile } from './files.js';
import { suggestLayout } from './layout.js';
import { describeLinks, facetLinks } from './link-views.js';
import { type JobContext, json } from './messages.js';
import { existing, inputsOf, type SentQuery, viewsOf, type Window, wholeViewOf } from './views.js';

/** Thousands of records may share one stand-in picture. */
const MOST_IN_A_GROUP = 50;

type Search = SentQuery & Window & { readonly sort: readonly string[] };

export async function describe(context: JobContext, _: undefined): Promise<string> {
  const { relation } = context;
  const records = await relation.count();
  const [suggested, links] = [await suggestLayout(relation, records), await describeLinks(context)];
  // A tree sorts records into kinds even where no two of them share a term.
  const trees = links.filter(({ isTree }) => isTree).map(({ attribute }) => attribute);
  const layout = { ...suggested, facets: [...new Set([...trees, ...suggested.facets])] };
  const { name, schema } = relation;
  const features = schema.all.some(({ type }) => type === 'image') ? await relation.features() : [];
  const formats = Object.keys(EXPORT_FORMATS);
  const reports = await reportTemplates(relation);
  return json<Description>({ name, records, schema: schema.definition, features, formats, reports, layout, links });
}

export async function search(
  context: JobContext,
  asked: Search & {
    readonly facets: readonly string[];
    readonly facetLimit: number;
    readonly linked: readonly string[];
  },
): Promise<string> {
  const { query, limit, offset, sort, facets, facetLimit, linked } = asked;
  const options = { limit, offset, sort, facets, facetLimit, highlight: true, ...inputsOf(asked) };
  const { highlights, ...page } = await context.relation.page(query, options);
  const hits = await viewsOf(context, page.hits, { highlights, linked });
  return json<Results>({ ...page, hits, links: await facetLinks(context, page.facets) });
}

export async function sample(context: JobContext, options: { limit: number; seed: number }): Promise<string> {
  const { relation } = context;
  const hits: Hit[] = [];
  for await (const hit of relation.read(await relation.sample('', options))) hits.push(hit);
  return json<Pick<Results, 'hits'>>({ hits: await viewsOf(context, hits) });
}

export async function duplicates(context: JobContext, { limit, offset }: Window): Promise<string> {
  const { relation } = context;
  const all = await relation.duplicates();
  const groups: Duplicates['groups'][number][] = [];
  for (const group of all.slice(offset, offset + limit)) {
    const members = [];
    for (const { id, picture } of group.slice(0, MOST_IN_A_GROUP)) {
      const record = await relation.get(id);
      if (record) members.push({ record: (await viewsOf(context, [record]))[0]!, picture });
    }
    groups.push({ size: group.length, members });
  }
  return json<Duplicates>({ total: all.length, groups });
}

export async function record(context: JobContext, id: number): Promise<string> {
  return json(await wholeViewOf(context, await existing(context.relation, id)));
}

export async function file({ relation }: JobContext, { id, path }: { readonly id: number; readonly path: string }) {
  return namedFile(relation, await existing(relation, id), path);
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
