import { utf8Bytes } from '../../base/bytes.js';
import { QdbError } from '../../base/errors.js';
import { runningFingerprint } from '../../base/hashing.js';
import type { BatchOptions, Relation } from '../../index.js';
import { KeyList } from '../../query/key-list.js';
import { attributeChanges } from '../../records/attribute-changes.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { ChangeSet } from '../../relation/writing/change-set.js';
import type { ApiChange } from '../api.js';
import type { BatchChange, BatchCounts, BatchPreview, EnteredTwice, Spellings } from '../batch-api.js';
import { changeOf } from './changes.js';
import { type JobContext, json } from './messages.js';
import { readBody } from './read-body.js';
import { hitsOf, inputsOf, type SentQuery, viewsOf, type Window } from './views.js';

const MOST_PREVIEWED = 50;
const MOST_IDS = 1000;
const MOST_IN_A_GROUP = 20;

interface SentBatch extends SentQuery {
  readonly body: Uint8Array;
}

const isText = (value: unknown) => typeof value === 'string';
const isListOf = (isItem: (item: unknown) => boolean, value: unknown) =>
  Array.isArray(value) && value.length > 0 && value.length <= MOST_IDS && value.every(isItem);
const isIds = (value: unknown) => isListOf((id) => Number.isSafeInteger(id) && (id as number) >= 0, value);

function readChange({ body, query }: SentBatch): BatchChange {
  const change = readBody(body, '{"assign": ["Year=1840"]}') as BatchChange;
  const { ids, assign, replace, respell, combine } = change;
  const isSound =
    Object.keys(change).length === (ids === undefined ? 1 : 2) &&
    (ids === undefined || (isIds(ids) && !combine)) &&
    (isListOf(isText, assign) ||
      isListOf(isText, [replace?.in].flat()) ||
      (isText(respell?.attribute) && isListOf(isText, respell?.values)) ||
      isIds(combine));
  if (!isSound) {
    const kinds = '"assign", "replace", "respell" or "combine"';
    throw new QdbError('usage', `The body must have one of ${kinds}, and may have up to ${MOST_IDS} "ids".`);
  }
  if ((ids !== undefined || combine !== undefined) === (query.trim() !== '')) {
    throw new QdbError('usage', 'Say which records to change, either by their numbers or by a query; * is all.');
  }
  return change;
}

function make(relation: Relation, change: BatchChange, asked: string, options: BatchOptions): Promise<unknown> {
  const { ids, assign, replace, respell, combine } = change;
  const query = ids?.map((id) => `#${id}`).join(' or ') ?? asked;
  if (assign) return relation.changeAll(query, assign, options);
  if (respell) return relation.respell(respell.attribute, [respell.values], { ...options, query });
  if (combine) return relation.combine(combine, options);
  // The body must not get to name other options, such as `readFiles`.
  const { in: names, find, with: text, regex, ignoreCase } = replace!;
  return relation.replace(query, { ...options, in: names, find, with: text, regex, ignoreCase });
}

/** Reads every changed record once. The order of the numbers does not depend on which files hold them. */
function summaryOf({ relation, keepAlive }: JobContext, changeSets: readonly ChangeSet[]) {
  const digest = runningFingerprint();
  const counts = { changed: 0, deleted: 0, elsewhere: 0 };
  const changes: ApiChange[] = [];
  for (const [place, changeSet] of changeSets.entries()) {
    for (const id of [...changeSet.newTexts.ids()].sort((a, b) => a - b)) {
      const [before, after] = [changeSet.snapshot.get(id)?.text ?? '', changeSet.textAfter(id)];
      if (before === after) continue;
      digest.add(utf8Bytes(JSON.stringify([place, id, before, after])));
      counts[place > 0 ? 'elsewhere' : after === '' ? 'deleted' : 'changed']++;
      if (place === 0 && changes.length < MOST_PREVIEWED) {
        changes.push(changeOf(relation, { id, before, after, attributes: attributeChanges(before, after) }));
      }
      keepAlive();
    }
  }
  return { ...counts, mark: digest.hex(), changes };
}

/** Without `mark` it is a dry run. With one, it is refused unless it does just what that dry run did. */
async function runBatch(context: JobContext, sent: SentBatch, mark?: string): Promise<BatchPreview> {
  const { relation } = context;
  const change = readChange(sent);
  const warnings: string[] = [];
  let summary!: ReturnType<typeof summaryOf>;
  const inspect = (changeSets: readonly ChangeSet[]) => {
    summary = summaryOf(context, changeSets);
    if (mark === undefined || mark === summary.mark) return;
    throw new QdbError('conflict', 'The records have changed since the preview, so nothing was done.');
  };
  const options = { ...inputsOf(context, sent, warnings), dryRun: mark === undefined };
  // Combining brings in no path that the relation did not have.
  await relation[INTERNAL].withInspection({ inspect, confinePaths: !change.combine }, () =>
    make(relation, change, sent.query, options),
  );
  return { ...summary, warnings };
}

export async function previewBatch(context: JobContext, sent: SentBatch): Promise<string> {
  return json(await runBatch(context, sent));
}

export async function applyBatch(context: JobContext, sent: SentBatch & { readonly mark: string }): Promise<string> {
  const { changed, deleted, elsewhere, warnings } = await runBatch(context, sent, sent.mark);
  return json<BatchCounts>({ changed, deleted, elsewhere, warnings: [...warnings, ...context.warnings] });
}

export async function spellings(context: JobContext, asked: SentQuery & Window & { readonly attribute: string }) {
  const { attribute, query, offset, limit } = asked;
  const warnings: string[] = [];
  const groups = await context.relation.spellings(attribute, { ...inputsOf(context, asked, warnings), query });
  return json<Spellings>({ total: groups.length, groups: groups.slice(offset, offset + limit), warnings });
}

export async function enteredTwice(context: JobContext, asked: SentQuery & Window & { readonly by: string[] }) {
  const { relation } = context;
  const { by, query, offset, limit } = asked;
  const warnings: string[] = [];
  const all = await relation.duplicateRecords(by, { ...inputsOf(context, asked, warnings), query });
  const groups = [];
  for (const ids of all.slice(offset, offset + limit)) {
    const hits = await hitsOf(relation, KeyList.of(ids.slice(0, MOST_IN_A_GROUP)));
    groups.push({ size: ids.length, records: await viewsOf(context, hits) });
  }
  return json<EnteredTwice>({ total: all.length, groups, warnings });
}
