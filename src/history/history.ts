import { messageOf, QdbError, systemCode } from '../base/errors.js';
import { fingerprintOfParts, runningFingerprint } from '../base/hashing.js';
import type { Reporter } from '../base/reporter.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { NAMES } from '../reading/names.js';
import { markOfContent } from '../reading/stamp.js';
import type { FileWrite } from '../store/commit.js';
import { disk } from '../store/disk.js';
import type { FileSystem } from '../store/file-system.js';
import type { AnyChange } from './change-frame.js';
import { CopyComparison } from './copy.js';
import { DamagedHistory, HistoryFolder } from './folder.js';
import { emptyHead, encodeHead, filesNamedBy, type Head, type KnownRecord, readHead, salvagedHead } from './head.js';
import type { Operation } from './operation.js';
import { type NewOperation, OperationLog, withOperation } from './operations.js';
import { OutsideEdit, overlayOf } from './outside-edit.js';

/** Whether an error is the disk's or the history's, and so no reason to stop a query or a write. */
export function isHistoryFailure(error: unknown): boolean {
  return systemCode(error) !== undefined || (error instanceof QdbError && error.code === 'io');
}

export function cannotWrite(error: unknown): string {
  return `The history cannot be written, so changes may not be undoable one by one: ${messageOf(error)}`;
}

/** A relation's history as it is at one moment. Only the holder of the writers' lock may change it. */
export class History {
  readonly folder: HistoryFolder;
  /** Undefined where there is none yet, or it is damaged. */
  head: Head | undefined;
  #log: OperationLog | undefined;

  constructor(private readonly relation: { folder: string; files: FileSystem; reporter: Reporter }) {
    this.folder = new HistoryFolder(relation.folder, relation.files);
    this.folder.refuseOtherThanFolder();
    try {
      this.head = readHead(this.folder);
    } catch (error) {
      if (!(error instanceof DamagedHistory)) throw error;
    }
  }

  get log(): OperationLog {
    this.#log ??= new OperationLog(
      this.folder,
      this.head ?? salvagedHead(this.folder, ''),
      ({ first, last }, error) => {
        const lost = first === last ? `Operation ${first} is` : `Operations ${first} to ${last} are`;
        this.relation.reporter.warn(`${error.message} ${lost} lost from the history.`);
      },
    );
    return this.#log;
  }

  /** Whether the history has seen the text as it is in this snapshot. It reads none of `Stable`. */
  isInStep(snapshot: Snapshot): boolean {
    const { head } = this;
    if (!head || head.ahead !== undefined || head.schema !== snapshot.schema.text) return false;
    const known = new Map(head.overlay.map((record) => [record.id, record]));
    for (const { id, text, fresh } of overlayOf(snapshot)) {
      const record = known.get(id);
      if (record?.text !== text || record.fresh !== fresh) return false;
      known.delete(id);
    }
    if ([...known.values()].some(({ id, text }) => text !== '' || snapshot.slotOf(id) !== undefined)) return false;
    return new CopyComparison(this.folder, snapshot, head.copy, head.blanked).isSame;
  }

  /** Takes in the text of a snapshot, and gives the operation if an edit from outside has changed it. */
  catchUp(snapshot: Snapshot): Operation | undefined {
    const known = this.head;
    if (!known) return this.#startFrom(snapshot);
    const copy = new CopyComparison(this.folder, snapshot, known.copy, known.blanked);
    const overlay = overlayOf(snapshot);
    const [before, after] = [known.schema, snapshot.schema.text];
    const about: NewOperation = {
      command: 'outside edit',
      outside: true,
      ...(before !== after && { schema: { before, after } }),
    };
    try {
      const changes = isAsWritten(known, snapshot)
        ? []
        : new OutsideEdit(snapshot).changes(copy, this.#newer(known), overlay);
      const edit = withOperation(this.folder, known, about, changes);
      this.#see(edit?.head ?? known, snapshot, copy, overlay);
      return edit?.operation;
    } catch (error) {
      if (!(error instanceof DamagedHistory)) throw error;
      this.relation.reporter.warn(
        `${error.message} The history goes on from the text as it is; the latest edit cannot be undone.`,
      );
      this.#see(known, snapshot, new CopyComparison(this.folder, snapshot, [], known.blanked), overlay);
      return undefined;
    }
  }

  /**
   * Adds an operation to the writes of its commit, so that both take effect or neither. The history must be in step
   * with the `snapshot` before it.
   */
  withOperation(snapshot: Snapshot, writes: readonly FileWrite[], about: NewOperation, changes: Iterable<AnyChange>) {
    const known = this.head!;
    const made = withOperation(this.folder, known, about, changes);
    if (!made) return { writes };
    this.folder.sync();
    // A write puts every fresh number into the text.
    const overlay = new Map(known.overlay.map(({ id, text }) => [id, { id, text }]));
    for (const { id, after, was } of made.small ?? []) if (was === undefined) overlay.set(id, { id, text: after });
    const head: Head = {
      ...made.head,
      schema: about.schema?.after ?? known.schema,
      overlay: [...overlay.values()],
      ahead: made.small ? undefined : made.operation.operation,
    };

    const inStable = leavesAllInStable(snapshot, writes);
    const hash = runningFingerprint();
    const text = writes.map((write) =>
      inStable && write.name === NAMES.stable ? { ...write, content: hash.passing(write.content!) } : write,
    );
    // Files are drafted in order, so the hash is complete when this one is.
    function* content() {
      yield encodeHead({ ...head, written: inStable ? hash.hex() : undefined });
    }
    const expected = markOfContent(disk.stamp(this.folder.head));
    return { writes: text, head: { name: NAMES.historyHead, content: content(), expected }, operation: made.operation };
  }

  /** Starts the history of a relation that has just been made. `written` is the fingerprint of its `Stable`. */
  begin(schema: string, written: string, about: NewOperation, changes: Iterable<AnyChange>): Operation | undefined {
    const made = withOperation(this.folder, emptyHead(schema), about, changes);
    this.#publish(made ? { ...made.head, ahead: made.operation.operation, written } : emptyHead(schema));
    return made?.operation;
  }

  /** Makes this the head, durably, and removes the files that it does not name. */
  #publish(head: Head, mustErase = false): void {
    this.folder.replaceHead(encodeHead(head));
    [this.head, this.#log] = [head, undefined];
    this.folder.sweep(filesNamedBy(head), mustErase);
  }

  /** Publishes a head from which something was erased, with a copy that has none of it either. */
  replaceAndErase(head: Head, snapshot: Snapshot): void {
    this.#see(
      head,
      snapshot,
      new CopyComparison(this.folder, snapshot, head.copy, head.blanked),
      overlayOf(snapshot),
      true,
    );
  }

  #startFrom(snapshot: Snapshot): undefined {
    const salvaged = salvagedHead(this.folder, snapshot.schema.text);
    if (salvaged.files.length > 0 || disk.stamp(this.folder.head).mark) {
      const lost = salvaged.next > 1 ? `What followed operation ${salvaged.next - 1} is` : 'The operations so far are';
      const { message } = new DamagedHistory(this.folder.head);
      this.relation.reporter.warn(`${message} ${lost} lost from the history, which goes on from the text as it is.`);
    }
    this.#see(salvaged, snapshot, new CopyComparison(this.folder, snapshot, []), overlayOf(snapshot));
  }

  #see(head: Head, snapshot: Snapshot, copy: CopyComparison, overlay: readonly KnownRecord[], mustErase = false): void {
    const { next, files, recent } = head;
    const blanked = copy.blanked.length > 0 ? copy.blanked : undefined;
    this.#publish(
      { ...emptyHead(snapshot.schema.text), next, files, recent, copy: copy.update(), overlay, blanked },
      mustErase,
    );
  }

  *#newer({ overlay, ahead }: Head): Generator<KnownRecord> {
    yield* overlay;
    if (ahead === undefined) return;
    for (const { id, after, was } of this.log.changesOf(ahead)) if (was === undefined) yield { id, text: after };
  }
}

/** Whether the records are all in a `Stable` that is still as qdb wrote it. That spares comparing them. */
function isAsWritten({ written }: Head, { stable, pending }: Snapshot): boolean {
  if (written === undefined || pending) return false;
  const scratch = new Uint8Array(64 * 1024);
  function* blocks() {
    for (const block of stable.keys.blocks()) yield stable.readBlock(block, scratch);
  }
  return fingerprintOfParts(blocks()) === written;
}

function leavesAllInStable({ survey }: Snapshot, writes: readonly FileWrite[]): boolean {
  const stays = new Set(survey.pending.map(({ name }) => name));
  for (const { name, content } of writes) {
    if (!content) stays.delete(name);
    else if (/\/\d+$/.test(name)) stays.add(name);
  }
  return stays.size === 0 && writes.some(({ name, content }) => name === NAMES.stable && content);
}
