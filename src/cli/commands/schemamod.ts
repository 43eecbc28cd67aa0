import { describeProblem, QdbError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text.js';
import { defineCommand } from '../framework/command.js';
import { namesOption, pairsOption, separator } from '../framework/option-values.js';
import { readSchemaFile } from '../schema-file.js';
import { printLine } from '../terminal/output.js';
import { RELATION, withRelation } from '../with-relation.js';

function renaming(text: string, flag: string): [string, string] {
  const [from, to, more] = text.split('=').map((name) => name.trim());
  if (from && to && more === undefined) return [from, to];
  throw new QdbError('usage', `${flag} takes Old=New, but is ${quoted(text)}.`);
}

function splitsOf(splits: readonly [string, string][], into: string[]) {
  if (into.length > 0 && splits.length !== 1) {
    throw new QdbError('usage', "--into goes with one --split, as in --split 'Maker=,' --into Surname,Forename.");
  }
  if (new Set(splits.map(([name]) => name)).size < splits.length) {
    throw new QdbError('usage', 'An attribute is split at one separator at a time. Run the command once for each.');
  }
  return Object.fromEntries(splits.map(([name, at]) => [name, into.length > 0 ? { at, into } : at]));
}

export default defineCommand({
  arguments: {
    relation: RELATION,
    schema: { describe: 'the file of the new Schema; none keeps the present one', optional: true },
  },
  options: {
    rename: { value: 'Old=New', many: true, parse: renaming, describe: 'give these values to another attribute' },
    drop: { value: 'NAME', many: true, describe: 'let its values go where the new Schema has no place for them' },
    split: pairsOption('NAME=SEP', separator, "part an attribute's values into repeats", 'Subject=;'),
    into: namesOption('with --split: the attributes that take the parts, in place of repeats'),
    type: pairsOption('NAME=TYPE', String, 'give an attribute this type'),
    setting: pairsOption('NAME=VALUE', String, 'put a setting into the Schema, such as Language=english'),
    from: { value: 'FILE', describe: 'the Schema that the records were written for, if you have edited it since' },
    dryRun: { describe: 'show what would be done, and change nothing' },
  },
  examples: [
    ['qdb schemamod paintings Schema.new --rename Painter=Artist', 'change the Schema, and the records with it'],
    ['qdb schemamod paintings --rename Titel=Title', 'mend a misspelt name in every record'],
    ['qdb schemamod paintings --type Made=date', 'compare and sort an attribute as dates'],
    ["qdb schemamod paintings --split 'Subject=;'", 'make repeats of a list'],
    ["qdb schemamod paintings --split 'Maker=,' --into Surname,Forename", 'make two attributes of one'],
  ],
  run: ({ relation: name, schema, rename, drop, split, into, type, setting, from, dryRun }) =>
    withRelation(name, async (relation) => {
      const twice = rename.find(([old], at) => rename.findIndex(([other]) => other === old) < at);
      if (twice) throw new QdbError('usage', `${twice[0]} is renamed twice. Give it one new name.`);
      const read = (file?: string) => (file === undefined ? undefined : readSchemaFile(file));
      const { steps, rewritten, obstacles } = await relation.changeSchema(read(schema) ?? relation.schema.text, {
        rename: Object.fromEntries(rename),
        drop,
        split: splitsOf(split, into.flat()),
        types: Object.fromEntries(type),
        settings: Object.fromEntries(setting),
        from: read(from),
        dryRun,
      });
      for (const step of steps) printLine(step);
      if (obstacles.length > 0) throw new QdbError('data', obstacles.map(describeProblem).join('\n'));
      printLine(`${dryRun ? 'Would rewrite' : 'Rewrote'} ${counted(rewritten, 'record')}.`);
    }),
});
