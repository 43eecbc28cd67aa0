import type { PictureArgument } from '../../../grammar/query-tree.js';
import { didYouMean } from '../../base/spelling.js';
import { counted, quoted } from '../../base/text.js';
import type { PicturePart } from '../../pictures/decode/decode.js';
import { describePage, pageOf } from '../../pictures/decode/page-source.js';
import { type Example, exampleOfRecord, exampleOfSubject } from '../../pictures/examples.js';
import type { Blend, KnownFeature } from '../../pictures/known-features.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import {
  describeBadRegion,
  imageAttributes,
  picturesOf,
  type RecordPicture,
  type Source,
} from '../../pictures/record-pictures.js';
import { keyOfPage } from '../../pictures/tables/file-table.js';
import { parseBox, parseRegion } from '../../schema/region.js';
import { type Attribute, nameKey } from '../../schema/schema.js';
import type { QueryContext } from '../context.js';
import { type Arguments, amountOf } from './arguments.js';
import { readNamedFile } from './named-file.js';

export interface Likeness extends Example {
  readonly blend: Blend;
  /** The slot of the record that the example is from. */
  readonly slot?: number;
}

/** Reads `like(…)`, and analyses its example. */
export async function readLike(
  args: Arguments,
  index: PictureIndex,
  searched: readonly Attribute[],
): Promise<Likeness> {
  const { context } = args;
  const subject = args.subject('a record such as #17, or a file such as "photo.jpg",');
  const part = await readPart(args);
  const page = readPage(args);
  const blend = readWeights(args, index) ?? index.features.defaultBlend(context.snapshot.schema, searched);
  const features = [...blend.keys()];
  if (subject.quoted || !subject.value.startsWith('#')) {
    const { key, source } = await readNamedFile(args, subject);
    const file = {
      key: part ? undefined : keyOfPage(key, page),
      source: pageOf(source, page),
      part,
      name: describePage(subject.value, page),
    };
    return { blend, ...(await args.at(args.node, () => exampleOfSubject(index, file, features))) };
  }
  const { slot, picture } = findPicture(context, subject, page);
  if (part && picture.source.region) context.fail(args.node, 'Give either a region, or box= or mask=, not both.');
  const example = await args.at(args.node, async () => {
    if (!part) return exampleOfRecord(index, context.snapshot, slot, picture, features);
    const { subjectOfSource } = await index.tools.analysis();
    const { source, name } = await subjectOfSource(index.folder, picture.source);
    return exampleOfSubject(index, { source, name, part }, features);
  });
  return { blend, slot, ...example };
}

/** `page=`, if it names a later page than the first. */
export function readPage(args: Arguments): number | undefined {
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

/** Undefined where no feature is named. */
function readWeights(args: Arguments, { features }: PictureIndex): Blend | undefined {
  const { context } = args;
  const weights = new Map<KnownFeature, number>();
  for (const argument of args.take(() => true)) {
    const name = argument.name ?? argument.value;
    if (name.startsWith('#') || (argument.quoted && !features.find(name) && argument.name === undefined)) {
      context.fail(argument, 'like() takes one example. For two, write like(#17) and like(#90), or join them by "or".');
    }
    const option = argument.name === undefined ? '' : didYouMean(name, ['top', 'within', 'page', 'box', 'mask']);
    const feature =
      features.find(name) ??
      context.fail(argument, option ? `Unknown option ${quoted(name)}.${option}` : features.unknown(name));
    const weight = argument.name === undefined ? (argument.percent ?? 100) / 100 : amountOf(argument);
    if (weight === undefined || weight > 1e6) {
      context.fail(argument, `A weight is a number from 0 to a million, such as ${feature.name}=0.7.`);
    }
    if (weights.has(feature)) context.fail(argument, `The feature ${feature.name} is named twice. Keep one.`);
    weights.set(feature, weight!);
  }
  if (weights.size === 0) return undefined;
  const blend = new Map([...weights].filter(([, weight]) => weight > 0));
  return blend.size > 0 ? blend : context.fail(args.node, 'Every weight is 0. Give at least one feature more.');
}

/** `#17`, `#17.2`, `#17/boat` or `#17.2/boat`. */
function findPicture(
  context: QueryContext,
  argument: PictureArgument,
  page?: number,
): { slot: number; picture: RecordPicture & { source: Source } } {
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
