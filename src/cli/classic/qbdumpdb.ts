import { QdbError } from '../../base/errors.js';
import { classOf, featureOf, featureText, keyOf, partNames, TEXT_CLASS } from '../../qbic/library.js';
import type { Relation } from '../../relation/relation.js';
import { defineCommand } from '../framework/command.js';
import { printLine } from '../terminal/output.js';
import { warn } from '../terminal/reporting.js';
import { QBIC_OPTIONS, withCatalog } from './qbic-options.js';

export default defineCommand({
  arguments: { classes: { describe: 'more classes, as after -f', optional: true, many: true } },
  options: {
    ...QBIC_OPTIONS,
    feature: { short: 'f', value: 'CLASS', many: true, describe: "print this table; by default all the catalog's" },
    sampler: { value: 'NAME', describe: 'print this sampler in place of the catalog' },
  },
  examples: [['QbDumpDb -c test -d QbicData -f QbColorFeatureClass', 'the average colour of every picture']],
  run: (given) =>
    withCatalog(given, async (catalog) => {
      const named = [...given.feature, ...given.classes];
      const known = await catalog.relation.features();
      const features = (named.length > 0 ? named : await catalog.features()).map((name) => featureOf(name, known));
      for (const [at, feature] of features.entries()) {
        const version = known.find(({ name }) => name === feature)?.version;
        if (at > 0) printLine();
        printLine(`# ${classOf(feature)}${version === undefined ? '' : ` (${feature}, version ${version})`}`);
        await printTable(catalog.relation, feature);
      }
    }),
});

async function printTable(relation: Relation, feature: string): Promise<void> {
  for await (const record of relation.stream()) {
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
