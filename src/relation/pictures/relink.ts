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

/** Tells whether the value was still there to be mended. */
function mendIn(batch: Batch, { id, attribute, value, mended }: BrokenLink): boolean {
  if (!batch.changes.recordAfter(id)) return false;
  // A region that names the picture has to follow it.
  const namesIt = ({ attribute: { type }, text }: Instance) => {
    const region = type === 'region' ? parseRegion(text) : undefined;
    return region?.on !== undefined && pictureUnder(region, [value]) && !pictureUnder(region, [mended!]);
  };
  const mend = (instance: Instance): Instance => {
    if (instance.attribute.path === attribute && instance.text === value) return { ...instance, text: mended! };
    if (namesIt(instance)) return { ...instance, text: namingPicture(instance.text, mended!) };
    return { ...instance, fields: instance.fields.map(mend) };
  };
  const record = batch.open(id);
  const fields = record.entry.fields.filter(
    (field) =>
      field.attribute.type === 'region' || field.attribute.type === 'group' || field.attribute.path === attribute,
  );
  return batch.revise(record, new Set(fields.map((field) => field.attribute)), presentIn(fields.map(mend)), []);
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
  return write(session, (batch) => links.filter((one) => one.mended === undefined || mendIn(batch, one)), { dryRun });
}
