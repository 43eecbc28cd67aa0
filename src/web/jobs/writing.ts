import { readFile } from 'node:fs/promises';
import { QdbError } from '../../base/errors.js';
import type { RecordInput, SavedSearch } from '../../index.js';
import type { Undone } from '../api.js';
import { type JobContext, json } from './messages.js';
import { readBody } from './read-body.js';
import { wholeViewOf } from './views.js';

/** Later work can stand in the way of an undo in every record. */
const MOST_PROBLEMS = 100;

/** Another writer may have deleted it already, which does not make this write a failure. */
async function written(context: JobContext, id: number): Promise<string> {
  const record = await context.relation.get(id);
  const { warnings } = context;
  return json({ ...(record ? await wholeViewOf(context, record) : { id }), ...(warnings.length > 0 && { warnings }) });
}

export async function add(context: JobContext, body: Uint8Array): Promise<string> {
  const { values } = readBody(body, '{"values": {"Title": "Dusk"}}');
  return written(context, await context.relation.add(values as RecordInput, { confinePaths: true }));
}

export async function change(
  context: JobContext,
  { id, version, body }: { readonly id: number; readonly version: string; readonly body: Uint8Array },
): Promise<string> {
  const { values } = readBody(body, '{"values": {"Title": "Dusk"}}');
  await context.relation.change(id, values as RecordInput, { version, confinePaths: true });
  return written(context, id);
}

export function remove({ relation }: JobContext, { id, version }: { id: number; version: string }): Promise<void> {
  return relation.delete(id, { version });
}

export async function undo({ relation, warnings }: JobContext, operation: number): Promise<string> {
  const { action, added, changed, deleted, schemaChanged } = await relation.undo(operation).catch((error) => {
    if (!(error instanceof QdbError) || error.problems.length <= MOST_PROBLEMS) throw error;
    throw new QdbError(error.code, error.message, { problems: error.problems.slice(0, MOST_PROBLEMS) });
  });
  const ids = [added, changed, deleted].flat();
  const counts = { added: added.length, changed: changed.length, deleted: deleted.length };
  return json<Undone>({ action, ...counts, id: ids.length === 1 ? ids[0] : undefined, schemaChanged, warnings });
}

export async function restore(context: JobContext, id: number): Promise<string> {
  return written(context, await context.relation.restore(id));
}

export async function storePicture({ relation }: JobContext, upload: { file: string; name: string }): Promise<string> {
  return json({ path: await relation.storePicture(await readFile(upload.file), upload.name) });
}

export function saveSearch({ relation }: JobContext, body: Uint8Array): Promise<void> {
  const search = readBody(body, '{"name": "Sea", "query": "sea or boat"}');
  return relation.saveSearch({ name: '', ...search } as SavedSearch);
}

export function deleteSearch({ relation }: JobContext, name: string): Promise<void> {
  return relation.deleteSearch(name);
}
