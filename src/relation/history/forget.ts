import { QdbError } from '../../base/errors.js';
import { changesTo } from '../../history/following.js';
import { type Erasure, erased } from '../../history/forget.js';
import { CACHE_NAMES } from '../../reading/names.js';
import type { Session } from '../session.js';
import { withWriter } from '../writing/write.js';
import { momentOf } from './differences.js';
import { recordsFoundBy } from './log.js';
import { requireHistory } from './look-ups.js';
import { caughtUp } from './recording.js';

export interface ForgetOptions {
  /** Erases the operations before this date. */
  readonly before?: Date | string;
  /** Erases the past of the records that this query finds, deleted ones too. */
  readonly query?: string;
}

export interface ForgetReport {
  /** How many operations were erased, or lost a record. */
  readonly operations: number;
  /** The records whose earlier text is still in `Stable` itself, until the relation is stabilized. */
  readonly stillInStable: number[];
}

export async function forget(session: Session, { before, query }: ForgetOptions): Promise<ForgetReport> {
  if (before === undefined && !query?.trim()) {
    throw new QdbError(
      'usage',
      "Say what to forget: the operations before a date, or the past of a record such as '#17'.",
    );
  }
  const moment = before === undefined ? -Infinity : await momentOf(before, session.schema);
  const report = await withWriter(session, true, async (_, snapshot) => {
    requireHistory(session, snapshot);
    const history = caughtUp(session, snapshot);
    const ids = query?.trim() ? await recordsFoundBy(session, history, snapshot, query) : [];
    const touching = new Map<number, Set<number>>();
    for (const { operation, changes, vacated } of ids.length > 0 ? changesTo(history.log, ids) : []) {
      touching.set(operation.operation, new Set([...changes.map(({ id }) => id), ...vacated]));
    }
    const erasure: Erasure = {
      operation: ({ time }) => Date.parse(time) < moment,
      recordsIn: ({ operation }) => touching.get(operation),
    };
    const operations = history.log.all.filter((one) => erasure.operation(one) || erasure.recordsIn(one)).length;
    const outdated = (snapshot.pending?.files ?? []).flatMap(({ replaces }) =>
      replaces === undefined ? [] : snapshot.stable.keys.idOf(replaces),
    );
    const forgotten = new Set(ids);
    const stillInStable = before === undefined ? outdated.filter((id) => forgotten.has(id)) : outdated;
    const head = erased(history, erasure);
    history.replaceAndErase({ ...head, blanked: [...new Set([...(head.blanked ?? []), ...stillInStable])] }, snapshot);
    return { operations, stillInStable };
  });
  // The SQL mirrors, the public views and the index hold the old text until they are next built.
  const views = session.cache.list('').filter((name) => name.startsWith(CACHE_NAMES.publicView));
  for (const name of [CACHE_NAMES.sql, CACHE_NAMES.linkedSql, ...views]) session.cache.remove(name);
  await session.read(() => undefined, { rebuild: 'all' });
  return report;
}
