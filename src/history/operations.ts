import { firstWhere } from '../base/number-list.js';
import { type AnyChange, ChangeFrame, decodedChange, lengthOf } from './change-frame.js';
import { DamagedHistory, frame, framesOf, type HistoryFolder } from './folder.js';
import type { Head, OperationFile, RecentOperation } from './head.js';
import { type Change, type Counts, countChange, type Operation } from './operation.js';

/** Small operations gather in the head up to this length, since a file for each would take a disk block for each. */
const RECENT_LENGTH = 64 * 1024;
const FRAME_LENGTH = 512 * 1024;

/** An operation before its number and counts are known. */
export type NewOperation = Omit<Operation, 'operation' | 'time' | keyof Counts>;

interface OperationToWrite {
  readonly changes: Iterable<AnyChange>;
  /** Asked when the changes have been read. Undefined leaves the operation out, and it must then have none. */
  about(): Operation | undefined;
  readonly number: number;
}

/** The frames with changes, then one that lists the operations. */
function* framesFor(operations: Iterable<OperationToWrite>): Generator<Uint8Array> {
  const listed: Operation[] = [];
  const batch = new ChangeFrame();
  for (const { number, changes, about } of operations) {
    for (const change of changes) {
      batch.add(number, change);
      if (batch.length >= FRAME_LENGTH) yield frame(batch.take());
    }
    const operation = about();
    if (operation) listed.push(operation);
  }
  if (batch.length > 0) yield frame(batch.take());
  yield frame(JSON.stringify({ operations: listed }));
}

export function writeOperations(folder: HistoryFolder, operations: readonly OperationToWrite[]): OperationFile {
  const [first, last] = [operations[0]!.number, operations.at(-1)!.number];
  return { name: folder.add(`operations.${first}-${last}`, framesFor(operations)), first, last };
}

function sealed(folder: HistoryFolder, head: Head): Head {
  if (head.recent.length === 0) return head;
  const operations = head.recent.map(({ about, changes }) => ({
    number: about.operation,
    changes,
    about: () => about,
  }));
  return { ...head, files: [...head.files, writeOperations(folder, operations)], recent: [] };
}

function totalLength(recent: readonly RecentOperation[]): number {
  let length = 0;
  for (const { about, changes } of recent) {
    length += 200 + 2 * (about.schema?.after.length ?? 0);
    for (const change of changes) length += lengthOf(change);
  }
  return length;
}

/**
 * Gives the head with one more operation, having written the files that it needs. `small` has the changes if they went
 * into the head. Undefined if the operation changes nothing, unless it is an undo or a redo.
 */
export function withOperation(folder: HistoryFolder, head: Head, given: NewOperation, all: Iterable<AnyChange>) {
  const counts: Counts = { added: 0, changed: 0, deleted: 0, renumbered: undefined };
  const [number, time] = [head.next, new Date().toISOString()];
  const about = (): Operation => ({ operation: number, time, ...given, ...counts });
  const unread = all[Symbol.iterator]();
  function read(): AnyChange | undefined {
    const { done, value } = unread.next();
    if (!done) countChange(counts, value);
    return done ? undefined : value;
  }
  const changes: Change[] = [];
  let length = 0;
  while (length < RECENT_LENGTH) {
    const change = read();
    if (!change) break;
    changes.push(decodedChange(change));
    length += lengthOf(changes.at(-1)!);
  }
  if (changes.length === 0 && !given.schema && (given.undoes ?? given.redoes) === undefined) return undefined;

  const next = number + 1;
  if (length < RECENT_LENGTH) {
    const earlier = totalLength(head.recent) > RECENT_LENGTH ? sealed(folder, head) : head;
    const recent = [...earlier.recent, { about: about(), changes }];
    return { head: { ...earlier, next, recent }, operation: about(), small: changes };
  }
  function* whole() {
    yield* changes;
    for (let change = read(); change; change = read()) yield change;
  }
  const earlier = sealed(folder, head);
  const files = [...earlier.files, writeOperations(folder, [{ number, changes: whole(), about }])];
  return { head: { ...earlier, next, files }, operation: about(), small: undefined };
}

/** Reads the operations that one head names. */
export class OperationLog {
  /** The changes of the file of small operations that was read last. */
  #cached: { name: string; changes: Map<number, Change[]> } | undefined;
  #all: Operation[] | undefined;

  constructor(
    private readonly folder: HistoryFolder,
    private readonly head: Head,
    private readonly onDamage: (file: OperationFile, error: DamagedHistory) => void,
  ) {}

  /** The oldest first, without those of a damaged file. */
  get all(): readonly Operation[] {
    this.#all ??= [
      ...this.head.files.flatMap((file) => this.listedIn(file) ?? []),
      ...this.head.recent.map(({ about }) => about),
    ];
    return this.#all;
  }

  /** Undefined if the file is damaged. */
  listedIn(file: OperationFile): Operation[] | undefined {
    try {
      const path = this.folder.pathOf(file.name);
      const [last] = [...framesOf(path, 'last')];
      const { operations } = JSON.parse(last!.toString()) as { operations?: Operation[] };
      if (!operations) throw new DamagedHistory(path);
      return operations;
    } catch (error) {
      if (!(error instanceof DamagedHistory)) throw error;
      this.onDamage(file, error);
      return undefined;
    }
  }

  /** Throws `DamagedHistory`, possibly after it has given some. */
  *changesOf(number: number): Generator<Change> {
    const file = this.#fileOf(number);
    if (!file) yield* this.head.recent.find(({ about }) => about.operation === number)?.changes ?? [];
    else if (file.first === file.last) for (const { changes } of this.#batchesIn(file)) yield* changes;
    else yield* this.#smallOnes(file).get(number) ?? [];
  }

  reportDamage(number: number, error: DamagedHistory): void {
    this.onDamage(this.#fileOf(number)!, error);
  }

  #fileOf(number: number): OperationFile | undefined {
    const { files } = this.head;
    const file = files[firstWhere(0, files.length, (at) => files[at]!.last >= number)];
    return file && file.first <= number ? file : undefined;
  }

  #smallOnes(file: OperationFile): Map<number, Change[]> {
    if (this.#cached?.name === file.name) return this.#cached.changes;
    const changes = new Map<number, Change[]>();
    for (const batch of this.#batchesIn(file)) {
      changes.set(batch.operation, [...(changes.get(batch.operation) ?? []), ...batch.changes]);
    }
    this.#cached = { name: file.name, changes };
    return changes;
  }

  *#batchesIn({ name }: OperationFile): Generator<{ operation: number; changes: Change[] }> {
    for (const content of framesOf(this.folder.pathOf(name))) {
      const batches = JSON.parse(content.toString());
      if (!Array.isArray(batches)) return;
      yield* batches;
    }
    throw new DamagedHistory(this.folder.pathOf(name));
  }
}
