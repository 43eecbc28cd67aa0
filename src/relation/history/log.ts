import { QdbError } from '../../base/errors.js';
import { SILENT } from '../../base/reporter.js';
import { changesTo, readableChanges } from '../../history/following.js';
import type { History } from '../../history/history.js';
import type { Operation } from '../../history/operation.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { Answer } from '../../query/answer.js';
import { Reader } from '../../query/reader.js';
import { MemoryCache, MemoryStorage } from '../../reading/memory-storage.js';
import { NAMES } from '../../reading/names.js';
import { LazyRecord, numberedText, type StoredRecord, versionOf } from '../../records/stored-record.js';
import { Spill } from '../../store/spill.js';
import type { Session } from '../session.js';
import { type Difference, differenceOf, momentOf, schemaDifference } from './differences.js';
import { requireHistory } from './look-ups.js';
import { latestReversals } from './reversals.js';

/** Someone who asks for the history can wait a moment for another reader that is recording an edit. */
const PATIENCE_MS = 1000;

export interface LogOptions {
  /** By default all. */
  readonly limit?: number;
  /** Only the operations with a lower number. */
  readonly before?: number;
}

export interface LoggedOperation extends Operation {
  /** The undo by which it is taken back at present. */
  readonly undoneBy?: number;
  /** With a query: what it changed in the query's records. */
  readonly changes?: Difference[];
}

export interface DiffOptions {
  /** After the operation of this number, or from this date on. */
  readonly since?: number | Date | string;
  /** In this operation alone. With neither, in the last one. */
  readonly operation?: number;
  /** How many differences to pass over, at little cost. */
  readonly offset?: number;
}

/** A record as it was when it was deleted. */
export interface DeletedRecord extends StoredRecord {
  readonly deletedBy: Operation;
}

function readHistory<Result>(session: Session, task: (history: History, snapshot: Snapshot) => Result) {
  return session.read(async (snapshot) => {
    await session.noticeEdits(snapshot, PATIENCE_MS);
    return task(requireHistory(session, snapshot), snapshot);
  });
}

export function operationNumbered(session: Session, { log }: History, number: number): Operation {
  const found = log.all.find(({ operation }) => operation === number);
  if (found) return found;
  throw new QdbError('not-found', `The history of ${session.shownFolder} has no operation ${number}. See "qdb log".`);
}

/** The records that were deleted and are not back, the latest first. */
function* deletedIn({ log }: History, snapshot: Snapshot): Generator<DeletedRecord> {
  const seen = new Set<number>();
  const addedLater = new Set<string>();
  for (const deletedBy of log.all.toReversed().filter(({ added, deleted }) => added + deleted > 0)) {
    // An undo or a `restore` may bring records back, an import does not.
    const mayBringBack = deletedBy.added === 1 || (deletedBy.undoes ?? deletedBy.redoes) !== undefined;
    const changes = () => readableChanges(log, deletedBy);
    // One that came back under another number is known by its text.
    for (const { id, before, after } of deletedBy.added > 0 && mayBringBack ? changes() : []) {
      if (before === '' && after !== '' && snapshot.slotOf(id) !== undefined) addedLater.add(versionOf(after));
    }
    for (const { was, fresh } of deletedBy.renumbered ? changes() : []) if (was !== undefined && !fresh) seen.add(was);
    for (const { id, before, after, fresh } of deletedBy.deleted > 0 ? changes() : []) {
      if (after !== '' || before === '' || seen.has(id)) continue;
      seen.add(id);
      if ((!fresh && snapshot.slotOf(id) !== undefined) || addedLater.has(versionOf(before))) continue;
      yield Object.assign(new LazyRecord(snapshot.schema, id, Buffer.from(before)), { deletedBy });
    }
  }
}

export function deletedRecords(session: Session, { limit = Infinity }: Pick<LogOptions, 'limit'>) {
  return readHistory(session, (history, snapshot) => {
    const records: DeletedRecord[] = [];
    for (const record of limit > 0 ? deletedIn(history, snapshot) : []) if (records.push(record) >= limit) break;
    return records;
  });
}

/** The numbers of the records that a query finds, and of the deleted ones that it would have found. */
export async function recordsFoundBy(session: Session, history: History, snapshot: Snapshot, query: string) {
  const all = { limit: Infinity };
  const number = /^\s*#(\d+)\s*$/.exec(query)?.[1];
  if (number !== undefined) return [Number(number)];
  const found = (await (await Answer.to(query, session.querySource(snapshot), all)).keys()).toArray();
  const gone = Array.from(deletedIn(history, snapshot), ({ id, text }) => (snapshot.get(id) ? '' : text));
  if (gone.length === 0) return found;
  const storage = new MemoryStorage();
  storage.write(`deleted/${NAMES.schema}`, Buffer.from(snapshot.schema.text));
  storage.write(`deleted/${NAMES.stable}`, Buffer.from(gone.join('')));

  try {
    const reader = new Reader('deleted', new MemoryCache('cache', storage), SILENT);
    const { related } = session;
    reader.related = { open: (_, path) => related.open(session, path), neighbours: () => related.neighbours(session) };
    const deleted = await reader.ask(query, all, async (answer) => ({
      keys: await answer.keys(),
      links: answer.links,
    }));
    if (deleted.links.lines.length > 0) {
      session.reporter.warn('Some deleted records may be left out, since not all of their links can be followed.');
    }
    return found.concat(deleted.keys.toArray());
  } catch (error) {
    if (!(error instanceof QdbError)) throw error;
    session.reporter.warn('Deleted records are left out, since this query cannot be put to them.');
    return found;
  }
}

export async function log(session: Session, query: string, options: LogOptions): Promise<LoggedOperation[]> {
  const { limit = Infinity, before = Infinity } = options;
  return await readHistory(session, async (history, snapshot) => {
    const latest = latestReversals(history.log.all);
    const listed =
      query.trim() === ''
        ? history.log.all.toReversed().map((operation) => ({ operation, changes: undefined }))
        : changesTo(history.log, await recordsFoundBy(session, history, snapshot, query));
    const found: LoggedOperation[] = [];
    for (const { operation, changes } of listed) {
      if (found.length >= limit) break;
      if (operation.operation >= before) continue;
      const reversal = latest.get(operation.operation);
      found.push({
        ...operation,
        ...(reversal?.undoes !== undefined && { undoneBy: reversal.operation }),
        ...(changes && { changes: changes.map(differenceOf) }),
      });
    }
    return found;
  });
}

async function operationsFor(session: Session, history: History, { since, operation }: DiffOptions) {
  const { all } = history.log;
  if (operation !== undefined) return [operationNumbered(session, history, operation)];
  if (since === undefined) return all.slice(-1);
  if (typeof since !== 'number') {
    const moment = await momentOf(since, session.schema);
    const first = all.findIndex(({ time }) => Date.parse(time) >= moment);
    return first < 0 ? [] : all.slice(first);
  }
  if (since !== (all[0]?.operation ?? 1) - 1) operationNumbered(session, history, since);
  return all.filter(({ operation }) => operation > since);
}

/** A record that several operations have changed comes once, with its first text and its last. */
export async function* diff(session: Session, options: DiffOptions): AsyncGenerator<Difference> {
  const history = await readHistory(session, (history) => history);
  const [befores, afters] = [new Spill(undefined), new Spill(undefined)];
  try {
    const operations = await operationsFor(session, history, options);
    const schemas = operations.flatMap(({ schema }) => schema ?? []);
    const ofSchema = schemaDifference(schemas[0] && { before: schemas[0].before, after: schemas.at(-1)!.after });
    yield* ofSchema.slice(options.offset);
    let toPass = (options.offset ?? 0) - ofSchema.length;
    // A record is kept under a key of its own, since its number may change.
    const keys = new Map<number, number>();
    const ids: number[] = [];
    for (const operation of operations) {
      const keysBefore = operation.renumbered ? new Map(keys) : keys;
      for (const { id, was, before, after, fresh } of history.log.changesOf(operation.operation)) {
        if (was !== undefined) {
          if (!fresh) continue;
          const key = keysBefore.get(was);
          if (keys.get(was) === key) keys.delete(was);
          if (key === undefined) keys.delete(id);
          else {
            keys.set(id, key);
            ids[key] = id;
          }
          continue;
        }
        const key = (after === '' ? keysBefore : keys).get(id) ?? ids.push(id) - 1;
        if (after !== '' || !fresh) keys.set(id, key);
        else if (keys.get(id) === key) keys.delete(id);
        if (!befores.has(key)) befores.set(key, before);
        afters.set(key, after);
      }
    }
    for (const [key, id] of [...ids.entries()].sort((a, b) => a[1] - b[1])) {
      const [before, after] = [befores, afters].map((texts) =>
        texts.isEmpty(key) ? '' : numberedText(texts.get(key).toString(), id),
      );
      if (before !== after && toPass-- <= 0) yield differenceOf({ id, before: before!, after: after! });
    }
  } catch (error) {
    throw session.explain(error);
  } finally {
    befores.close();
    afters.close();
    session.cache.storage.closeFiles?.();
  }
}
