import { createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { makeReport, type ReportFile, type ReportOptions } from '../../reports/library.js';
import type { JobContext } from './messages.js';
import { inputsOf, type SentQuery } from './views.js';

type ReportRequest = SentQuery &
  Pick<ReportOptions, 'sort' | 'offset' | 'limit' | 'attributes' | 'groupBy' | 'totals' | 'variables'> & {
    readonly template: string;
    readonly file: string;
  };

async function writeZip(files: readonly ReportFile[], file: string): Promise<void> {
  const zip = new (await import('yazl')).ZipFile();
  for (const { name, text } of files) zip.addBuffer(Buffer.from(text), name);
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(file));
}

/** Into a file, as a download is. Mail, which is a file for each record, goes into a zip. */
export async function report(
  context: JobContext,
  { template, file, uploads, ...options }: ReportRequest,
): Promise<Omit<ReportFile, 'text'> & { warnings: string[] }> {
  const { relation, keepAlive } = context;
  const warnings: string[] = [];
  const files: ReportFile[] = [];
  const inputs = inputsOf(context, { query: options.query, uploads }, warnings);
  for await (const made of makeReport(relation, template, { ...options, ...inputs, onProgress: () => keepAlive() })) {
    keepAlive();
    files.push(made);
  }
  const [first] = files;
  if (first && first.mediaType !== 'message/rfc822') {
    await writeFile(file, first.text);
    return { name: first.name, mediaType: `${first.mediaType}; charset=utf-8`, warnings };
  }
  await writeZip(files, file);
  return { name: `${relation.name}-${template}.zip`, mediaType: 'application/zip', warnings };
}
