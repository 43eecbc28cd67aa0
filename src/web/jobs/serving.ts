import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { EXPORT_FORMATS, type ExportFormat, exportRecords } from '../../exchange/library.js';
import { reportTemplates } from '../../reports/library.js';
import type { Description, Duplicates } from '../api.js';
import { describeCatalog } from './describe.js';
import { namedFile } from './files.js';
import { type JobContext, json } from './messages.js';
import type { Search } from './reading.js';
import { existing, inputsOf, viewsOf, type Window } from './views.js';

/* Jobs that only read, but need a server for it. */

/** Thousands of records may share one stand-in picture. */
const MOST_IN_A_GROUP = 50;

export async function describe(context: JobContext, _: undefined): Promise<string> {
  const [described, reports] = [await describeCatalog(context), await reportTemplates(context.relation)];
  return json<Description>({ ...described, formats: Object.keys(EXPORT_FORMATS), reports });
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

export async function file({ relation }: JobContext, { id, path }: { readonly id: number; readonly path: string }) {
  return namedFile(relation, await existing(relation, id), path);
}

export async function savedSearches({ relation }: JobContext, _: undefined): Promise<string> {
  return json({ searches: await relation.savedSearches() });
}

/** Into a file, so that a failure can still be told, and a slow download keeps no worker waiting. */
export async function download(
  context: JobContext,
  asked: Search & { readonly format: ExportFormat; readonly forEditing: boolean; readonly file: string },
): Promise<{ warnings: string[] }> {
  const { relation, keepAlive } = context;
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
      ...inputsOf(context, asked, warnings),
    })) {
      keepAlive();
      yield piece;
    }
  }
  await pipeline(pieces, createWriteStream(file));
  return { warnings };
}
