import { onOneLine } from '../../base/control-characters.js';
import { counted } from '../../base/text.js';
import { DRY_RUN } from '../editing/revisions.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { namesOption } from '../framework/option-values.js';
import { printLine, tell } from '../terminal/output.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: {
    relation: RELATION,
    attribute: { describe: 'the one with the names, or a group, all of which goes' },
  },
  options: {
    into: { value: 'RELATION', describe: 'where the names go, in the same folder; it is made if it is not there' },
    with: namesOption('the attributes beside the name that go with it'),
    by: { value: 'NAME', describe: 'the key there; by default Code, or its only unique attribute' },
    dryRun: DRY_RUN,
  },
  examples: [
    ['qdb extract works Maker --into people --dry-run', 'see which records the typed names would make'],
    ['qdb extract works Artist.Name --into people --with Born,Died', 'move the years too, and leave the rest'],
  ],
  run({ relation: name, attribute, into, ...options }) {
    if (into === undefined) throw new CommandLineError('Name the relation for the names, as in --into people.');
    return withRelation(name, async (relation) => {
      const { created, targets, rewritten, notes } = await relation.extract(attribute, {
        ...options,
        into,
        with: options.with.flat(),
      });
      const { dryRun } = options;
      for (const { key, name, links, isNew } of dryRun ? targets : []) {
        printLine(`${key}: ${onOneLine(name)} (${counted(links, 'link')}${isNew ? '' : ', there already'})`);
      }
      for (const note of notes) tell(note);
      const added = targets.filter(({ isNew }) => isNew).length;
      const found = added < targets.length ? `, which had ${targets.length - added} of the names already` : '';
      const records = counted(added, 'record');
      const there = created
        ? `${dryRun ? 'Would create' : 'Created'} ${into} with ${records}`
        : `${dryRun ? 'Would add' : 'Added'} ${records} to ${into}${found}`;
      printLine(`${there}, and ${dryRun ? 'rewrite' : 'rewrote'} ${counted(rewritten, 'record')} to link to it.`);
    });
  },
});
