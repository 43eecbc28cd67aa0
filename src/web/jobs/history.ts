import { QdbError } from '../../base/errors.js';
import type { LoggedOperation } from '../../index.js';
import type { ApiChange, ApiOperation, DeletedRecords, Operations } from '../api.js';
import { changeOf } from './changes.js';
import { withPastLinks } from './link-titles.js';
import { type JobContext, json } from './messages.js';
import type { Window } from './views.js';

/** A list has the changes of operations on so few records. Reading those of a large one would hold it up. */
const MOST_LISTED_RECORDS = 3;

const recordsIn = ({ added, changed, deleted }: LoggedOperation) => added + changed + deleted;

async function changesIn(context: JobContext, operation: number, { limit, offset }: Window) {
  const { relation, keepAlive } = context;
  const changes: ApiChange[] = [];
  for await (const one of relation.diff({ operation, offset })) {
    if (changes.length >= limit) break;
    changes.push(changeOf(relation, one));
    keepAlive();
  }
  return withPastLinks(context, changes);
}

/** The numbers of the operations that an undo can be asked of, from the whole log with the newest first. */
function standingIn(log: readonly LoggedOperation[]): Set<number> {
  const [standing, reversed] = [new Set<number>(), new Set<number>()];
  for (const one of log) {
    const original = one.undoes ?? one.redoes;
    const isOriginalInForce = one.undoneBy === undefined && (recordsIn(one) > 0 || one.schema !== undefined);
    if (original === undefined ? isOriginalInForce : !reversed.has(original)) standing.add(one.operation);
    if (original !== undefined) reversed.add(original);
  }
  return standing;
}

function operationOf(logged: LoggedOperation, standing: Set<number>, changes: readonly ApiChange[]): ApiOperation {
  const { schema, sharedId: _, ...about } = logged;
  return { ...about, schemaChanged: schema !== undefined, stands: standing.has(about.operation), changes };
}

export async function recentOperations(context: JobContext, { limit, offset }: Window): Promise<string> {
  const log = await context.relation.log();
  const standing = standingIn(log);
  const operations: ApiOperation[] = [];
  const unread: string[] = [];
  // A damaged file costs its own changes, not the list.
  const changesOf = ({ operation }: LoggedOperation) =>
    changesIn(context, operation, { limit: Infinity, offset: 0 }).catch((error) => {
      if (!(error instanceof QdbError)) throw error;
      unread.push(error.message);
      return [];
    });
  for (const one of log.slice(offset, offset + limit)) {
    const changes = recordsIn(one) <= MOST_LISTED_RECORDS ? await changesOf(one) : [];
    operations.push(operationOf(one, standing, changes));
  }
  return json<Operations>({ total: log.length, operations, warnings: [...context.warnings, ...unread] });
}

export async function operation(context: JobContext, asked: Window & { readonly number: number }): Promise<string> {
  const { relation } = context;
  const log = await relation.log();
  const found = log.find(({ operation }) => operation === asked.number);
  if (!found) throw new QdbError('not-found', `The history of ${relation.name} has no operation ${asked.number}.`);
  return json(operationOf(found, standingIn(log), await changesIn(context, asked.number, asked)));
}

export async function recordHistory(
  context: JobContext,
  { id, limit, offset }: Window & { readonly id: number },
): Promise<string> {
  const { relation, warnings } = context;
  const log = await relation.log(`#${id}`);
  const standing = standingIn(await relation.log());
  const operations: ApiOperation[] = [];
  for (const one of log.slice(offset, offset + limit)) {
    const changes = one.changes!.map((change) => changeOf(relation, change));
    operations.push(operationOf(one, standing, await withPastLinks(context, changes)));
  }
  return json<Operations>({ total: log.length, operations, warnings });
}

export async function deletedRecords(context: JobContext, { limit, offset }: Window): Promise<string> {
  const { relation, warnings } = context;
  const end = offset + limit;
  const found = await relation.deletedRecords({ limit: end + 1 });
  const records = found.slice(offset, end).map(({ id, values, text, deletedBy }) => {
    const { operation, time, user, command, outside } = deletedBy;
    return { id, values, text, deletedBy: { operation, time, user, command, outside } };
  });
  return json<DeletedRecords>({ records: await withPastLinks(context, records), more: found.length > end, warnings });
}
