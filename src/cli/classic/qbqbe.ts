import { readFileSync } from 'node:fs';
import { QdbError } from '../../base/errors.js';
import {
  allClasses,
  type Catalog,
  type CatalogQuery,
  catalogQueryFromString,
  catalogQueryToString,
  exampleIn,
  featureOf,
  featureText,
  isPicker,
  keyOf,
  knownFeatures,
  lookUpAll,
  SearchPaths,
  TEXT_CLASS,
  wordsIn,
} from '../../qbic/library.js';
import { KeyList } from '../../query/key-list.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { atMostOneOf, numberOrAll } from '../framework/option-values.js';
import { printLine } from '../terminal/output.js';
import { readText } from '../terminal/read-text.js';
import { OPEN_OPTIONS } from '../with-relation.js';
import { QBIC_OPTIONS, readList, usageOf, withCatalog } from './qbic-options.js';

export default defineCommand({
  arguments: {},
  options: {
    ...QBIC_OPTIONS,
    feature: { short: 'f', value: 'CLASS[:W=weight][:O=pass][:C=1]', many: true, describe: 'compare by this feature' },
    key: { short: 'i', value: 'KEY', describe: 'the example is this picture, or this sub-part, KEY/NAME' },
    image: { short: 'I', value: 'FILE', describe: 'the example is this file' },
    picker: { value: 'STRING|FILE', describe: 'the example is Dwidth,height:Rx,y,width,height,R,G,B:R…' },
    sampler: { value: 'NAME', describe: 'take -i from this sampler, and by default its feature' },
    mask: { value: 'FILE', describe: 'only what is not black in this mask counts in the example' },
    keywords: { value: 'WORDS', describe: `for ${TEXT_CLASS}, in place of the example's own` },
    within: { value: 'FILE', parse: readList, describe: 'stay within these keys, one a line' },
    parts: { describe: 'compare with the sub-parts of the pictures' },
    limit: { short: 'n', value: 'N|all', parse: numberOrAll, describe: 'this many hits; 20, unless named' },
    printQuery: { describe: 'print the whole query as one string, and do not run it' },
    query: { value: 'FILE', describe: 'run the query that --print-query wrote; other flags override its parts' },
    dump: { short: 'F', value: 'CLASS', describe: "print the example's numbers for this feature" },
    listFeatures: { short: 'l', describe: "print the catalog's features" },
    listAllFeatures: { short: 'L', describe: 'print all features' },
    random: { short: 'r', describe: 'print random keys' },
  },
  examples: [
    ['QbQBE -f QbColorHistogramFeatureClass -i flower01.jpg -n 5', 'the five pictures nearest in colour'],
    ['QbQBE -f QbColorFeatureClass -f QbTextureFeatureClass:W=2:O=1 -I photo.jpg', 'by colour, reordered by texture'],
    ['QbQBE -f QbDrawFeatureClass --picker D100,100:R0,0,100,40,0,0,255', 'blue across the top'],
  ],
  async run(given) {
    const { key, image, picker, dump, feature, limit } = given;
    const asksQuery = feature.length > 0 || given.query !== undefined || given.printQuery;
    const listings = { '-l': given.listFeatures, '-L': given.listAllFeatures, '-r': given.random };
    atMostOneOf({ 'A query': asksQuery, '-F': dump, ...listings });
    atMostOneOf({ '-i': key, '-I': image, picker, ...listings });
    if (!asksQuery && ![dump, key, image, picker, given.sampler, ...Object.values(listings)].some(Boolean)) {
      throw usageOf('QbQBE [-d DATABASE] [-c CATALOG] -f Class[:W=weight][:O=pass]… (-i KEY | -I FILE) [-n 20]');
    }
    const place = { database: given.database, catalog: given.catalog };

    if (given.listAllFeatures) return printLines(allClasses(knownFeatures(OPEN_OPTIONS.features)));
    if (given.listFeatures) return withCatalog(given, async (catalog) => printLines(await catalog.features()));
    if (given.random) return withCatalog(given, (catalog) => printRandomKeys(catalog, limit ?? 20, given.within));

    const paths = new SearchPaths();
    const flags: CatalogQuery = {
      features: feature.length > 0 ? feature : undefined,
      key,
      sampler: given.sampler,
      ...(image !== undefined && exampleIn(image, paths)),
      ...(picker !== undefined && { picker: isPicker(picker) ? picker : readText(picker).trim() }),
      ...(given.keywords !== undefined && { keywords: given.keywords }),
      mask: given.mask === undefined ? undefined : readFileSync(paths.image(given.mask)),
      within: given.within,
      parts: given.parts || undefined,
      limit,
    };
    if (dump !== undefined) return withCatalog(given, (catalog) => printFeature(catalog, dump, flags));
    const query: CatalogQuery = {
      ...(given.query !== undefined && catalogQueryFromString(readText(given.query))),
      ...Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined)),
    };
    if (!query.features && query.sampler === undefined) {
      throw new CommandLineError('Name a feature with -f CLASS, and an example with -i KEY or -I FILE.');
    }
    if (given.printQuery) return printLine(catalogQueryToString(query));
    await withCatalog(place, async (catalog) => {
      printLines((await catalog.query(query)).map((hit) => `${hit.key} ${hit.distance.toFixed(6)}`));
    });
  },
});

function printLines(lines: readonly string[]): void {
  for (const line of lines) printLine(line);
}

async function printFeature({ relation }: Catalog, name: string, { key, picture, mask, keywords }: CatalogQuery) {
  const feature = featureOf(name, await relation.features());
  if (mask) throw new QdbError('usage', '-F takes no --mask. Define a sub-part with QbMkDbs, and name that with -i.');
  if (key !== undefined) return printLine(await featureText(relation, (await lookUpAll(relation, [key]))[0]!, feature));
  if (!picture) throw new QdbError('usage', '-F needs a picture: -i KEY or -I FILE.');
  if (feature === TEXT_CLASS) return printLine(wordsIn(keywords ?? ''));
  printLine((await relation.featureData(picture, [feature]))[0]!.vectors[feature]!.join(' '));
}

async function printRandomKeys({ relation }: Catalog, count: number, within: string[] | undefined): Promise<void> {
  const entries = within && (await lookUpAll(relation, within));
  const ids = (entries ? KeyList.of(entries.map(({ record }) => record.id)) : await relation.keys()).toArray();
  const drawn = Math.min(count, ids.length);
  for (let at = 0; at < drawn; at++) {
    const other = at + Math.floor(Math.random() * (ids.length - at));
    [ids[at], ids[other]] = [ids[other]!, ids[at]!];
  }
  for await (const record of relation.read(KeyList.of(ids.slice(0, drawn)))) printLine(keyOf(record));
}
