import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { instancesOf, type TextValues, valuesAt } from '../records/values.js';
import type { OwnTransaction } from '../relation/writing/transaction.js';
import { type Attribute, isNumeric, leavesOf, type Schema } from '../schema/schema.js';
import { typeProblem } from '../schema/values.js';
import type { Held } from '../sqlite/rows.js';
import type { Mirror } from './mirror.js';
import { RowValues } from './row-values.js';

/** What a later statement of the same transaction may still supply, from a child table. */
function isOnlyIncomplete(error: unknown): boolean {
  const problems = error instanceof QdbError ? error.problems : [];
  return problems.length > 0 && problems.every(({ message, attribute }) => message === `${attribute} is required`);
}

/** SQL computes with the leading digits of a text, so `Price * 2` makes 4 of "2,5". Only the user can tell that from a mend. */
function replacedMistakes(
  schema: Schema,
  numeric: readonly Attribute[],
  id: number,
  old: TextValues,
  values: TextValues,
): string[] {
  return numeric.flatMap((attribute) => {
    const [before, after] = [valuesAt(old, attribute), valuesAt(values, attribute).filter(Boolean)];
    if (before.length !== after.length || before.every((text, at) => text === after[at])) return [];
    const kept = new Set(after);
    return before.flatMap((text, at) =>
      !kept.has(text) && typeProblem(schema, attribute, text)
        ? `Record ${id}: ${attribute.path} was ${quoted(text)} and is now ${after[at]}. If that was computed from it, check it: SQL reads only its leading digits.`
        : [],
    );
  });
}

function isUnchanged(attribute: Attribute, old: TextValues, values: TextValues): boolean {
  const [before, after] = [instancesOf(old, attribute), instancesOf(values, attribute).filter(Boolean)];
  const isSame = (held: Held, at: number) =>
    typeof held === 'string'
      ? held === after[at]
      : attribute.children.every((child) => isUnchanged(child, held, after[at] as TextValues));
  return before.length === after.length && before.every(isSame);
}

/** Only these need checking and patching, and most statements change one. */
function changedIn(attributes: readonly Attribute[], old: TextValues, values: TextValues): TextValues {
  const changed = attributes.filter((attribute) => !isUnchanged(attribute, old, values));
  return Object.fromEntries(changed.map(({ name }) => [name, values[name]!]));
}

/**
 * Makes the records of a batch what the mirror's rows say. It refuses any that someone else has changed meanwhile.
 * While the transaction is `unfinished`, a record may lack what is required. Gives the warnings for the user.
 */
export async function writeBack(
  mirror: Mirror,
  ids: Iterable<number>,
  batch: OwnTransaction,
  unfinished = false,
): Promise<string[]> {
  if (batch.schema.text !== mirror.schema.text) {
    throw new QdbError('conflict', `The Schema of ${mirror.relation.name} has changed meanwhile. Repeat the change.`);
  }
  const { attributes, root, read } = mirror.touchedPart();
  const versionOf = mirror.versionReader();
  const names = new Set(attributes.map(({ name }) => name));
  const numeric = attributes.flatMap(leavesOf).filter(isNumeric);
  const warnings: string[] = [];
  for (const id of ids) {
    const row = read(id);
    const version = versionOf(id);
    const valuesOver = (old?: TextValues) => new RowValues(id).of(root, row!, attributes, old);
    const changesTo = (old: TextValues) => {
      const values = valuesOver(old);
      for (const warning of replacedMistakes(mirror.schema, numeric, id, old, values)) warnings.push(warning);
      return changedIn(attributes, old, values);
    };
    try {
      if (version !== undefined)
        await (row ? batch.changeFrom(id, names, changesTo, { version }) : batch.delete(id, { version }));
      else if (row) await batch.add({ ...valuesOver(), _id: id });
    } catch (error) {
      if (!(unfinished && isOnlyIncomplete(error))) throw error;
    }
  }
  return warnings;
}

/** As `writeBack` for all that has been touched, in a dry run. It also gives each changed record's two texts. */
export async function tryWritingBack(mirror: Mirror, batch: OwnTransaction) {
  const ids = [...mirror.touched];
  const texts = () => Promise.all(ids.map(async (id) => (await batch.get(id))?.text ?? ''));
  const olds = await texts();
  const warnings = await writeBack(mirror, ids, batch);
  const all = (await texts()).map((after, at) => ({ id: ids[at]!, before: olds[at]!, after }));
  return { warnings, revisions: all.filter(({ before, after }) => before !== after) };
}
