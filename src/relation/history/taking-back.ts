import { listed, type Problem, QdbError } from '../../base/errors.js';
import { changesTo, type Fate, follow, readableChanges } from '../../history/following.js';
import type { Change, Operation, Place } from '../../history/operation.js';
import type { OperationLog } from '../../history/operations.js';
import { areAlike } from '../../history/outside-edit.js';
import { numberOf } from '../../keywords/pending.js';
import { formatHeader } from '../../records/format-record.js';
import { formatIdentified, identify } from '../../records/identity.js';
import { RecordMerge } from '../../records/merge/merge-record.js';
import { parseRecord } from '../../records/parse-records.js';
import { numberedText, withoutHeader } from '../../records/stored-record.js';
import type { Schema } from '../../schema/schema.js';
import type { Session } from '../session.js';
import type { Batch } from '../writing/batch.js';
import type { ChangeSet } from '../writing/change-set.js';
import { notedVersion } from '../writing/saving/pending-writes.js';
import { textAtVersion } from './look-ups.js';
import { hasStandingWork, isFromOutside } from './reversals.js';
import { schemaWithout, unknownNames } from './schema-back.js';

/** Finding the operation that is in the way means reading the later ones, so it is done for the first few. */
const MOST_TRACED = 20;

/** Whether little is left of a record that had several values, so that another may have been put in its place. */
const isReplaced = ({ before, after }: Change) =>
  identify(before).content.split('\n').length > 3 && !areAlike(before, after);

/** Puts the reverse of one operation into a batch. Later work is kept, and where it cannot be, nothing is done. */
export class TakingBack {
  readonly #changes: ChangeSet;
  readonly #later: readonly Operation[];
  readonly #problems: Problem[] = [];
  /** The stated numbers that the operation took from a record or gave to one. */
  readonly #passedOn = new Set<number>();
  readonly #pendingPlaces = new Map<number, Place>();
  /** Without later work the relation returns to a state that it was in, and no rule may stand in the way of that. */
  #checksRules: boolean;

  constructor(
    private readonly session: Session,
    private readonly batch: Batch,
    private readonly log: OperationLog,
    private readonly target: Operation,
  ) {
    this.#changes = batch.changes;
    this.#later = log.all.filter(({ operation }) => operation > target.operation);
    this.#checksRules = hasStandingWork(this.#later);
    batch.takesBack = { time: target.time, isExact: !this.#checksRules };
  }

  async all(): Promise<void> {
    const { schema } = this.target;
    const before = this.batch.schema.text;
    const after = schema ? schemaWithout(schema, before) : before;
    if (after === undefined) this.#problems.push({ message: 'Schema: the same lines have been changed since' });
    else if (after !== before) {
      const renamed =
        schema!.renamed && Object.fromEntries(Object.entries(schema!.renamed).map((pair) => pair.reverse()));
      this.#changes.schema = { before, after, renamed };
    }
    await this.#reverse(this.log.changesOf(this.target.operation));
    if (isFromOutside(this.log, this.target) && this.#changes.places.size > 0) this.#endClashes();
  }

  /** An edit that removed many records has also removed some that have a change pending, and so left a clash. */
  #endClashes(): void {
    const { snapshot, places, replacedTexts } = this.#changes;
    for (const role of snapshot.pending?.files.filter(({ clash }) => clash === 'removed') ?? []) {
      const [id, version] = [numberOf(role), notedVersion(snapshot, role)];
      const text = version && textAtVersion(this.session, id, version);
      if (!text) continue;
      places.set(id, this.#pendingPlaces.get(id) ?? {});
      replacedTexts.set(id, text);
    }
  }

  only(change: Change): Promise<void> {
    return this.#reverse([change]);
  }

  async #reverse(all: Iterable<Change>): Promise<void> {
    const mayBeBack = this.#later.some(({ added }) => added > 0);
    const overtaken: Change[] = [];
    const [moves, touched] = [new Map<number, number>(), new Set<number>()];
    for (const change of all) {
      const { id, was, before, after, fresh } = change;
      if (was !== undefined) {
        if (!fresh) moves.set(id, was);
        continue;
      }
      for (const place of change.pending ?? []) this.#pendingPlaces.set(place.id, place);
      if (this.target.renumbered) touched.add(id);
      const now = this.#now(id);
      if (now !== after || (after === '' && mayBeBack)) overtaken.push(change);
      else if (after === '') this.#restore(id, change);
      else this.#put(id, before, now);
    }
    for (const [id, was] of moves) {
      this.#passedOn.add(id).add(was);
      // A record whose past was erased stays where it is.
      if (touched.has(id)) this.#changes.renumbered.set(id, was);
    }
    const fates = overtaken.map(({ id, before, after }): Fate => ({ id, lastText: after === '' ? before : undefined }));
    if (fates.length > 0) follow(this.log, this.#later, fates);
    const taken: Change[] = [];
    for (const [at, change] of overtaken.entries()) {
      if (change.after !== '') this.#merge(change, fates[at]!);
      else if (fates[at]!.lastText === undefined) continue;
      else if (this.#changes.recordAfter(change.id)) taken.push(change);
      else this.#restore(change.id, change);
    }
    const notes = taken.map((change) => {
      const id = this.batch.freshNumber();
      this.#restore(id, change);
      return `Record ${change.id} comes back as record ${id}, since another record has its number now.`;
    });
    if (this.#checksRules) await this.#checkAgainstSchema();
    this.#refuseIfInTheWay();
    if (notes.length > 0) this.session.reporter.warn(listed(notes));
  }

  #now(id: number): string {
    return this.#changes.snapshot.get(id)?.text ?? '';
  }

  #put(id: number, text: string, now: string): void {
    this.#changes.put(id, text);
    const { schema, unique } = this.batch;
    if (!this.#checksRules || !schema.all.some((attribute) => attribute.unique)) return;
    const fieldsOf = (text: string) => parseRecord(schema, text)?.fields ?? [];
    unique.claimAgain(id, fieldsOf(text), fieldsOf(now));
  }

  #restore(id: number, { before, follows, above, below }: Change): void {
    this.#put(id, numberedText(before, id), '');
    this.#changes.places.set(id, { follows, above, below });
  }

  /** For a record that was added or changed, and that is no longer as the operation left it. */
  #merge(change: Change, { id, lastText }: Fate): void {
    const { before, after } = change;
    const now = lastText === undefined ? this.#now(id) : '';
    const refuse = (message: string, attribute?: string) => this.#problems.push({ id, attribute, message });
    if (now === '') {
      if (before !== '') refuse('it has been deleted since');
    } else if (identify(withoutHeader(now)).content === identify(withoutHeader(after)).content) {
      // A merge in git may have noted in it which record it is.
      const named = this.#tookAnothersPlace(change) && id === change.id ? before : now;
      const text = formatIdentified({
        ...identify(withoutHeader(named)),
        content: identify(withoutHeader(before)).content,
      });
      this.#put(id, before && formatHeader(id) + text, now);
    } else if (before === '') refuse('it would be removed, but has been changed since');
    else if (this.#tookAnothersPlace(change))
      refuse('it seems to have taken the place of another record, and has been changed since');
    else if (this.#mayBeAnother(id, after, now))
      refuse('its text has been replaced, and may be that of another record');
    else {
      const repeats = (path: string) => this.batch.schema.find(path)[0]?.repeats;
      const { text, conflicts } = new RecordMerge(
        withoutHeader(after),
        withoutHeader(now),
        withoutHeader(before),
        repeats,
      );
      for (const attribute of new Set(conflicts)) refuse(`${attribute} has been changed since`, attribute);
      if (conflicts.length === 0 && text !== withoutHeader(now)) this.#put(id, formatHeader(id) + text, now);
    }
  }

  /** Merging the reverse of such a change would carry the later work over to the other record. */
  #tookAnothersPlace(change: Change): boolean {
    if (this.#passedOn.has(change.id)) return true;
    const [before, after] = [identify(change.before).mark, identify(change.after).mark];
    if (before && after) return before.id !== after.id;
    return isFromOutside(this.log, this.target) && isReplaced(change);
  }

  /** Only an edit from outside can put another record under a number without a trace. */
  #mayBeAnother(id: number, then: string, now: string): boolean {
    const [markThen, markNow] = [identify(then).mark, identify(now).mark];
    if (markThen && markNow) return markThen.id !== markNow.id;
    if (areAlike(then, now) || !this.#later.some((later) => isFromOutside(this.log, later))) return false;
    for (const { operation, changes } of changesTo(this.log, [id])) {
      if (operation.operation <= this.target.operation) break;
      if (isFromOutside(this.log, operation) && changes.some(isReplaced)) return true;
    }
    return false;
  }

  /** No value may be left under a name that the Schema does not know afterwards. */
  async #checkAgainstSchema(): Promise<void> {
    const changes = this.#changes;
    const then = this.target.schema?.before ?? this.#later.find(({ schema }) => schema)?.schema?.before;
    if (then === undefined) return;
    const { parseSchema } = await import('../../schema/parse-schema.js');
    const result: Schema = changes.schema ? parseSchema(changes.schema.after) : this.batch.schema;
    const knowing = [this.batch.schema, parseSchema(then)];
    const ids = new Set(changes.newTexts.ids());
    for (const operation of changes.schema ? this.#later : []) {
      for (const { id } of readableChanges(this.log, operation)) ids.add(id);
    }
    for (const id of ids) {
      for (const attribute of unknownNames(changes.textAfter(id), result, knowing)) {
        this.#problems.push({
          id,
          attribute,
          message: `the Schema would have no ${attribute}, for which it has a value`,
        });
      }
    }
  }

  #refuseIfInTheWay(): void {
    const problems = [
      ...this.#problems,
      ...this.batch.unique
        .violations()
        .map(({ id, attribute, message }) => ({ id, attribute: attribute.path, message })),
    ];
    if (problems.length === 0) return;
    const latest = new Map<number, number>();
    for (const { operation, changes } of changesTo(
      this.log,
      problems.slice(0, MOST_TRACED).flatMap(({ id }) => id ?? []),
    )) {
      if (operation.operation <= this.target.operation) break;
      for (const { id } of changes) if (!latest.has(id)) latest.set(id, operation.operation);
    }
    const lines = problems.map(({ id, message }) => {
      const by = latest.has(id!) ? ` (its last change is operation ${latest.get(id!)})` : '';
      return id === undefined ? message : `Record ${id}: ${message}${by}.`;
    });
    const wayOut = 'Nothing was changed. Undo the later work first, or make the change by hand.';
    const message = `Later work stands in the way of taking back operation ${this.target.operation}.\n${listed(lines)}\n${wayOut}`;
    throw new QdbError('conflict', message, { problems });
  }
}
