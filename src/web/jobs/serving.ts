import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { EXPORT_FORMATS, type ExportFormat, exportRecords } from '../../exchange/library.js';
import { reportTemplates } from '../../reports/library.js';
import type { Description } from '../api.js';
import { describeCatalog } from './describe.js';
import { namedFile } from './files.js';
import { type JobContext, json } from './messages.js';
import type { Search } from './reading.js';
import { existing, inputsOf } from './views.js';

/* Jobs that only read, but need a server for it. */

export async function describe(context: JobContext, _: undefined): Promise<string> {
  const [described, reports] = [await describeCatalog(context), await reportTemplates(context.relation)];
  return json<Description>({ ...described, formats: Object.keys(EXPORT_FORMATS), reports });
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
  asked: Search & {
    readonly format: ExportFormat;
    readonly forEditing: boolean;
    readonly attributes: readonly string[];
    readonly file: string;
  },
): Promise<{ warnings: string[] }> {
  const { relation, keepAlive } = context;
  const warnings: string[] = [];
  const { query, limit, offset, sort, format, forEditing, attributes, file } = asked;
  async function* pieces() {
    for await (const piece of exportRecords(relation, format, {
      query,
      limit,
      offset,
      sort,
      forEditing,
      attributes: attributes.length > 0 ? attributes : undefined,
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
