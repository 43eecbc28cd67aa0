import { groupBy } from '../../base/group-by.js';
import { findMovedPictures } from '../../pictures/moved-pictures.js';
import type { Instance } from '../../records/parse-records.js';
import { presentIn } from '../../records/rules.js';
import { namingPicture, parseRegion, pictureUnder } from '../../schema/region.js';
import { findMovedFiles } from '../files/known-files.js';
import type { Session } from '../session.js';
import type { Batch } from '../writing/batch.js';
import { write } from '../writing/write.js';

export interface RelinkOptions {
  /** More places to look, besides the relation's folder and around where each file was. */
  readonly folders?: readonly string[];
  /** Only looks, and changes nothing. */
  readonly dryRun?: boolean;
}

/** A value of an image, region or file attribute that named a file which is not there. */
export interface BrokenLink {
  readonly id: number;
  /** The attribute's full name. */
  readonly attribute: string;
  readonly value: string;
  /** The value with the path at which the file's content lies now; undefined if that was not found. */
  readonly mended: string | undefined;
}

/** Mends the values of one record, and gives those that were still there to be mended. */
function mendIn(batch: Batch, id: number, links: readonly BrokenLink[]): Set<BrokenLink> {
  const done = new Set<BrokenLink>();
  if (!batch.changes.recordAfter(id)) return done;
  const byValue = groupBy(links, ({ attribute, value }) => `${attribute} ${value}`);
  const mend = (instance: Instance): Instance => {
    const [own] = byValue.get(`${instance.attribute.path} ${instance.text}`) ?? [];
    if (own) done.add(own);
    const text = own?.mended ?? instance.text;
    // A region that names the picture has to follow it.
    const region = instance.attribute.type === 'region' ? parseRegion(text) : undefined;
    const moved =
      region?.on !== undefined &&
      links.find(({ value, mended }) => pictureUnder(region, [value]) && !pictureUnder(region, [mended!]));
    if (moved) done.add(moved);
    return { ...instance, text: moved ? namingPicture(text, moved.mended!) : text, fields: instance.fields.map(mend) };
  };
  const record = batch.open(id);
  const paths = new Set(links.map(({ attribute }) => attribute));
  const fields = record.entry.fields.filter(
    ({ attribute: { type, path } }) => type === 'region' || type === 'group' || paths.has(path),
  );
  batch.revise(record, new Set(fields.map((field) => field.attribute)), presentIn(fields.map(mend)), []);
  return done;
}

export async function brokenLinks(session: Session, folders: readonly string[]): Promise<BrokenLink[]> {
  const missing = await session.readPictures((index, snapshot) => findMovedPictures(index, snapshot, folders));
  return missing.map(({ id, attribute, value, mended }) => ({ id, attribute: attribute.path, value, mended }));
}

/** The search takes no lock, so a value may have been changed since. Such a one is left alone, and left out. */
export async function relink(session: Session, { folders = [], dryRun }: RelinkOptions): Promise<BrokenLink[]> {
  const files = await session.read((snapshot) => findMovedFiles(session, snapshot, folders));
  const links = [...(await brokenLinks(session, folders)), ...files];
  if (links.every(({ mended }) => mended === undefined)) return links;
  const task = (batch: Batch) => {
    const byRecord = groupBy(links, ({ id, mended }) => (mended === undefined ? undefined : id));
    const done = new Map(Array.from(byRecord, ([id, own]) => [id, mendIn(batch, id, own)]));
    return links.filter((one) => one.mended === undefined || done.get(one.id)!.has(one));
  };
  return write(session, task, { dryRun });
}
