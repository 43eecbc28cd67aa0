import { QdbError } from '../base/errors.js';
import type { Transaction } from '../relation/writing/transaction.js';
import type { Mirror } from './mirror.js';
import { RowValues } from './row-values.js';

/** What a later statement of the same transaction may still supply, from a child table. */
function isOnlyIncomplete(error: unknown): boolean {
  const problems = error instanceof QdbError ? error.problems : [];
  return problems.length > 0 && problems.every(({ message, attribute }) => message === `${attribute} is required`);
}

/**
 * Makes the records of a batch what the mirror's rows say. It refuses any that someone else has changed meanwhile.
 * While the transaction is `unfinished`, a record may lack what is required.
 */
export async function writeBack(
  mirror: Mirror,
  ids: Iterable<number>,
  batch: Transaction,
  unfinished = false,
): Promise<void> {
  const root = mirror.tables[0]!;
  if (batch.schema.text !== mirror.schema.text) {
    throw new QdbError('conflict', `The Schema of ${mirror.relation.name} has changed meanwhile. Repeat the change.`);
  }
  const read = mirror.rowReader();
  for (const id of ids) {
    const row = read(id);
    const version = mirror.versionOf(id);
    const old = version === undefined ? undefined : (await batch.get(id))?.values;
    const values = row && new RowValues(id).of(root, row, mirror.schema.attributes, old);
    try {
      if (version !== undefined) await (values ? batch.change(id, values, { version }) : batch.delete(id, { version }));
      else if (values) await batch.add({ ...values, _id: id });
    } catch (error) {
      if (!(unfinished && isOnlyIncomplete(error))) throw error;
    }
  }
}
