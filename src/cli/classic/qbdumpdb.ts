import { QdbError } from '../../base/errors.js';
import {
  classOf,
  featureOf,
  featureOfTable,
  featureText,
  folderOf,
  holdsRelation,
  keyOf,
  lacksFeature,
  partNames,
  TEXT_CLASS,
} from '../../qbic/library.js';
import type { Relation } from '../../relation/relation.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { printLine } from '../terminal/output.js';
import { warn } from '../terminal/reporting.js';
import { DEFAULT_CATALOG, databaseOf, QBIC_OPTIONS, usageOf, withCatalog } from './qbic-options.js';

export default defineCommand({
  arguments: {
    classes: { describe: 'more classes, as after -f, or tables such as ColorHiF.test', optional: true, many: true },
  },
  options: {
    ...QBIC_OPTIONS,
    feature: { short: 'f', value: 'CLASS', many: true, describe: "print this table; by default all the catalog's" },
    sampler: { value: 'NAME', describe: 'print this sampler in place of the catalog' },
  },
  examples: [['QbDumpDb -c test -d QbicData -f QbColorFeatureClass', 'the average colour of every picture']],
  async run(given) {
    const named = [...given.feature, ...given.classes].map((name) => ({ name, ...tableNamed(name) }));
    const catalogs = new Set([given.sampler ?? given.catalog, ...named.map(({ catalog }) => catalog)]);
    catalogs.delete(undefined);
    if (catalogs.size > 1)
      throw new CommandLineError(`Print one catalog at a time, not ${[...catalogs].join(' and ')}.`);
    const isBare = named.length === 0 && catalogs.size === 0 && given.database === undefined;
    if (isBare && !holdsRelation(folderOf(databaseOf(given), DEFAULT_CATALOG, 'catalog'))) {
      throw usageOf('QbDumpDb [-d DATABASE] [-c CATALOG] [-f Class]…', 'QbDumpDb [-d DATABASE] TABLE…');
    }
    await withCatalog({ ...given, catalog: [...catalogs][0] }, async (catalog) => {
      const known = await catalog.relation.features();
      const wanted = named.map(({ name, stem }) => (stem ? featureOfTable(stem, known) : featureOf(name, known)));
      const features = named.length > 0 ? wanted : (await catalog.features()).map((name) => featureOf(name, known));
      for (const [at, feature] of features.entries()) {
        const version = known.find(({ name }) => name === feature)?.version;
        if (at > 0) printLine();
        printLine(`# ${classOf(feature)}${version === undefined ? '' : ` (${feature}, version ${version})`}`);
        await printTable(catalog.relation, feature);
      }
    });
  },
});

/** The parts of a table's name, such as `ColorHiF.flowers`. */
function tableNamed(name: string): { stem?: string | undefined; catalog?: string | undefined } {
  const [, stem, catalog] = /^([^.]{1,7})F\.(.+)$/i.exec(name) ?? [];
  return { stem, catalog };
}

async function printTable(relation: Relation, feature: string): Promise<void> {
  for await (const record of relation.stream()) {
    if (lacksFeature(record, feature)) continue;
    const parts = feature === TEXT_CLASS ? [] : partNames(record).map((part) => ({ record, part }));
    for (const entry of [{ record, part: undefined }, ...parts]) {
      const key = keyOf(record) + (entry.part ? `/${entry.part}` : '');
      try {
        printLine(`${key}\t${await featureText(relation, entry, feature)}`);
      } catch (error) {
        if (!(error instanceof QdbError)) throw error;
        warn(error.message);
        process.exitCode = 1;
      }
    }
  }
}
