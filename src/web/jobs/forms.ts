import { join } from 'node:path';
import { QdbError } from '../../base/errors.js';
import type { Form, Obstacle } from '../../relation/forms/form.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { FormRecord, FormSaved } from '../editing-api.js';
import { HttpFailure } from '../failure.js';
import { linksOfValues } from './link-titles.js';
import { type JobContext, json } from './messages.js';
import { readBody } from './read-body.js';
import { wholeViewOf } from './views.js';

const MESSAGES: Record<Obstacle['kind'], string> = {
  schema: 'The Schema has changed since the form was made.',
  uploads: 'An uploaded file is no longer here. Upload it again.',
  gone: 'The record is no longer there.',
  conflicts: 'Someone else has changed the same values. Choose which stand.',
};

function formIn(body: Uint8Array): Form {
  const example = '{"key": "a1b2c3d4", "schema": "Title", "values": {"Title": "Dusk"}}';
  const form = readBody(body, example) as Partial<Form>;
  const { key, schema, opened, choices = {} } = form;
  const isSound =
    typeof key === 'string' &&
    /^[\w-]{8,64}$/.test(key) &&
    typeof schema === 'string' &&
    (opened === undefined ||
      (Number.isInteger(opened?.id) && typeof opened.text === 'string' && Number.isInteger(opened.freshFrom ?? 0))) &&
    choices !== null &&
    Object.values(choices).every((choice) => choice === 'mine' || choice === 'theirs');
  if (isSound) return form as Form;
  throw new QdbError('usage', `The body must be a form such as ${example}. docs/api.md lists its fields.`);
}

async function recordForForm(context: JobContext, id: number): Promise<FormRecord | undefined> {
  const { record, freshFrom } = await context.relation[INTERNAL].openForm(id);
  return record && { ...(await wholeViewOf(context, record)), text: record.text, freshFrom };
}

export async function openForm(context: JobContext, id: number): Promise<string> {
  const record = await recordForForm(context, id);
  if (record) return json(record);
  throw new QdbError('not-found', `There is no record ${id} in ${context.relation.name}.`);
}

/** `uploads` is the folder in which each upload lies under its key. */
export async function saveForm(context: JobContext, { body, uploads }: { body: Uint8Array; uploads: string }) {
  const outcome = await context.relation[INTERNAL].saveForm(formIn(body), (key) => join(uploads, key));
  if (!('kind' in outcome)) {
    return json<FormSaved>({
      ...outcome,
      record: await recordForForm(context, outcome.id),
      warnings: context.warnings,
    });
  }
  const conflicts = outcome.kind === 'conflicts' ? outcome.conflicts : [];
  const values = conflicts.flatMap(({ within, before, mine, theirs }) => [...within, ...before, ...mine, ...theirs]);
  const obstacle = { ...outcome, links: await linksOfValues(context, values) };
  const failure = { code: 'conflict', message: MESSAGES[outcome.kind], obstacle } as const;
  throw new HttpFailure(409, failure);
}
