import { QdbError, systemCode } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import { uniqueName } from '../../base/unique-name.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { Writer } from '../../store/commit.js';
import { realPath } from '../../store/file-system.js';
import { isWritable } from '../../store/held-files.js';
import { LockBusy } from '../../store/lock.js';
import { Spill } from '../../store/spill.js';
import { realName } from '../../store/work-folder.js';
import { Recorder } from '../history/recording.js';
import { areNeighbours, isSameFolder } from '../links/neighbours.js';
import type { Session } from '../session.js';
import { Batch, type BatchMode } from './batch.js';
import { ChangeSet } from './change-set.js';
import { commitOf, hasWork } from './saving/save.js';
import { isInsideWriteTo, takeTurn } from './turn.js';
import { explainWrite, GaveWay } from './write-errors.js';

/** One relation's share in a write. */
export interface Part {
  readonly session: Session;
  readonly batch: Batch;
  /** Absent in a dry run, and where the relation cannot be written. */
  readonly writer?: Writer | undefined;
  recorder?: Recorder;
}

/**
 * How long a writer waits for a further lock while someone waits for one of its own, which may be a deadlock. The order
 * of the folders' names settles who gives way. A write that cannot start again holds out longer.
 */
const GIVES_WAY_AFTER_MS = { againstOrder: 50, againstOrderOnce: 2000, inOrder: 5000 };

/** A write to one relation, and to the relations of the same folder that it turns out to concern. */
export class JointWrite {
  readonly parts: Part[] = [];
  /** Set once the links have been carried and checked. */
  linksAreSettled = false;
  readonly #endings: (() => void)[] = [];

  constructor(private readonly mode: BatchMode & { readonly dryRun?: boolean; readonly runsOnce?: boolean }) {}

  /** Without a link or a key, a write need not even load the code for them. */
  get needsLinksSettled(): boolean {
    const [first, second] = this.parts;
    return (
      !this.linksAreSettled &&
      (second !== undefined || first!.batch.schema.all.some(({ link, unique }) => link || unique))
    );
  }

  add(session: Session, snapshot: Snapshot, writer?: Writer): Part {
    const changes = new ChangeSet(snapshot, new Spill(writer));
    this.#endings.push(() => changes.newTexts.close());
    const batch = new Batch(changes, this.mode);
    if (snapshot.schema.definition.stabilize) batch.stabilize = {};
    const part = { session, batch, writer, recorder: writer && new Recorder(session, snapshot) };
    this.parts.push(part);
    return part;
  }

  partOf({ folder }: Session): Part | undefined {
    return this.parts.find(({ session }) => isSameFolder(session.folder, folder));
  }

  /** Takes another relation in, with its lock if it can be written. */
  async join(session: Session): Promise<Part> {
    const known = this.partOf(session);
    if (known) return known;
    const turn = this.mode.dryRun || !isWritable(session.folder) ? undefined : await this.#turnAt(session);
    if (turn) {
      this.#endings.push(turn.end);
      return this.add(session, turn.snapshot, turn.writer);
    }
    const snapshot = await session.read((snapshot) => {
      this.#endings.push(session.keepOpen(snapshot.handles));
      return snapshot;
    });
    return this.add(session, snapshot);
  }

  /** Undefined if the system does not let this user take the lock. */
  async #turnAt(session: Session) {
    if (isInsideWriteTo(session)) {
      const message = `This change concerns the links in ${session.shownFolder}, on which a transaction is open.`;
      throw new QdbError('usage', `${message} Make it before or after that transaction.`);
    }
    const { runsOnce } = this.mode;
    const { inOrder, againstOrder, againstOrderOnce } = GIVES_WAY_AFTER_MS;
    const isInOrder = this.parts.every((part) => realPath(part.session.folder) < realPath(session.folder));
    const patience = isInOrder ? inOrder : runsOnce ? againstOrderOnce : againstOrder;
    const isImpatient = (waitedMs: number) => waitedMs > patience && this.parts.some(({ writer }) => writer?.isAwaited);
    try {
      return await takeTurn(session, !runsOnce, isImpatient);
    } catch (error) {
      if (/^(EACCES|EPERM|EROFS)$/.test(systemCode(error) ?? '')) return undefined;
      throw error instanceof LockBusy ? new GaveWay(session.shownFolder) : explainWrite(error, session.shownFolder);
    }
  }

  /** The first relation, and the others that change. One that was only looked at is not even stabilized. */
  get #changing(): Part[] {
    return this.parts.filter(({ batch: { changes, stabilize } }, at) =>
      hasWork(changes, at === 0 ? stabilize : undefined),
    );
  }

  /** Throws unless each relation can take its changes. */
  verify(): void {
    const [first, ...others] = this.parts as [Part, ...Part[]];
    for (const { session, batch, writer } of this.#changing.filter((part) => others.includes(part))) {
      const refuse = (reason: string) =>
        new QdbError('io', `${session.shownFolder} would have to change too, but ${reason}. Nothing was changed.`);
      if (this.mode.dryRun ? !isWritable(session.folder) : !writer) {
        throw refuse('is read-only for you. Change its permissions, or move it to another folder');
      }
      if (!areNeighbours(session.folder, first.session.folder)) {
        throw refuse(`does not really lie in the same folder as ${first.session.shownFolder}. Move it there`);
      }
      const [clash] = batch.unique.violations();
      if (clash) throw new QdbError('data', `Record ${clash.id} of ${session.shownFolder}: ${clash.message}`);
    }
  }

  save(): void {
    const parts = this.#changing;
    const relations = parts.length > 1 ? parts.map(({ session }) => realName(session.folder)) : undefined;
    const shared = relations && { sharedId: uniqueName(), relations };
    const commits = parts.map(({ writer, batch: { changes, stabilize }, recorder }) => {
      const commit = commitOf(writer!, changes, stabilize);
      return { ...commit, writes: recorder!.withHistory(commit.writes, changes, shared) };
    });
    if (commits.length > 0) Writer.commitTogether(commits);
  }

  /** Tells the user what happens to other relations than the one that was named. */
  tellOfOthers(): void {
    for (const { session, batch } of this.parts.slice(1).filter(({ batch }) => !batch.isReported)) {
      const { newTexts, schema } = batch.changes;
      const what = [schema && 'the Schema', newTexts.size > 0 && counted(newTexts.size, 'record')].filter(Boolean);
      const verb = this.mode.dryRun ? 'would also change' : 'also changed';
      if (what.length > 0) session.reporter.warn(`This ${verb} ${what.join(' and ')} of ${session.shownFolder}.`);
    }
  }

  /** Lets the other relations start afresh, after an error that this may cure. */
  recover(error: unknown): void {
    for (const { session } of this.parts.slice(1)) session.recover(error);
  }

  /** The latest first: a relation clears away its decision only when the others have finished. */
  end(): void {
    const ending = this.#endings.pop();
    if (!ending) return;
    try {
      ending();
    } finally {
      this.end();
    }
  }
}
