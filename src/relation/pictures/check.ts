import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { describeSource, lookFor } from '../../pictures/analysis/source-files.js';
import { pageOf } from '../../pictures/decode/page-source.js';
import { isHosted } from '../../pictures/known-features.js';
import { factsAt, forEachEntry, selectAll } from '../../pictures/known-pictures.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { PictureIndex } from '../../pictures/picture-index.js';
import { pictureAttributes, picturesOf, type Source, sourceName } from '../../pictures/record-pictures.js';
import { type Selection, sourceAt } from '../../pictures/selection.js';
import type { PlacedFault } from '../../records/mistakes.js';
import { byAttribute, type Entry } from '../../records/parse-records.js';
import { everyValue } from '../../records/rules.js';
import { textValuesOf } from '../../records/values.js';
import { parseRegion } from '../../schema/region.js';
import type { Schema } from '../../schema/schema.js';
import { missingFile } from '../files/record-files.js';
import type { Session } from '../session.js';

/** Only what is new or has changed on disk is decoded. What is learnt of it later lets a moved file be found. */
async function unreadableSources(session: Session, snapshot: Snapshot) {
  const { folder, cache, features, reporter } = session;
  const { schema, live } = snapshot;
  // Its warnings would say again, without lines, what the check lists.
  const quiet = { progress: reporter.progress, warn() {} };
  const index = new PictureIndex({ folder, cache, features, reporter: quiet }, await session.pictureTools());
  const scope = { snapshot, attributes: pictureAttributes(schema), records: live };
  // Any feature shows whether a picture can be decoded, so a check need not wait for a model or a plugin.
  const quickFeatures = ({ attribute }: Selection) => {
    const quick = index.features.kept(schema, attribute).filter((feature) => !isHosted(feature));
    return quick.length > 0 ? quick : [index.features.get('average')];
  };
  try {
    return await index.inTurn(async () => {
      await index.analyse(scope, quickFeatures, { thorough: true });
      const sources: Source[] = [];
      await forEachEntry(selectAll(index.tables, snapshot), (selection, entry) => {
        if (factsAt(index.tables, selection, entry)?.state === 'unreadable') sources.push(sourceAt(selection, entry)!);
      });
      return sources;
    });
  } finally {
    index.close();
  }
}

/** The tables hold only that a picture could not be read. Another try gives the reason. */
async function whyUnreadable(finder: PathFinder, source: Source): Promise<string | undefined> {
  const seen = lookFor(finder, source);
  if ('missing' in seen) return undefined;
  const { decodePicture } = await import('../../pictures/decode/decode.js');
  const [image, mask] = seen.files.map(({ path }) => path);
  const part = source.region && ('box' in source.region ? { box: source.region.box } : { mask: mask! });
  try {
    await decodePicture(pageOf(image!, source.page), part, describeSource(source));
    return undefined;
  } catch (error) {
    if (error instanceof QdbError) return error.message;
    throw error;
  }
}

/** Gives the function that lists what is wrong with a record's pictures, regions and masks. */
export async function pictureChecker(session: Session, snapshot: Snapshot): Promise<(entry: Entry) => PlacedFault[]> {
  const { schema } = snapshot;
  if (pictureAttributes(schema).length === 0) return () => [];
  const finder = new PathFinder(session.folder);
  const reasons = new Map<string, string | undefined>();
  const seen = new Set<string>();
  for (const source of await unreadableSources(session, snapshot)) {
    if (seen.has(sourceName(source))) continue;
    seen.add(sourceName(source));
    // A record names the whole file, so the faults of its pages are told together.
    const name = source.page ? source.image : sourceName(source);
    reasons.set(name, [reasons.get(name), await whyUnreadable(finder, source)].filter(Boolean).join(' ') || undefined);
  }
  return picturePathChecker(finder, schema, reasons);
}

/** As `pictureChecker`, but it decodes nothing. `reasons` tell, by `sourceName`, which pictures cannot be read. */
export function picturePathChecker(
  finder: PathFinder,
  schema: Schema,
  reasons: ReadonlyMap<string, string | undefined> = new Map(),
): (entry: Entry) => PlacedFault[] {
  const attributes = pictureAttributes(schema);
  if (attributes.length === 0) return () => [];
  const problemOf = (text: string, source: Source | undefined): string | undefined => {
    // A mistyped region is reported with the other mistyped values.
    if (!source) return parseRegion(text) && `${quoted(text)} has no picture beside it to lie on`;
    const { image, region } = source;
    const file = region ? ('mask' in region ? region.mask : undefined) : image;
    if (file !== undefined && !finder.find(file)) return missingFile(file);
    // What is wrong with a picture is said once, and not again for each of its regions.
    const reason = region && reasons.get(image) ? undefined : reasons.get(sourceName(source));
    return reason && `cannot be read: ${reason}`;
  };
  return ({ fields }) => {
    const valuesOf = byAttribute(everyValue(fields));
    return picturesOf(schema, textValuesOf(fields), attributes).flatMap(({ attribute, position, text, source }) => {
      const problem = problemOf(text, source);
      if (!problem) return [];
      const { start } = valuesOf(attribute)[position]!;
      return { attribute, start, message: `${attribute.path} ${problem}` };
    });
  };
}
