import { QdbError } from '../../base/errors.js';
import type { Relation } from '../../index.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { defineCommand } from '../framework/command.js';
import { atMostOneOf } from '../framework/option-values.js';
import { print, printLine, tell } from '../terminal/output.js';
import { isTerminal } from '../terminal/streams.js';
import { RELATION, withRelation } from '../with-relation.js';

/** Undefined when the input is empty, and the editor is to be used after all. */
async function fromInput(relation: Relation, tcl: boolean): Promise<number[] | undefined> {
  const { inputBytes } = await import('../terminal/input-lines.js');
  const { enteredText, STANDARD_INPUT } = await import('../terminal/read-text.js');
  const { addInput } = await import('../editing/add-input.js');
  const bytes = inputBytes();
  if (bytes.length > 0) return addInput(relation, enteredText(bytes, STANDARD_INPUT), tcl);
  // At a terminal this is a pipeline that found nothing. Without one, only an editor that was named can be meant.
  return !tcl && !isTerminal('stderr') && (process.env.VISUAL || process.env.EDITOR) ? undefined : [];
}

async function fromEditor(relation: Relation, name: string, values: string[], resume?: string): Promise<number[]> {
  const { editText, resumeEditing } = await import('../editing/edit-draft.js');
  const editing = { relation, name, purpose: 'add' } as const;
  const outcome = await (resume === undefined
    ? editText(editing, await template(relation, values), values.length > 0)
    : resumeEditing(editing, resume));
  return outcome?.added ?? [];
}

async function template(relation: Relation, values: string[]): Promise<string> {
  return (await import('../../records/drafts/draft.js')).Draft.template(relation.schema, values);
}

export default defineCommand({
  arguments: {
    relation: RELATION,
    values: {
      describe: 'Name=value; with none, records on standard input or in the editor',
      optional: true,
      many: true,
      dashes: true,
    },
  },
  options: {
    edit: { describe: 'open the editor, with the given values filled in' },
    printTemplate: { describe: 'only print the template that the editor would show' },
    resume: { value: 'FILE', describe: 'take up again a text that was kept' },
    tcl: { describe: "standard input is in Qddb's Name,1 value spelling; also -tcl" },
  },
  examples: [
    ["qdb add library Title=Emma Author.Name='Jane Austen' Subject=novel Subject=marriage", 'one record'],
    ['qdb add library < new-books.txt', 'all the records of a file, or none'],
    ['qdb add library', 'fill in a template in $EDITOR'],
  ],
  async run({ edit, resume, ...given }) {
    const words = [given.relation, ...given.values];
    const tcl = given.tcl || words.includes('-tcl');
    const [name, ...values] = words.filter((word) => word !== '-tcl');
    if (name === undefined) throw new QdbError('usage', `Missing <relation>: ${RELATION.describe}.`);
    atMostOneOf({ resume, '-tcl': tcl, edit, printTemplate: given.printTemplate });
    atMostOneOf({ resume, '-tcl': tcl, 'Name=value': values });
    await withRelation(name, async (relation) => {
      if (given.printTemplate) return print(await template(relation, values));
      let ids: number[] | undefined;
      if (!edit && resume === undefined) {
        if (values.length > 0) ids = [await relation[INTERNAL].addAssigned(values)];
        else if (tcl || !isTerminal('stdin')) ids = await fromInput(relation, tcl);
      }
      ids ??= await fromEditor(relation, name, values, resume);
      for (const id of ids) printLine(String(id));
      if (ids.length === 0) tell('Nothing was added: no record was given.');
    });
  },
});
