// The picture that `like` and `contains` start from: a file or a record's, or a page or a part of one.
import type { PictureArgument } from '../../../grammar/query-tree.js';
import { counted, quoted } from '../../base/text.js';
import type { Subject } from '../../pictures/analysis/extract.js';
import type { PicturePart } from '../../pictures/decode/decode.js';
import { describePage, pageOf } from '../../pictures/decode/page-source.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import {
  describeBadRegion,
  imageAttributes,
  picturesOf,
  type RecordPicture,
  type Source,
} from '../../pictures/record-pictures.js';
import { keyOfPage } from '../../pictures/tables/file-table.js';
import type { Key } from '../../pictures/tables/key-index.js';
import { parseBox, parseRegion } from '../../schema/region.js';
import { nameKey } from '../../schema/schema.js';
import type { QueryContext } from '../context.js';
import type { Arguments } from './arguments.js';
import { readNamedFile } from './named-file.js';

/** An example as a term's arguments give it. */
interface NamedExample {
  readonly subject: PictureArgument;
  readonly part: PicturePart | undefined;
  readonly page: number | undefined;
}

interface PictureOfRecord {
  readonly slot: number;
  readonly picture: RecordPicture & { readonly source: Source };
}

interface FoundExample {
  readonly record?: PictureOfRecord;
  /** Reads a record's file. The key is given where the tables may know these very pixels. */
  read(): Promise<Subject & { readonly key?: Key | undefined }>;
}

/** Takes the first argument, `box=`, `mask=` and `page=`. */
export async function readExample(args: Arguments): Promise<NamedExample> {
  const subject = args.subject('a record such as #17, or a file such as "photo.jpg",');
  return { subject, part: await readPart(args), page: readPage(args) };
}

export async function findExample(
  args: Arguments,
  index: PictureIndex,
  { subject, part, page }: NamedExample,
): Promise<FoundExample> {
  const { context } = args;
  if (subject.quoted || !subject.value.startsWith('#')) {
    const { key, source } = await readNamedFile(args, subject);
    const name = describePage(subject.value, page);
    return {
      read: async () => ({ key: part ? undefined : keyOfPage(key, page), source: pageOf(source, page), part, name }),
    };
  }
  const record = findPicture(context, subject, page);
  if (part && record.picture.source.region)
    context.fail(args.node, 'Give either a region, or box= or mask=, not both.');
  const read = async () => {
    const whole = await (await index.tools.analysis()).subjectOfSource(index.folder, record.picture.source);
    return part ? { source: whole.source, name: whole.name, part } : whole;
  };
  return { record, read };
}

/** `page=`, if it names a later page than the first. */
function readPage(args: Arguments): number | undefined {
  const page = args.option('page');
  if (!page) return undefined;
  if (!/^0*[1-9]\d{0,5}$/.test(page.value) || page.percent !== undefined) {
    args.context.fail(page, 'page= takes a whole number from 1 up, such as page=2.');
  }
  return Number(page.value) > 1 ? Number(page.value) : undefined;
}

async function readPart(args: Arguments): Promise<PicturePart | undefined> {
  const { context } = args;
  const box = args.option('box');
  const mask = args.option('mask');
  if (box && mask) context.fail(mask, 'Give either box= or mask=, not both.');
  if (mask) return { mask: (await readNamedFile(args, mask)).source };
  const expected = 'box= takes x,y,width,height in whole pixels, with an area, such as box="120,80,200,160".';
  return box && { box: parseBox(box.value) ?? context.fail(box, expected) };
}

/** `#17`, `#17.2`, `#17/boat` or `#17.2/boat`. */
function findPicture(context: QueryContext, argument: PictureArgument, page?: number): PictureOfRecord {
  const { snapshot } = context;
  const { schema } = snapshot;
  const fail = (message: string): never => context.fail(argument, message);
  const [, id, ordinal, regionName] =
    /^#(\d+)(?:\.(\d+))?(?:\/(.+))?$/s.exec(argument.value) ??
    fail('Expected #17 for a record, #17.2 for its second picture, or #17/boat for a region of it.');
  const slot = snapshot.slotOf(Number(id)) ?? fail(`There is no record ${id}.`);
  const { values } = snapshot.read(slot);
  const pictures = picturesOf(schema, values, imageAttributes(schema));
  if (pictures.length === 0)
    fail(`Record ${id} has no picture. Take one that has: has(${imageAttributes(schema)[0]?.path}).`);
  const whole =
    pictures[Number(ordinal ?? 1) - 1] ??
    fail(`Record ${id} has ${counted(pictures.length, 'picture')}, counted from 1.`);
  if (regionName === undefined) return { slot, picture: { ...whole, source: { ...whole.source!, page } } };
  if (page) fail('A region lies on the first page. Give either a region or page=, not both.');

  const regionAttributes = schema.all.filter(({ type }) => type === 'region');
  const regions = picturesOf(schema, values, regionAttributes).filter(
    ({ source }) => ordinal === undefined || source?.image === whole.text,
  );
  const names = regions.map(({ text }) => parseRegion(text)?.name ?? text.split(/\s/)[0]!);
  const region = regions[placeOfName(names, regionName.trim())];
  if (!region) {
    const others =
      names.length > 0 ? `Its regions are ${names.slice(0, 20).map(quoted).join(', ')}.` : 'It has no regions.';
    return fail(`${argument.value.split('/')[0]} has no region ${quoted(regionName)}. ${others}`);
  }
  const source = region.source ?? fail(describeBadRegion(region.attribute, region.text, Number(id)));
  return { slot, picture: { ...region, source } };
}

/** Of the first of that name. Where there is none, `boat 2` stands for the second that is called `boat`. */
function placeOfName(names: readonly string[], wanted: string): number {
  const placesOf = (name: string) => names.flatMap((one, at) => (nameKey(one) === nameKey(name) ? at : []));
  const [, name = wanted, ordinal = 1] = /^(.+) (\d+)$/s.exec(wanted) ?? [];
  return placesOf(wanted)[0] ?? placesOf(name)[Number(ordinal) - 1] ?? -1;
}
