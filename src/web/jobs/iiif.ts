import { QdbError } from '../../base/errors.js';
import { imageInfo } from '../../pictures/iiif/image-info.js';
import { type ImageRequest, readImageRequest } from '../../pictures/iiif/image-request.js';
import { type ManifestPicture, manifestOf } from '../../pictures/iiif/manifest.js';
import { valuesAt } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { factsOf, titleFrom } from '../../schema/labels.js';
import type { Attribute } from '../../schema/schema.js';
import { displayValue } from '../../schema/values.js';
import type { ApiRecord } from '../api.js';
import { linkAmong } from '../link-among.js';
import { suggestLayout } from './layout.js';
import { type JobContext, json } from './messages.js';
import { existing, viewsOf } from './views.js';

const KEEP_ALIVE_MS = 500;

/** A record's picture or an upload, as large as the asker may see it. */
export type AskedPicture = ({ readonly id: number; readonly picture: number } | { readonly upload: string }) & {
  readonly page?: number | undefined;
  readonly largestSide: number | undefined;
};

async function open({ relation }: JobContext, asked: AskedPicture) {
  if ('upload' in asked) return { zoomable: await relation[INTERNAL].zoomable(asked, asked), version: undefined };
  const [record, { picture }] = [await existing(relation, asked.id), asked];
  const version = (await relation[INTERNAL].pictures([record]))[0]![picture - 1]?.version;
  return { zoomable: await relation[INTERNAL].zoomable({ record, picture }, asked), version };
}

export async function iiifInfo(context: JobContext, asked: AskedPicture & { readonly service: string }) {
  return json(imageInfo(asked.service, (await open(context, asked)).zoomable.size, 'level2'));
}

/** With `mayLack`, it names a pyramid that is yet to be built, so that the server can have it built once for all. */
export async function iiifImage(
  context: JobContext,
  asked: AskedPicture & { readonly image: ImageRequest; readonly mayLack: boolean },
) {
  const { zoomable, version } = await open(context, asked);
  const cut = readImageRequest(asked.image, zoomable.size);
  const lacks = asked.mayLack ? zoomable.lacks(cut) : undefined;
  return lacks ? { lacks } : { bytes: await zoomable.cut(cut), format: cut.format!, version };
}

/** Its time is bounded by the limit on a picture's pixels, so the limit for a request does not apply. */
export async function buildPyramid(context: JobContext, asked: AskedPicture): Promise<void> {
  const { zoomable } = await open(context, asked);
  const timer = setInterval(() => context.keepAlive(), KEEP_ALIVE_MS);
  await zoomable.buildPyramid().finally(() => clearInterval(timer));
}

/** The record's title and values, as the app shows them. */
async function wordsOf({ relation }: JobContext, { id, values, links }: ApiRecord) {
  const { schema } = relation;
  const shown = (attribute: Attribute) =>
    valuesAt(values, attribute).map(
      (text) => linkAmong(links, attribute, text)?.title ?? displayValue(schema, attribute, text),
    );
  const { titles } = await suggestLayout(relation, await relation.count());
  const title = titleFrom(titles, (path) => shown(schema.find(path)[0]!)[0]) ?? `Record ${id}`;
  return { title, facts: factsOf(schema, shown) };
}

interface AskedManifest {
  readonly id: number;
  /** The absolute addresses of the record in the API, and of its page. */
  readonly address: string;
  readonly homepage: string;
  readonly largestSide: number | undefined;
}

export async function iiifManifest(context: JobContext, { id, address, homepage, largestSide }: AskedManifest) {
  const { relation } = context;
  const record = await existing(relation, id);
  const view = (await viewsOf(context, [record]))[0]!;
  const { title, facts } = await wordsOf(context, view);
  const pictures: ManifestPicture[] = [];
  const leftOut: string[] = [];
  for (const [at, { pages, regions }] of view.pictures.entries()) {
    const picture = at + 1;
    try {
      for (let page = 1; page <= (pages ?? 1); page++) {
        const { original, size } = await relation[INTERNAL].zoomable({ record, picture }, { page, largestSide });
        const service = `${address}/pictures/${picture}${page > 1 ? `/pages/${page}` : ''}/iiif`;
        pictures.push({ picture, page: pages && page, original, size, service, regions: page > 1 ? [] : regions });
        context.keepAlive();
      }
    } catch (error) {
      if (!(error instanceof QdbError)) throw error;
      leftOut.push(`Picture ${picture} cannot be read.`);
    }
  }
  if (pictures.length === 0) throw new QdbError('not-found', `Record ${id} has no picture that can be shown.`);
  if (leftOut.length > 0) facts.push({ label: 'Left out', values: leftOut });
  return json(manifestOf({ id: `${address}/manifest`, homepage, title, facts, pictures, level: 'level2' }));
}
