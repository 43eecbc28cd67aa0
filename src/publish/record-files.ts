import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { QdbError } from '../base/errors.js';
import type { Reporter } from '../base/reporter.js';
import type { StoredRecord } from '../records/stored-record.js';
import { valuesAt } from '../records/values.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { ShownPicture, ThumbnailOptions } from '../relation/pictures/shown.js';
import type { PublishedPicture, RecordFiles } from '../relation/published/edition.js';
import type { Relation } from '../relation/relation.js';
import { SIDES } from '../web/api.js';
import { hashOf } from './content-name.js';
import type { PublishOptions } from './site.js';
import type { SiteFolder } from './site-folder.js';
import { putTiles } from './tiles.js';

export interface PublishedFiles {
  /** By record number. A record that has none is not here. */
  readonly byRecord: ReadonlyMap<number, RecordFiles>;
  /** Why some picture or document is not there, a line each. */
  readonly problems: readonly string[];
  /** How many documents were not asked for. */
  readonly documentsLeftOut: number;
}

/** Puts the pictures and documents of a relation's records into the site, each under the hash of its content. */
export async function putRecordFiles(
  relation: Relation,
  folder: SiteFolder,
  { pictureSize, documents, zoomSize, url }: PublishOptions,
  reporter: Reporter,
): Promise<PublishedFiles> {
  const calls = relation[INTERNAL];
  const published = { byRecord: new Map<number, RecordFiles>(), problems: [] as string[], documentsLeftOut: 0 };
  const { all } = relation.schema;
  if (!all.some(({ type }) => type === 'image' || type === 'file')) return published;

  /** A thumbnail is drawn from the pixels, so it has none of the file's tags. */
  const putDrawn = async (record: StoredRecord, options: ThumbnailOptions, mask?: number) => {
    const { webp, original } = await calls.thumbnail(record, options, mask);
    const hash = hashOf(webp);
    const path = `pictures/${hash.slice(0, 2)}/${hash.slice(2)}.webp`;
    folder.put(path, webp);
    return { path, original };
  };
  const unlessLacking = <Result>(record: StoredRecord, work: Promise<Result>) =>
    work.catch((error) => {
      if (!(error instanceof QdbError && (error.code === 'not-found' || error.code === 'data'))) throw error;
      published.problems.push(`Record ${record.id}: ${error.message.replace(/^Record \d+: /, '')}`);
      return null;
    });

  const putPage = async (record: StoredRecord, picture: number, page: number): Promise<PublishedPicture> => {
    const { path: small, original } = await putDrawn(record, {
      picture,
      page,
      side: Math.min(pictureSize, SIDES.medium),
    });
    const large =
      pictureSize > SIDES.medium ? (await putDrawn(record, { picture, page, side: pictureSize })).path : small;
    const zoomable = zoomSize && (await calls.zoomable({ record, picture }, { page, largestSide: zoomSize }));
    const tiles = zoomable && (await putTiles(folder, url!, zoomable));
    return { small, large, width: original.width, height: original.height, ...(tiles && { tiles }) };
  };

  const putPicture = async (record: StoredRecord, { regions, pages = 1 }: ShownPicture, picture: number) => {
    const first = await putPage(record, picture, 1);
    const masks: Record<number, string> = {};
    for (const [at, region] of regions.entries()) {
      if (!('mask' in region)) continue;
      const mask = await unlessLacking(record, putDrawn(record, { picture, side: pictureSize }, at + 1));
      if (mask) masks[at + 1] = mask.path;
    }
    const laterPages: (PublishedPicture | null)[] = [];
    for (let page = 2; page <= pages; page++)
      laterPages.push(await unlessLacking(record, putPage(record, picture, page)));
    return { ...first, ...(Object.keys(masks).length > 0 && { masks }), ...(pages > 1 && { laterPages }) };
  };

  const putDocuments = async (record: StoredRecord) => {
    const found: NonNullable<RecordFiles['documents']>[number][] = [];
    for (const attribute of all.filter(({ type }) => type === 'file')) {
      for (const [at, name] of valuesAt(record.values, attribute).entries()) {
        if (!documents) published.documentsLeftOut++;
        const file = documents && (await unlessLacking(record, calls.file(record, attribute.path, at + 1)));
        if (!file) continue;
        const bytes = readFileSync(file.path);
        // Hosts pass over names that start with a dot or an underscore, and some signs mean more in an address.
        const path = `documents/${hashOf(bytes)}/${file.name.replace(/^[._]|[^\p{L}\p{N}._-]+/gu, '-')}`;
        folder.put(path, bytes);
        found.push({ name, path, size: bytes.length });
      }
    }
    return found;
  };

  const [total, records] = [await relation.count(), relation.stream()[Symbol.asyncIterator]()];
  let done = 0;
  const work = async () => {
    for await (const record of { [Symbol.asyncIterator]: () => records }) {
      const pictures: (PublishedPicture | null)[] = [];
      for (const [at, shown] of (await calls.pictures([record]))[0]!.entries()) {
        pictures.push(await unlessLacking(record, putPicture(record, shown, at + 1)));
      }
      const copied = await putDocuments(record);
      const files = { ...(pictures.length > 0 && { pictures }), ...(copied.length > 0 && { documents: copied }) };
      if (Object.keys(files).length > 0) published.byRecord.set(record.id, files);
      reporter.progress({ task: 'Drawing pictures', done: ++done, total, unit: 'records' });
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return published;
}
