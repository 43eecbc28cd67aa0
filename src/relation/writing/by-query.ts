import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { Advice } from '../../query/advice/advice.js';
import { Answer } from '../../query/answer.js';
import type { QueryInputs } from '../../query/context.js';
import { isUnbounded } from '../../query/plan.js';
import { Assigned } from '../../records/drafts/assign.js';
import { readAssignments } from '../../records/drafts/assignments.js';
import { presentIn } from '../../records/rules.js';
import { versionOf } from '../../records/stored-record.js';
import type { Session } from '../session.js';
import type { Batch } from './batch.js';
import type { ChangeSet, RecordChange } from './change-set.js';
import { type WriteMode, write } from './write.js';

const PROGRESS_EVERY = 1000;

export interface BatchOptions extends QueryInputs {
  /** Checks everything and changes nothing. It takes no lock, and works on a read-only relation. */
  readonly dryRun?: boolean;
}

/** A record's text before and after a change. `after` is empty if it is deleted. */
export interface Revision extends RecordChange {
  /** Of the record before. */
  readonly version: string;
}

export interface BatchReport {
  /** How many records the query found. */
  readonly found: number;
  /** Those that were changed or deleted. The others were as asked already. */
  readonly changed: number[];
  /** Of a dry run; else empty. */
  readonly revisions: Revision[];
}

export function revisionsOf(changes: ChangeSet): Revision[] {
  return Array.from(changes.records(), (one) => ({ ...one, version: versionOf(one.before) })).sort(
    (a, b) => a.id - b.id,
  );
}

async function foundBy(session: Session, batch: Batch, query: string, inputs: QueryInputs) {
  const { snapshot } = batch.changes;
  const answer = await Answer.to(query, session.querySource(snapshot), { ...inputs, limit: Infinity });
  const [unreached] = answer.unreached;
  if (unreached)
    throw new QdbError('query', `${unreached} So it is not known which records are meant. Nothing was changed.`);
  if (isUnbounded(answer.plan)) {
    const wayOut = 'Bound it with top= or within=, as in like(#17, top=20).';
    throw new QdbError('query', `A picture term holds for every record that has a picture. ${wayOut}`);
  }
  if (answer.plan.kind === 'all' && /^[^*]+$/.test(query.trim())) {
    throw new QdbError(
      'query',
      `${quoted(query)} has no word in it, so it holds for every record. To mean that, give *.`,
    );
  }
  // In the order of the text, each block is read once.
  return { found: Array.from(answer.matches.set.slots(), (slot) => snapshot.idOf(slot)), advice: answer.advice };
}

/** The query runs with the lock held, and again if a hand edit gets in the way. */
export async function overQuery(
  session: Session,
  query: string,
  { dryRun, tidies, ...inputs }: BatchOptions & Pick<WriteMode, 'tidies'>,
  changeIn: (batch: Batch) => Promise<(id: number) => void>,
): Promise<BatchReport> {
  let lastAdvice: Advice | undefined;
  const task = async (batch: Batch) => {
    const change = await changeIn(batch);
    const { found, advice } = await foundBy(session, batch, query, inputs);
    lastAdvice = advice;
    for (const [at, id] of found.entries()) {
      change(id);
      // A server stops work that shows no progress for long.
      if ((at + 1) % PROGRESS_EVERY === 0 || (at + 1 === found.length && at >= PROGRESS_EVERY)) {
        session.reporter.progress({ task: 'Changing records', done: at + 1, total: found.length, unit: 'records' });
      }
    }
    const { changes } = batch;
    const changed = [...changes.newTexts.ids()].sort((a, b) => a - b);
    return { found: found.length, changed, revisions: dryRun ? revisionsOf(changes) : [] };
  };
  try {
    return await write(session, task, { dryRun, tidies });
  } finally {
    if (lastAdvice) session.tell(lastAdvice, inputs);
  }
}

export function changeAll(session: Session, query: string, words: readonly string[], options: BatchOptions) {
  return overQuery(session, query, options, async (batch) => {
    const assignments = await readAssignments(batch.schema, words);
    return (id) => {
      const record = batch.open(id);
      const { attributes, instances, faults } = new Assigned(assignments, record.entry.fields);
      batch.revise(record, attributes, presentIn(instances), faults);
    };
  });
}

export function deleteAll(session: Session, query: string, options: BatchOptions) {
  return overQuery(session, query, options, async (batch) => (id) => batch.changes.delete(id));
}
