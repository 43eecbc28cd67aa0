import { counted } from '../../base/text.js';
import {
  Catalog,
  type CatalogAddMode,
  featureOf,
  folderOf,
  holdsRelation,
  keyOf,
  knownFeatures,
  partKeys,
  requireWritable,
  SearchPaths,
} from '../../qbic/library.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { atMostOneOf } from '../framework/option-values.js';
import { printLine, tell } from '../terminal/output.js';
import { OPEN_OPTIONS } from '../with-relation.js';
import { databaseOf, type Place, QBIC_OPTIONS, readList, usageOf, withCatalog } from './qbic-options.js';

export default defineCommand({
  arguments: { images: { describe: 'picture files; the name of each is its key', optional: true, many: true } },
  options: {
    ...QBIC_OPTIONS,
    feature: { short: 'f', value: 'CLASS', many: true, describe: 'add this feature; "QbQBE -L" lists them' },
    list: { short: 'l', value: 'FILE', many: true, parse: readList, describe: 'more images, one a line' },
    increment: { describe: 'add new keys; for the others, or for all if none is named, compute only what is missing' },
    update: { describe: 'read the images again; each key must exist' },
    forceUpdate: { describe: 'update the keys that exist, and add the others' },
    delete: { describe: 'delete these keys, each with its sub-parts; KEY/NAME is one sub-part' },
    part: { value: 'NAME', describe: 'define a sub-part of this key by --mask' },
    mask: { value: 'FILE', describe: "a picture of the image's size that is black outside the sub-part" },
    removeFeature: {
      value: 'CLASS',
      many: true,
      describe: 'remove this feature: from the keys that are named, or else from the catalog',
    },
    listKeys: { describe: 'print every key, those of sub-parts too' },
    dropCatalog: { describe: 'remove the catalog that -c names, for good; the picture files stay' },
    sampler: { value: 'NAME', describe: 'work on this sampler in place of the catalog' },
    listSamplers: { describe: 'print each sampler with its feature and its number of examples' },
    dropSampler: { value: 'NAME', describe: 'remove this sampler' },
  },
  examples: [
    ['QbMkDbs -f QbColorHistogramFeatureClass -f QbTextureFeatureClass *.jpg', 'create a catalog and fill it'],
    ['QbMkDbs -f QbTextFeatureClass --increment', 'add a feature to the pictures that are there'],
    ['QbMkDbs --part petal --mask petal.png flower01.jpg', 'define the sub-part flower01.jpg/petal'],
    ['QbMkDbs --sampler cloth -f QbTextureFeatureClass silk.jpg tweed.jpg', 'create and fill a sampler'],
  ],
  async run(given) {
    const { feature, increment, update, forceUpdate, part, mask, sampler } = given;
    const { removeFeature, listKeys, dropCatalog, listSamplers, dropSampler } = given;
    const keys = [...given.images, ...given.list.flat()];
    const namesKeys = given.images.length + given.list.length > 0;
    const onKeys = { delete: given.delete, part, removeFeature };
    const alone = { listKeys, dropCatalog, listSamplers, dropSampler };
    atMostOneOf({ increment, update, forceUpdate, ...onKeys, ...alone });
    atMostOneOf({ '-f': feature, ...onKeys, ...alone });
    atMostOneOf({ Images: namesKeys, ...alone });
    atMostOneOf({ sampler, part, dropCatalog });
    if ((part === undefined) !== (mask === undefined))
      throw new CommandLineError('--part NAME and --mask FILE go together.');
    if (!namesKeys && (given.delete || update || forceUpdate)) {
      throw new CommandLineError('Name the keys to work on, or a list of them with -l.');
    }
    if (part !== undefined && keys.length !== 1) throw new CommandLineError('--part takes the key of one picture.');
    if (dropCatalog && given.catalog === undefined)
      throw new CommandLineError('--drop-catalog needs the name: -c CATALOG.');

    if (listSamplers) return printSamplers(given);
    if (listKeys) return withCatalog(given, printKeys);
    requireWritable();
    if (dropCatalog) return withCatalog(given, (catalog) => catalog.drop());
    if (dropSampler !== undefined) return withCatalog({ ...given, sampler: dropSampler }, (catalog) => catalog.drop());
    if (removeFeature.length > 0) {
      return withCatalog(given, (catalog) => catalog.removeFeatures(removeFeature, namesKeys ? keys : undefined));
    }
    if (given.delete) return withCatalog(given, (catalog) => catalog.delete(keys));
    if (part !== undefined) {
      return withCatalog(given, async (catalog) => {
        printLine(await catalog.addPart(keys[0]!, part, mask!));
        await catalog.relation.index();
      });
    }
    if (!namesKeys && !increment && feature.length === 0 && (sampler ?? given.catalog) === undefined) {
      throw usageOf('QbMkDbs [-d DATABASE] [-c CATALOG] [-f Class]… [image…] [-l LIST]');
    }
    const mode = increment ? 'increment' : update ? 'update' : forceUpdate ? 'force-update' : 'insert';
    return fill(given, feature, namesKeys ? keys : undefined, mode);
  },
});

async function fill(place: Place, classes: readonly string[], keys: string[] | undefined, mode: CatalogAddMode) {
  // A mistyped class or file should not leave an empty catalog behind.
  const known = knownFeatures(OPEN_OPTIONS.features);
  const features = new Set(classes.map((name) => featureOf(name, known)));
  const paths = new SearchPaths();
  if (mode === 'insert' || mode === 'force-update') for (const key of keys ?? []) paths.image(key);
  const { sampler } = place;
  if (sampler !== undefined && features.size !== 1 && !holdsRelation(folderOf(databaseOf(place), sampler, 'sampler'))) {
    throw new CommandLineError('A new sampler needs exactly one feature: -f CLASS.');
  }
  const work = async (catalog: Catalog) => {
    await catalog.addFeatures(classes);
    const pictures = keys ?? (mode === 'increment' ? await catalog.keys() : []);
    const { added, updated, unreadable } = await catalog.add(pictures, { mode });
    for (const { message } of unreadable) tell(message);
    if (unreadable.length > 0) process.exitCode = 1;
    const leftOut = unreadable.length > 0 ? `, ${unreadable.length} left out` : '';
    const total = counted(await catalog.relation.count(), 'picture');
    printLine(`${catalog.relation.name}: ${added} added, ${updated} updated${leftOut}; ${total} in all.`);
  };
  await withCatalog(place, work, { create: mode !== 'update' && !(mode === 'increment' && !keys) });
}

async function printKeys({ relation }: Catalog): Promise<void> {
  for await (const record of relation.stream()) {
    for (const key of [keyOf(record), ...partKeys(record)]) printLine(key);
  }
}

async function printSamplers(place: Place): Promise<void> {
  for (const name of await Catalog.list(databaseOf(place), { sampler: true })) {
    await withCatalog({ ...place, sampler: name }, async (sampler) => {
      printLine(`${name} ${(await sampler.features()).join(',')} ${await sampler.relation.count()}`);
    });
  }
}
